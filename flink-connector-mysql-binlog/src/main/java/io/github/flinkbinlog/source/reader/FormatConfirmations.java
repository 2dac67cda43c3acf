package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.Echo;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.apache.flink.api.connector.source.SourceReaderContext;

/**
 * Finds out which {@link FormatState} is certain to precede the coordinators' part of a checkpoint.
 *
 * <p>After each change of that state, the reader sends an {@link Echo}. From the enumerator's part
 * of a checkpoint to the reader's, Flink holds back the enumerator's events. So an echo that is
 * back before the reader's part was sent before the enumerator's. The reader emits nothing until
 * then, so the coordinators never lack more than one statement.
 *
 * <p>That holds only if emitting a record also applies it. If the records wait in a buffer first,
 * nothing but a completed checkpoint confirms them. Called by the task's thread.
 */
final class FormatConfirmations {
    private record Unconfirmed(String channel, byte[] state) {}

    private final SourceReaderContext context;
    private final boolean appliedWhenEmitted;
    private final Map<String, byte[]> latest = new HashMap<>();
    private final Map<String, byte[]> confirmed = new HashMap<>();
    private final Map<Long, Unconfirmed> unconfirmed = new HashMap<>();

    /** The states that each pending checkpoint will confirm. */
    private final NavigableMap<Long, Map<String, byte[]>> pending = new TreeMap<>();

    private CompletableFuture<Void> allReturned = CompletableFuture.completedFuture(null);
    private long echoes;

    FormatConfirmations(SourceReaderContext context, boolean appliedWhenEmitted) {
        this.appliedWhenEmitted = appliedWhenEmitted;
        this.context = context;
    }

    void added(StreamSplit split) {
        confirmed.put(split.channel(), split.format().confirmed());
    }

    /** The first records repeat the last change of an earlier attempt, and may be cut short too. */
    void resumes(FormatChange earlier) {
        // Otherwise a checkpoint would confirm this state, which may be older than the restored
        // one.
        if (appliedWhenEmitted) {
            latest.putIfAbsent(earlier.channel(), earlier.toAttempt().state().confirmed());
        }
    }

    /** Tells the enumerator of a change, before its records reach any other coordinator. */
    void emitting(BinlogSplit split) {
        if (split instanceof StreamSplit stream
                && !stream.format().isNone()
                && latest.get(split.channel()) != stream.format().current()) {
            byte[] state = stream.format().current();
            Map<String, byte[]> applied = appliedWhenEmitted ? latest : confirmed;
            context.sendSourceEventToCoordinator(
                    new FormatChange(
                            split.channel(),
                            new FormatState(state, applied.getOrDefault(split.channel(), state)),
                            stream.progress().offset()));
        }
    }

    /** The records that lead to this split's state have been emitted. */
    void emitted(StreamSplit split) {
        byte[] state = split.format().current();
        if (!split.format().isNone()
                && latest.put(split.channel(), state) != state
                && appliedWhenEmitted
                && !Arrays.equals(state, confirmed.get(split.channel()))) {
            if (!awaitsEcho()) {
                allReturned = new CompletableFuture<>();
            }
            unconfirmed.put(++echoes, new Unconfirmed(split.channel(), state));
            context.sendSourceEventToCoordinator(new Echo(echoes));
        }
    }

    void returned(Echo echo) {
        Unconfirmed sent = unconfirmed.remove(echo.number());
        if (sent != null) {
            confirmed.put(sent.channel(), sent.state());
        }
        if (!awaitsEcho()) {
            allReturned.complete(null);
        }
    }

    void checkpointStarted(long checkpointId) {
        if (!appliedWhenEmitted) {
            pending.put(checkpointId, Map.copyOf(latest));
        }
    }

    void checkpointCompleted(long checkpointId) {
        confirmed.putAll(pending.getOrDefault(checkpointId, Map.of()));
        pending.headMap(checkpointId, true).clear();
    }

    boolean awaitsEcho() {
        return !unconfirmed.isEmpty();
    }

    CompletableFuture<Void> allReturned() {
        return allReturned;
    }

    /** Returns a split as a checkpoint stores it. */
    BinlogSplit toStore(BinlogSplit split) {
        if (split instanceof StreamSplit stream && !stream.format().isNone()) {
            return stream.withFormat(
                    new FormatState(
                            stream.format().current(),
                            Objects.requireNonNull(confirmed.get(stream.channel()))));
        }
        return split;
    }
}

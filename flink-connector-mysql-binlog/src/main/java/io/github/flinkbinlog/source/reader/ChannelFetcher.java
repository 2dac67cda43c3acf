package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StateAtStart;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;

/** The thread that reads one channel's splits on one reader, in the order in which they came. */
final class ChannelFetcher<T> {
    /** How long the connections stay open while waiting for another range. */
    private static final long LINGER_SECONDS = 2;

    private final Channel channel;
    private final Batcher<T> batcher;
    private final Handover<T> handover;
    private final ChannelMetrics metrics;
    private final DumpMemberships memberships;
    private final BlockingQueue<BinlogSplit> splits = new LinkedBlockingQueue<>();
    private final Thread thread;
    private volatile boolean snapshotInterrupted;

    /** What a format that follows schemas must know before its stream starts. */
    private final BlockingQueue<FormatChange.Latest> latestFormats = new LinkedBlockingQueue<>();

    /** In a batch job, the ranges that this thread has read. */
    private final NavigableMap<Integer, KeyRange> ownRanges = new TreeMap<>();

    ChannelFetcher(
            Channel channel,
            Batcher<T> batcher,
            Handover<T> handover,
            ChannelMetrics metrics,
            DumpMemberships memberships) {
        this.memberships = memberships;
        this.channel = channel;
        this.batcher = batcher;
        this.handover = handover;
        this.metrics = metrics;
        thread = new Thread(this::run, "mysql-binlog fetcher " + channel.name());
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    /** Call it before the first split is added, which publishes the state to this thread. */
    void startSnapshot(StateAtStart start) {
        Objects.requireNonNull(batcher.converter().schemaFollower()).startSnapshot(start.state());
    }

    void add(FormatChange.Latest latest) {
        latestFormats.add(latest);
    }

    void add(BinlogSplit split) {
        splits.add(split);
    }

    /** Says, before the stream is added, that part of its snapshot may have been emitted twice. */
    void snapshotInterrupted() {
        snapshotInterrupted = true;
    }

    ChannelMetrics metrics() {
        return metrics;
    }

    private void run() {
        try (RangeFetcher<T> ranges = new RangeFetcher<>(channel, batcher, metrics)) {
            while (true) {
                BinlogSplit split = splits.poll(LINGER_SECONDS, TimeUnit.SECONDS);
                if (split == null) {
                    ranges.close();
                    metrics.state(ChannelMetrics.State.IDLE);
                    split = splits.take();
                    metrics.state(ChannelMetrics.State.CONNECTING);
                }
                fetch(split, ranges);
            }
        } catch (Throwable e) {
            // After an interrupt the task is closing, and will not see this failure.
            handover.fail(channel.failure(e));
        }
    }

    private void fetch(BinlogSplit split, RangeFetcher<T> ranges) throws IOException {
        try {
            if (batcher.hasReachedLimit()) {
                finishUnread(split);
            } else if (split instanceof RangeSplit range) {
                memberships.postpone(channel);
                if (range.number() == 0 && mustAnnounceTables()) {
                    ranges.announceTables(range);
                }
                KeyRange read = ranges.fetch(range);
                if (channel.source().execution() == ExecutionSettings.BATCH) {
                    ownRanges.put(range.number(), read);
                }
            } else {
                ranges.close();
                fetchStream((StreamSplit) split);
            }
        } catch (Batcher.LimitReached e) {
            ranges.close();
            finishUnread(split);
        }
    }

    /**
     * Whether the first range has to announce all tables, as {@code ChannelAssigner} expects. If an
     * earlier attempt has reached the stream, they are known already, perhaps with later schemas.
     */
    private boolean mustAnnounceTables() {
        return channel.format().followsSchemas()
                && channel.hasStream()
                && latestFormats.stream()
                        .flatMap(latest -> latest.changes().stream())
                        .noneMatch(change -> change.channel().equals(channel.name()));
    }

    private void fetchStream(StreamSplit split) throws IOException {
        DumpMember sharing = memberships.of(channel);
        metrics.sharing(sharing);
        try {
            new StreamFetcher<>(
                            withOwnRanges(split),
                            snapshotInterrupted,
                            awaitEarlierAttempt(),
                            channel,
                            batcher,
                            metrics,
                            sharing)
                    .fetch();
        } finally {
            metrics.sharing(null);
            memberships.leave(channel);
        }
    }

    private @Nullable FormatChange awaitEarlierAttempt() throws InterruptedIOException {
        if (!channel.format().followsSchemas() || !channel.hasStream()) {
            return null;
        }
        try {
            return latestFormats.take().changes().stream()
                    .filter(change -> change.channel().equals(channel.name()))
                    .findFirst()
                    .orElse(null);
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        }
    }

    private void finishUnread(BinlogSplit split) throws IOException {
        BinlogSplit finished =
                split instanceof RangeSplit range
                        ? range.with(range.range().finished(range.streamStart()))
                        : split;
        batcher.flush(finished, RecordBatch.NO_TIME, 0, true);
    }

    /**
     * In a batch job the stream's reader reads every range. Under speculative execution two
     * attempts do so, at different offsets, and the stream comes with the offsets of the faster
     * one.
     */
    private StreamSplit withOwnRanges(StreamSplit stream) {
        return ownRanges.isEmpty()
                ? stream
                : stream.withCoverage(SnapshotCoverage.NONE.with(ownRanges.values()));
    }

    void interrupt() {
        thread.interrupt();
    }

    void join() throws InterruptedException {
        thread.join(TimeUnit.SECONDS.toMillis(30));
    }
}

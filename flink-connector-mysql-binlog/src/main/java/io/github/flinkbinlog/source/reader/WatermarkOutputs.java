package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceOutput;

/**
 * Steers a reader's watermark and idleness through Flink's per-split outputs. Called by the task's
 * thread.
 *
 * <p>Flink runs one copy of the user's watermark generator for each output, and gives the reader
 * the lowest watermark of the outputs that are not idle. A snapshot's rows are in key order, not in
 * time order, so the reader starts out <em>holding</em>: it keeps an extra output open that never
 * gets a record, and so lets no watermark pass. A channel's snapshot and its stream share one
 * output, so that the watermark covers the snapshot's rows as soon as the hold ends.
 *
 * <p>An idle timeout would defeat this in three ways, each of which is answered below: the extra
 * output could time out, the whole reader could be reported idle in mid-snapshot, and the channel's
 * output could time out before its watermark was let through.
 */
final class WatermarkOutputs<T> {
    private static final String HOLD = "watermark-hold";

    /**
     * How often the extra output is renewed. This protects against any idle timeout that is longer.
     */
    private static final long RENEWAL_MILLIS = 250;

    /** This long after a record, Flink's periodic timer has emitted the watermark for it. */
    private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final boolean mayTimeOut;
    private final Runnable wake;

    /** The outputs that Flink has, other than the holds. It opens one for each split by itself. */
    private final Set<String> open = new LinkedHashSet<>();

    /** The output of each channel's snapshot and stream. */
    private final Map<String, String> channelOutputs = new HashMap<>();

    /**
     * When each channel emitted its last record, for those whose output may time out before its
     * watermark has been let through. A record after the hold takes its channel out.
     */
    private final Map<String, Long> lastRecordNanos = new HashMap<>();

    private final Set<String> paused = new HashSet<>();
    private boolean holding = true;
    private boolean idle;
    private int renewals;
    private long renewedNanos;

    /**
     * @param mayTimeOut whether the watermark strategy may have an idle timeout
     * @param wake has the task call {@link #update} soon; any thread may run it
     */
    WatermarkOutputs(boolean mayTimeOut, Runnable wake) {
        this.mayTimeOut = mayTimeOut;
        this.wake = wake;
    }

    void splitAdded(BinlogSplit split) {
        open.add(split.splitId());
    }

    /** The output that takes a batch's records. */
    SourceOutput<T> outputFor(RecordBatch<T> batch, ReaderOutput<T> reader) {
        String id = outputId(batch.split());
        open.add(id);
        String channel = batch.split().channel();
        if (mayTimeOut && !batch.records().isEmpty()) {
            if (!holding) {
                lastRecordNanos.remove(channel);
            } else if (channelOutputs.containsKey(channel)) {
                lastRecordNanos.put(channel, System.nanoTime());
            }
        }
        return reader.createOutputForSplit(id);
    }

    private String outputId(BinlogSplit split) {
        return split instanceof RangeSplit || split.number() == StreamSplit.LAST
                ? channelOutputs.computeIfAbsent(
                        split.channel(), channel -> BinlogSplit.id(channel, StreamSplit.LAST))
                : split.splitId();
    }

    void pauseOrResume(Collection<String> toPause, Collection<String> toResume) {
        paused.addAll(toPause);
        paused.removeAll(toResume);
        // A new output would not be paused, and this one is ahead of the others anyway.
        lastRecordNanos.keySet().removeIf(this::isPaused);
    }

    /**
     * Whether watermark alignment has paused a channel. A snapshot is never paused: the watermark
     * that would let it go on again cannot move until it has ended.
     */
    boolean isPaused(String channel) {
        return !holding && !paused.isEmpty() && paused.contains(channelOutputs.get(channel));
    }

    /**
     * Brings the outputs in line with the reader's splits.
     *
     * @param inSnapshot whether rows may still come out of time order; once false, it is ignored
     */
    void update(ReaderOutput<T> reader, Collection<BinlogSplit> splits, boolean inSnapshot) {
        if (holding && inSnapshot) {
            hold(reader);
            Set<String> needed = outputIds(splits);
            needed.addAll(channelOutputs.values());
            releaseAllBut(reader, needed);
            return;
        }
        if (holding) {
            holding = false;
            reader.createOutputForSplit(HOLD);
            if (renewals > 0) {
                reader.releaseOutputForSplit(HOLD + "-" + renewals);
            }
            // Release unused outputs first, or they would hold back the combined watermark.
            Set<String> needed = outputIds(splits);
            needed.addAll(channelOutputs.values());
            releaseAllBut(reader, needed);
            reader.releaseOutputForSplit(HOLD);
            if (!lastRecordNanos.isEmpty()) {
                wakeAfter(QUIET_NANOS);
            }
        }
        if (!lastRecordNanos.isEmpty() && !replaceQuietOutputs(reader)) {
            return;
        }
        if (splits.isEmpty()) {
            becomeIdle(reader);
        } else if (open.size() > splits.size()) {
            releaseAllBut(reader, outputIds(splits));
        }
    }

    private Set<String> outputIds(Collection<BinlogSplit> splits) {
        Set<String> ids = new HashSet<>();
        splits.forEach(split -> ids.add(outputId(split)));
        return ids;
    }

    private void hold(ReaderOutput<T> reader) {
        SourceOutput<T> hold = reader.createOutputForSplit(HOLD);
        if (!mayTimeOut) {
            return;
        }
        // A generator marks its output idle only once, so this output then stays active for good.
        hold.markActive();
        long now = System.nanoTime();
        if (renewals > 0 && now - renewedNanos < TimeUnit.MILLISECONDS.toNanos(RENEWAL_MILLIS)) {
            return;
        }
        // A second output, always too young to time out, covers the moment of that one marking.
        SourceOutput<T> young = reader.createOutputForSplit(HOLD + "-" + (renewals + 1));
        if (renewals > 0) {
            reader.releaseOutputForSplit(HOLD + "-" + renewals);
        } else {
            // Until the outputs have emitted a first watermark, Flink counts them as idle, and
            // would report the reader idle when its main output times out. This watermark is too
            // low to make any record late.
            Watermark lowest = new Watermark(Long.MIN_VALUE + 1);
            open.forEach(id -> reader.createOutputForSplit(id).emitWatermark(lowest));
            hold.emitWatermark(lowest);
            young.emitWatermark(lowest);
        }
        renewals++;
        renewedNanos = now;
        wakeAfter(TimeUnit.MILLISECONDS.toNanos(RENEWAL_MILLIS));
    }

    private void wakeAfter(long nanos) {
        CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS, Runnable::run).execute(wake);
    }

    /**
     * Lets the snapshot's watermark through for a channel whose output may have timed out during
     * the hold. That takes marking the output active, after which its generator would never mark it
     * idle again, so a new output takes its place.
     *
     * @return false if a channel's last record is too recent for that, so this is due again
     */
    private boolean replaceQuietOutputs(ReaderOutput<T> reader) {
        long now = System.nanoTime();
        List<String> quiet =
                lastRecordNanos.entrySet().stream()
                        .filter(last -> now - last.getValue() >= QUIET_NANOS)
                        .map(Map.Entry::getKey)
                        .toList();
        for (String channel : quiet) {
            reader.createOutputForSplit(BinlogSplit.id(channel, StreamSplit.LAST)).markActive();
        }
        for (String channel : quiet) {
            String former = BinlogSplit.id(channel, StreamSplit.LAST);
            String successor = former + "-after-snapshot";
            reader.createOutputForSplit(successor);
            open.add(successor);
            channelOutputs.put(channel, successor);
            release(reader, former);
            lastRecordNanos.remove(channel);
        }
        return lastRecordNanos.isEmpty();
    }

    /** A reader with no split left will get no more, and must not hold the others back. */
    private void becomeIdle(ReaderOutput<T> reader) {
        if (idle && open.isEmpty()) {
            return;
        }
        open.forEach(id -> reader.createOutputForSplit(id).markIdle());
        // Flink notes that the outputs are idle only through one of them, so there has to be one.
        reader.createOutputForSplit(HOLD).markIdle();
        reader.releaseOutputForSplit(HOLD);
        releaseAllBut(reader, Set.of());
        reader.markIdle();
        idle = true;
    }

    private void releaseAllBut(ReaderOutput<T> reader, Set<String> needed) {
        if (!needed.containsAll(open)) {
            for (String id : List.copyOf(open)) {
                if (!needed.contains(id)) {
                    release(reader, id);
                }
            }
        }
    }

    private void release(ReaderOutput<T> reader, String id) {
        // Flink fails to release an output that it does not have.
        reader.createOutputForSplit(id);
        reader.releaseOutputForSplit(id);
        open.remove(id);
        paused.remove(id);
    }
}

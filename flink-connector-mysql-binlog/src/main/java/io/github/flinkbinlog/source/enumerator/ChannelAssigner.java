package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.enumerator.EnumeratorState.ChannelState;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Decides which reader gets each split of one channel, and when, by the protocol that {@link
 * BinlogEnumerator} describes. Called by the coordinator's thread.
 */
final class ChannelAssigner {
    /** One range to read, and one queued, so that a reader never waits for the enumerator. */
    private static final int RANGES_PER_READER = 2;

    private record Report(int reader, RangeSplit split) {}

    private final Channel channel;

    private final int parallelism;
    private final Deque<BinlogSplit> unassigned = new ArrayDeque<>();
    private final Map<Integer, Integer> readerOfRange = new HashMap<>();

    /** Ranges whose rows a completed checkpoint contains. */
    private final Map<Integer, RangeSplit> finished = new HashMap<>();

    /** Ranges that are emitted but in no completed checkpoint, so a failure would repeat them. */
    private final Map<Integer, Report> reported = new HashMap<>();

    private final AssignmentLog log;

    private @Nullable ChannelPlan plan;
    private int streamReader;
    private boolean streamAssigned;
    private boolean interrupted;
    private boolean tablesAnnounced;

    ChannelAssigner(
            Channel channel, int streamReader, int parallelism, @Nullable ChannelState state) {
        this.channel = channel;
        this.streamReader = streamReader;
        this.parallelism = parallelism;
        log = new AssignmentLog(channel.name());
        if (state != null) {
            plan = state.plan();
            streamAssigned = plan == null;
            interrupted = true;
            unassigned.addAll(state.unassigned());
            state.finished().forEach(split -> finished.put(split.number(), split));
            if (plan != null) {
                requireSameKindOfSplits(plan);
            }
        }
    }

    /**
     * Refuses a restore that changes 'scan.parallel-files.enabled' while splits are being assigned.
     * The stream waits for a report on each range, but readers send none for files.
     */
    private void requireSameKindOfSplits(ChannelPlan begun) {
        boolean ofFiles = begun.stream().progress().offset().server().equals(FileBinlog.IDENTITY);
        boolean splitOff = begun.splits() > 0 || !begun.isComplete();
        if (splitOff && ofFiles != channel.source().parallelFiles()) {
            throw new BinlogException(
                    "The state was taken with 'scan.parallel-files.enabled' = '"
                            + ofFiles
                            + "', before all splits were given out. Restore it with that value.");
        }
    }

    @Nullable
    ChannelPlan plan() {
        return plan;
    }

    /** Whether to plan another split. Only one split for each reader is planned in advance. */
    boolean wantsPlanning() {
        return !streamAssigned
                && (plan == null || (!plan.isComplete() && unassigned.size() < parallelism));
    }

    void planned(SplitPlanner.Step step) {
        if (plan == null) {
            log.freshStart(step.plan());
        }
        plan = step.plan();
        if (step.split() != null) {
            unassigned.add(step.split());
        }
    }

    void reported(int reader, RangeSplit split, boolean checkpointed) {
        if (!split.range().done()) {
            takeBack(split);
            return;
        }
        readerOfRange.remove(split.number());
        if (checkpointed) {
            reported.remove(split.number());
            finished.put(split.number(), split);
        } else {
            reported.put(split.number(), new Report(reader, split));
            log.rangeEmitted(
                    split,
                    Stream.concat(
                            finished.values().stream(),
                            reported.values().stream().map(Report::split)));
        }
    }

    /**
     * Queues an unfinished range again, unless it is known already. A reader that is restored twice
     * from one checkpoint returns the same range twice.
     */
    private void takeBack(RangeSplit split) {
        int number = split.number();
        if (!readerOfRange.containsKey(number)
                && !reported.containsKey(number)
                && !finished.containsKey(number)
                && unassigned.stream().noneMatch(other -> other.number() == number)) {
            unassigned.addFirst(split);
        }
    }

    /** A reader went back to the last checkpoint, and lost the splits that it got since. */
    void readerFailed(int reader, List<BinlogSplit> lost) {
        interrupted |= plan != null;
        reported.values().removeIf(report -> report.reader() == reader);
        readerOfRange.values().removeIf(owner -> owner == reader);
        for (BinlogSplit split : lost) {
            if (split.number() == StreamSplit.LAST) {
                streamAssigned = false;
            } else {
                unassigned.addFirst(split);
            }
        }
    }

    /**
     * @param checkpointing whether aligned checkpoints are known to be taken
     */
    void assign(Set<Integer> readers, boolean checkpointing, BiConsumer<BinlogSplit, Integer> to) {
        if (readers.isEmpty()) {
            return;
        }
        // In batch mode a reader may be given a slot only once the running ones have finished.
        if (channel.source().isBounded()
                && plan != null
                && !readers.contains(streamReader)
                && readerOfRange.isEmpty()
                && !streamAssigned) {
            streamReader = readers.iterator().next();
        }
        while (!unassigned.isEmpty()) {
            BinlogSplit split = unassigned.element();
            int reader =
                    split instanceof RangeSplit
                            ? leastBusy(readers, mayUseAnyReader(checkpointing))
                            : List.copyOf(readers)
                                    .get((streamReader + 1 + split.number()) % readers.size());
            if (!readers.contains(reader)) {
                if (!checkpointing && channel.hasStream() && readers.size() > 1) {
                    log.usingOneReader();
                }
                return;
            }
            if (split instanceof RangeSplit) {
                readerOfRange.put(split.number(), reader);
            }
            to.accept(unassigned.remove(), reader);
        }
        StreamSplit stream =
                streamAssigned || !readers.contains(streamReader) ? null : streamIfDue();
        if (stream != null) {
            streamAssigned = true;
            if (channel.hasStream()) {
                log.streamAssigned(streamReader);
            }
            to.accept(stream, streamReader);
        } else if (!streamAssigned && !reported.isEmpty() && !isReadingSnapshot()) {
            log.waitingForCheckpoint();
        }
    }

    private boolean mayUseAnyReader(boolean checkpointing) {
        return (checkpointing || !channel.hasStream())
                && (!channel.format().followsSchemas() || sinkHasAllTables());
    }

    /**
     * A pipeline's first reader announces all tables, and the others wait until the sink has them.
     * If a route merges tables, announcing one can add columns to the sink's table, and only the
     * announcing reader learns of that. And in a batch job, all readers would create each table at
     * the same time.
     */
    private boolean sinkHasAllTables() {
        return channel.hasStream() ? finished.containsKey(0) : tablesAnnounced;
    }

    void tablesAnnounced() {
        tablesAnnounced = true;
    }

    /** Returns -1 if every reader that may take a range has enough. */
    private int leastBusy(Set<Integer> readers, boolean anyReader) {
        int best = -1;
        int bestLoad = RANGES_PER_READER;
        for (int reader : readers) {
            int load = Collections.frequency(readerOfRange.values(), reader);
            if ((anyReader || reader == streamReader) && load < bestLoad) {
                best = reader;
                bestLoad = load;
            }
        }
        return best;
    }

    private @Nullable StreamSplit streamIfDue() {
        if (plan == null || !plan.isComplete()) {
            return null;
        }
        // Files that are read side by side have no order to keep, and batch mode has no changes.
        if (channel.source().parallelFiles() || !channel.hasStream()) {
            return plan.stream();
        }
        List<RangeSplit> ranges = new ArrayList<>();
        for (int number = 0; number < plan.splits(); number++) {
            RangeSplit split = finished.get(number);
            Report report = reported.get(number);
            if (split == null && report != null && report.reader() == streamReader) {
                split = report.split();
            }
            if (split == null) {
                return null;
            }
            ranges.add(split);
        }
        return plan.stream()
                .withCoverage(
                        SnapshotCoverage.NONE.with(ranges.stream().map(RangeSplit::range).toList()))
                .withRereads(deferredReads(ranges));
    }

    private static List<Reread> deferredReads(List<RangeSplit> ranges) {
        Map<TableId, Set<RangeSplit.Deferred>> tables = new TreeMap<>();
        ranges.forEach(
                split ->
                        tables.computeIfAbsent(split.range().table(), table -> new HashSet<>())
                                .add(split.deferred()));
        tables.values().removeIf(Set.of(RangeSplit.Deferred.NOTHING)::equals);
        List<Reread> reads = new ArrayList<>();
        tables.forEach(
                (table, deferred) ->
                        reads.add(
                                Reread.of(
                                        table,
                                        deferred.equals(Set.of(RangeSplit.Deferred.ALL))
                                                ? Reread.Purpose.NEW_TABLE
                                                : Reread.Purpose.AT_ONCE,
                                        "it was altered during its snapshot")));
        return reads;
    }

    /**
     * Whether a failure or a restore may have undone the emission of some of the snapshot's rows.
     */
    boolean wasInterrupted() {
        return interrupted;
    }

    /**
     * Whether some of the snapshot's rows are still to be emitted. The wait for a checkpoint that
     * follows does not count, as a job may take no checkpoints while it has a backlog.
     */
    boolean isReadingSnapshot() {
        return !streamAssigned
                && channel.own().snapshot() != ChannelSettings.Snapshot.NONE
                && (plan == null || !plan.isComplete() || openRanges() > 0);
    }

    boolean hasAssignedAll() {
        return streamAssigned && unassigned.isEmpty();
    }

    /** The ranges that are planned and not read yet. */
    int openRanges() {
        return streamAssigned || plan == null || channel.source().parallelFiles()
                ? 0
                : plan.splits() - finished.size() - reported.size();
    }

    /** Null if the channel has not started. */
    @Nullable
    ChannelState snapshot() {
        if (streamAssigned) {
            return new ChannelState(channel.name(), null, List.copyOf(unassigned), List.of());
        }
        return plan == null
                ? null
                : new ChannelState(
                        channel.name(),
                        plan,
                        List.copyOf(unassigned),
                        List.copyOf(finished.values()));
    }
}

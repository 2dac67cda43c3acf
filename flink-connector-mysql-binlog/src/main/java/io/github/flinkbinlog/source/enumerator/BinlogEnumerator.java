package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.enumerator.EnumeratorState.ChannelState;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.format.RepairFormat;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.Echo;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.RangeRecorded;
import io.github.flinkbinlog.source.split.RangeReport;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.RepairState;
import io.github.flinkbinlog.source.split.SnapshotInterrupted;
import io.github.flinkbinlog.source.split.StateAtStart;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.source.split.TablesAnnounced;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import javax.annotation.Nullable;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.api.connector.source.SupportsHandleExecutionAttemptSourceEvent;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Assigns each channel's splits: the key ranges of its snapshot, and then its stream, which reads
 * the binlog. The protocol keeps one rule: a change must not reach the next operator before the
 * snapshot's row that it changes. Records of one reader stay in order. Records of two readers do
 * not, unless an aligned checkpoint lies between them.
 *
 * <ol>
 *   <li><b>Start.</b> Without state, {@link FreshStart} finds the stream's first offset and lists
 *       the tables. {@link SplitPlanner} then cuts them into ranges, just ahead of the readers.
 *   <li><b>Assign.</b> {@link ChannelAssigner} pushes up to two ranges to each reader. Until
 *       aligned checkpoints are known to be on, only the reader that will get the stream gets
 *       ranges, because step 4 might never happen. In a Flink CDC pipeline the other readers also
 *       wait until the sink has all tables.
 *   <li><b>Report.</b> A reader that has emitted a range sends a {@link RangeReport}, with the
 *       offsets at which the rows were read. The enumerator does not store this report: if the
 *       reader fails, it goes back to a checkpoint in which the range was unfinished.
 *   <li><b>Confirm.</b> In {@code notifyCheckpointComplete} for a checkpoint that contains the
 *       finished range, the reader reports it again. The enumerator stores it and answers {@link
 *       RangeRecorded}. Only then does the reader drop the range from its own state, so every
 *       checkpoint has the range on at least one side.
 *   <li><b>Stream.</b> Once every range is confirmed, or was reported by the stream's own reader,
 *       the stream is assigned. It carries the ranges' offsets, by which its reader drops the
 *       changes that the snapshot already contains.
 *   <li><b>End.</b> When every channel's stream is assigned, readers get {@code
 *       signalNoMoreSplits}.
 * </ol>
 *
 * <p>After a reader fails, Flink passes {@link #addSplitsBack} the splits that were assigned to it
 * since the last completed checkpoint, and restores the earlier ones to a reader. That reader does
 * not go on with a restored range. It reports the range, which is then assigned as in step 2. If
 * the snapshot was interrupted, {@link SnapshotInterrupted} precedes the stream, so that rows which
 * a sink may have kept from the failed attempt are retracted.
 *
 * <p>Flink calls every method on the source coordinator's thread, so no state here needs a lock.
 * Planning waits for a server, so each {@link ChannelCoordinator} runs it on a thread of its own,
 * and returns the result through {@link SplitEnumeratorContext#runInCoordinatorThread}.
 */
@Internal
public final class BinlogEnumerator
        implements SplitEnumerator<BinlogSplit, EnumeratorState>,
                SupportsHandleExecutionAttemptSourceEvent {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogEnumerator.class);

    private final SplitEnumeratorContext<BinlogSplit> context;
    private final SourceSettings settings;
    private final Map<String, ChannelCoordinator> channels = new LinkedHashMap<>();
    private final Set<Integer> toldOfEnd = new HashSet<>();

    /** For each reader, the channels whose {@link StateAtStart} it has. */
    private final Map<Integer, Set<String>> toldOfStart = new HashMap<>();

    /** The subtasks below this index are given splits. */
    private final int parallelism;

    private final boolean repairs;
    private final Map<String, FormatChange> formatChanges = new HashMap<>();
    private final boolean followsSchemas;

    private boolean checkpointing;
    private boolean backlog;

    public BinlogEnumerator(
            SplitEnumeratorContext<BinlogSplit> context,
            SourceSettings settings,
            RecordFormat<?> format,
            EnumeratorState state) {
        this.context = context;
        this.settings = settings;
        repairs = format instanceof RepairFormat;
        if (repairs && !state.repairs() && !state.channels().isEmpty()) {
            throw RepairState.missing();
        }
        followsSchemas = format.followsSchemas() && settings.execution() != ExecutionSettings.BATCH;
        checkpointing = settings.execution() == ExecutionSettings.ALIGNED_CHECKPOINTS;
        Map<String, ChannelState> stored = new HashMap<>();
        state.channels().forEach(channel -> stored.put(channel.name(), channel));
        parallelism = settings.readers(context.currentParallelism());
        boolean cutTables =
                parallelism > 1 && settings.execution() != ExecutionSettings.UNALIGNED_CHECKPOINTS;
        for (ChannelSettings own : settings.channels()) {
            Channel channel = new Channel(own, settings, format);
            ChannelAssigner assigner =
                    new ChannelAssigner(
                            channel,
                            settings.streamReader(own, parallelism),
                            parallelism,
                            stored.remove(own.name()));
            channels.put(own.name(), new ChannelCoordinator(channel, assigner, cutTables));
        }
        stored.keySet()
                .forEach(
                        name ->
                                LOG.warn(
                                        "Channel {} is no longer declared, so its state is dropped.",
                                        name));
    }

    @Override
    public void start() {
        if (context.metricGroup() != null) {
            channels.values().forEach(channel -> channel.register(context.metricGroup()));
        }
        advance();
    }

    /** Assigns and plans whatever is due. It runs after every event, and is safe to repeat. */
    private void advance() {
        // A reader that got signalNoMoreSplits may have finished, and would drop a split unread.
        Set<Integer> readers = new TreeSet<>(context.registeredReaders().keySet());
        readers.removeAll(toldOfEnd);
        Set<Integer> working = new TreeSet<>(readers).headSet(parallelism);
        for (ChannelCoordinator channel : channels.values()) {
            ChannelAssigner assigner = channel.assigner();
            assigner.assign(
                    working, checkpointing, (split, reader) -> assign(assigner, split, reader));
            channel.plan(context::runInCoordinatorThread, this::advance);
        }
        reportBacklog();
        if (channels.values().stream().allMatch(channel -> channel.assigner().hasAssignedAll())) {
            toldOfEnd.addAll(readers);
            readers.forEach(context::signalNoMoreSplits);
        }
    }

    private void assign(ChannelAssigner assigner, BinlogSplit split, int reader) {
        // A batch job publishes a task's output only once the task has succeeded.
        if (split.number() == StreamSplit.LAST
                && assigner.wasInterrupted()
                && settings.execution() != ExecutionSettings.BATCH) {
            context.sendEventToSourceReader(reader, new SnapshotInterrupted(split.channel()));
        }
        ChannelPlan plan = assigner.plan();
        if (split instanceof RangeSplit
                && plan != null
                && !plan.stream().format().isNone()
                && toldOfStart
                        .computeIfAbsent(reader, unused -> new HashSet<>())
                        .add(split.channel())) {
            context.sendEventToSourceReader(
                    reader, new StateAtStart(split.channel(), plan.stream().format().current()));
        }
        context.assignSplit(split, reader);
    }

    private void reportBacklog() {
        boolean now =
                settings.execution() != ExecutionSettings.BATCH
                        && channels.values().stream()
                                .anyMatch(channel -> channel.assigner().isReadingSnapshot());
        if (now != backlog) {
            backlog = now;
            context.setIsProcessingBacklog(now);
        }
    }

    @Override
    public void addReader(int reader) {
        toldOfEnd.remove(reader);
        toldOfStart.remove(reader);
        if (followsSchemas) {
            context.sendEventToSourceReader(
                    reader, new FormatChange.Latest(List.copyOf(formatChanges.values())));
        }
        advance();
    }

    /** Readers do not ask: splits are pushed to them. */
    @Override
    public void handleSplitRequest(int reader, @Nullable String host) {}

    @Override
    public void handleSourceEvent(int reader, SourceEvent event) {
        if (event instanceof FormatChange change) {
            formatChanges.put(change.channel(), change);
            return;
        } else if (event instanceof TablesAnnounced) {
            channels.values().forEach(channel -> channel.assigner().tablesAnnounced());
            advance();
            return;
        } else if (event instanceof Echo) {
            context.sendEventToSourceReader(reader, event);
            return;
        }
        RangeReport report = (RangeReport) event;
        RangeSplit split = report.split();
        ChannelCoordinator channel = channels.get(split.channel());
        if (channel != null) {
            channel.assigner().reported(reader, split, report.checkpointed());
        }
        if (report.checkpointed() && !(settings.isBounded() && toldOfEnd.contains(reader))) {
            context.sendEventToSourceReader(reader, new RangeRecorded(split.splitId()));
        }
        advance();
    }

    /**
     * Under speculative execution each attempt reports the same ranges, and the first report
     * counts.
     */
    @Override
    public void handleSourceEvent(int reader, int attempt, SourceEvent event) {
        handleSourceEvent(reader, event);
    }

    @Override
    public void addSplitsBack(List<BinlogSplit> splits, int reader) {
        channels.forEach(
                (name, channel) ->
                        channel.assigner()
                                .readerFailed(
                                        reader,
                                        splits.stream()
                                                .filter(split -> split.channel().equals(name))
                                                .toList()));
    }

    @Override
    public EnumeratorState snapshotState(long checkpointId) {
        return new EnumeratorState(
                channels.values().stream()
                        .map(channel -> channel.assigner().snapshot())
                        .filter(Objects::nonNull)
                        .toList(),
                repairs);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) {
        // An unaligned checkpoint can complete before the next operator has received the rows.
        checkpointing = settings.execution() != ExecutionSettings.UNALIGNED_CHECKPOINTS;
        advance();
    }

    @Override
    public void close() throws IOException {
        for (ChannelCoordinator channel : channels.values()) {
            channel.close();
        }
    }
}

package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.enumerator.EnumeratorState.ChannelState;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeRecorded;
import io.github.flinkbinlog.source.split.RangeReport;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.SnapshotInterrupted;
import io.github.flinkbinlog.source.split.StreamSplit;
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

/** Connects the channels' planning and assigning to Flink. Called by the coordinator's thread. */
@Internal
public final class BinlogEnumerator
        implements SplitEnumerator<BinlogSplit, EnumeratorState>,
                SupportsHandleExecutionAttemptSourceEvent {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogEnumerator.class);

    private final SplitEnumeratorContext<BinlogSplit> context;
    private final SourceSettings settings;
    private final Map<String, ChannelCoordinator> channels = new LinkedHashMap<>();
    private final Set<Integer> toldOfEnd = new HashSet<>();

    /** The subtasks below this index are given splits. */
    private final int parallelism;

    private boolean checkpointing;
    private boolean backlog;

    public BinlogEnumerator(
            SplitEnumeratorContext<BinlogSplit> context,
            SourceSettings settings,
            RecordFormat<?> format,
            EnumeratorState state) {
        this.context = context;
        this.settings = settings;
        checkpointing = settings.execution() == ExecutionSettings.ALIGNED_CHECKPOINTS;
        Map<String, ChannelState> stored = new HashMap<>();
        state.channels().forEach(channel -> stored.put(channel.name(), channel));
        parallelism = Math.min(context.currentParallelism(), settings.query().maxReaders());
        boolean cutTables =
                parallelism > 1 && settings.execution() != ExecutionSettings.UNALIGNED_CHECKPOINTS;
        for (ChannelSettings own : settings.channels()) {
            Channel channel = new Channel(own, settings, format);
            ChannelAssigner assigner =
                    new ChannelAssigner(
                            channel,
                            channels.size() % parallelism,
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

    private void advance() {
        // A reader that was told of the end may have finished, and would drop a split unread.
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
        advance();
    }

    /** Readers do not ask: splits are pushed to them. */
    @Override
    public void handleSplitRequest(int reader, @Nullable String host) {}

    @Override
    public void handleSourceEvent(int reader, SourceEvent event) {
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
                        .toList());
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) {
        // An unaligned checkpoint completes while rows are still in flight, so it shows nothing.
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

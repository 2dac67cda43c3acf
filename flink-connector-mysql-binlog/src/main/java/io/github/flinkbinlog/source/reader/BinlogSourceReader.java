package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.Echo;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.RangeRecorded;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.SnapshotInterrupted;
import io.github.flinkbinlog.source.split.StateAtStart;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.source.split.TablesAnnounced;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import javax.annotation.Nullable;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceOutput;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.api.connector.source.SourceReaderContext;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.groups.SourceReaderMetricGroup;

/**
 * Emits what the channels' threads fetch, and keeps each split's state as of the last batch. It is
 * not built on {@code SourceReaderBase}, whose fetchers block with no deadline: a snapshot has to
 * release its read view when the sink stalls. Called by the task's thread.
 */
@Internal
public final class BinlogSourceReader<T> implements SourceReader<T, BinlogSplit> {
    private final SourceReaderContext context;
    private final SourceSettings settings;
    private final RecordFormat<T> format;
    private final SourceReaderMetricGroup metrics;
    private final Handover<T> handover = new Handover<>();
    private final Map<String, ChannelFetcher<T>> fetchers = new ConcurrentHashMap<>();
    private final Map<String, BinlogSplit> splits = new LinkedHashMap<>();
    private final DumpMemberships memberships = new DumpMemberships();
    private final ReportedRanges reportedRanges;
    private final FormatConfirmations confirmations;
    private final Map<String, StateAtStart> statesAtStart = new HashMap<>();

    private final WatermarkOutputs<T> outputs;

    /**
     * The streams that have not delivered a batch yet. Until then, it is unknown whether they start
     * with a snapshot.
     */
    private final Set<String> startingStreams = new HashSet<>();

    /** The channels whose snapshot a failure or a restore has interrupted. */
    private final Set<String> interruptedSnapshots = new HashSet<>();

    /** For each pending checkpoint, the oldest file that each channel's stream needs. */
    private final NavigableMap<Long, Map<String, String>> neededFiles = new TreeMap<>();

    private @Nullable FormatChange.Latest latestFormats;

    /** Whether {@link TablesAnnounced} is still to be sent, after the first records. */
    private boolean reportsFirstRecords;

    private boolean started;

    private boolean noMoreSplits;

    public BinlogSourceReader(
            SourceReaderContext context, SourceSettings settings, RecordFormat<T> format) {
        this.context = context;
        this.settings = settings;
        this.format = format;
        metrics = context.metricGroup();
        reportedRanges = new ReportedRanges(context);
        String taskName = metrics.getAllVariables().getOrDefault("<task_name>", "");
        confirmations = new FormatConfirmations(context, format.appliesSchemasWithin(taskName));
        reportsFirstRecords =
                format.followsSchemas() && settings.execution() == ExecutionSettings.BATCH;
        outputs = new WatermarkOutputs<>(settings.query().mayTimeOut(), handover::wake);
    }

    @Override
    public void start() {
        metrics.gauge(
                "currentFetchEventTimeLag",
                () ->
                        fetchers.values().stream()
                                .mapToLong(fetcher -> fetcher.metrics().millisBehind())
                                .max()
                                .orElse(-1));
        metrics.setPendingBytesGauge(
                () ->
                        fetchers.values().stream()
                                .mapToLong(fetcher -> Math.max(0, fetcher.metrics().bytesBehind()))
                                .sum());
        for (ChannelSettings own : settings.channels()) {
            if (settings.streamReader(own, context.currentParallelism())
                    == context.getIndexOfSubtask()) {
                memberships.of(new Channel(own, settings, format));
            }
        }
        reportedRanges.start();
        started = true;
    }

    @Override
    public void addSplits(List<BinlogSplit> added) {
        for (BinlogSplit split : added) {
            Optional<ChannelSettings> channel =
                    settings.channels().stream()
                            .filter(own -> own.name().equals(split.channel()))
                            .findFirst();
            outputs.splitAdded(split);
            if (channel.isEmpty()) {
                continue;
            }
            if (split instanceof RangeSplit range && !started) {
                // Only the enumerator knows which readers may take ranges.
                reportedRanges.restore(range);
                continue;
            }
            ChannelFetcher<T> fetcher =
                    fetchers.computeIfAbsent(split.channel(), name -> startFetcher(channel.get()));
            if (split.number() == StreamSplit.LAST) {
                reportedRanges.forgetChannel(split.channel());
                confirmations.added((StreamSplit) split);
                startingStreams.add(split.splitId());
                // Flink adds restored splits before it calls start().
                if (!started || interruptedSnapshots.contains(split.channel())) {
                    fetcher.snapshotInterrupted();
                }
            }
            splits.put(split.splitId(), split);
            Optional.ofNullable(statesAtStart.remove(split.channel()))
                    .ifPresent(fetcher::startSnapshot);
            fetcher.add(split);
        }
        handover.wake();
    }

    private ChannelFetcher<T> startFetcher(ChannelSettings own) {
        Channel channel = new Channel(own, settings, format);
        RecordConverter<T> converter;
        try {
            converter = format.open(own.name(), context.getUserCodeClassLoader().asClassLoader());
        } catch (Exception e) {
            throw channel.failure(e);
        }
        Batcher<T> batcher = new Batcher<>(own.name(), settings, converter, handover);
        ChannelFetcher<T> fetcher =
                new ChannelFetcher<>(
                        channel,
                        batcher,
                        handover,
                        new ChannelMetrics(metrics.addGroup("channel", own.name())),
                        memberships);
        Optional.ofNullable(latestFormats).ifPresent(fetcher::add);
        fetcher.start();
        return fetcher;
    }

    @Override
    public InputStatus pollNext(ReaderOutput<T> output) throws InterruptedException {
        if (confirmations.awaitsEcho()) {
            return InputStatus.NOTHING_AVAILABLE;
        }
        updateOutputs(output);
        RecordBatch<T> batch = handover.poll(outputs::isPaused);
        if (batch == null) {
            return hasFinished() ? InputStatus.END_OF_INPUT : InputStatus.NOTHING_AVAILABLE;
        }
        process(batch, output);
        // Flink takes a checkpoint only between two calls of this method. The rest of the
        // transaction is already on this machine, so the wait is only for its decoding.
        while (batch.ending() == RecordBatch.Ending.INSIDE_TRANSACTION) {
            batch = handover.take(batch.split().channel());
            process(batch, output);
        }
        updateOutputs(output);
        return InputStatus.MORE_AVAILABLE;
    }

    private void process(RecordBatch<T> batch, ReaderOutput<T> output) {
        BinlogSplit split = batch.split();
        String splitId = split.splitId();
        confirmations.emitting(split);
        emit(batch, outputs.outputFor(batch, output));
        if (reportsFirstRecords && !batch.records().isEmpty()) {
            reportsFirstRecords = false;
            context.sendSourceEventToCoordinator(new TablesAnnounced());
        }
        splits.put(splitId, split);
        startingStreams.remove(splitId);
        if (split instanceof StreamSplit stream) {
            metricsOf(split.channel()).emittedUpTo(stream.progress().offset());
            confirmations.emitted(stream);
        }
        if (batch.ending() == RecordBatch.Ending.END_OF_SPLIT) {
            splits.remove(splitId);
            if (split instanceof RangeSplit range) {
                reportedRanges.add(range);
            }
        }
    }

    private void emit(RecordBatch<T> batch, SourceOutput<T> output) {
        long start = System.nanoTime();
        List<T> records = batch.records();
        long[] timestamps = batch.timestamps();
        for (int i = 0; i < timestamps.length; i++) {
            output.collect(records.get(i), timestamps[i]);
        }
        handover.emitted(records.size(), System.nanoTime() - start);
        metrics.getIOMetricGroup().getNumRecordsInCounter().inc(records.size());
        metrics.getIOMetricGroup().getNumBytesInCounter().inc(batch.bytesRead());
        if (settings.query().sourceWatermarks() && batch.watermark() != RecordBatch.NO_TIME) {
            output.emitWatermark(new Watermark(batch.watermark()));
        }
    }

    private boolean hasFinished() {
        return noMoreSplits && splits.isEmpty() && settings.isBounded();
    }

    private void updateOutputs(ReaderOutput<T> output) {
        // Flink emits a final watermark when a reader finishes, but drops it if the reader is idle.
        if (!hasFinished()) {
            outputs.update(output, splits.values(), isInSnapshot());
        }
    }

    /**
     * A snapshot lasts until every channel's stream is assigned, and has caught up with the ranges:
     * until then it emits changes that are older than some of the snapshot's rows.
     */
    private boolean isInSnapshot() {
        if (!noMoreSplits || !startingStreams.isEmpty()) {
            return true;
        }
        for (BinlogSplit split : splits.values()) {
            if (!(split instanceof StreamSplit stream) || stream.isInSnapshot()) {
                return true;
            }
        }
        return false;
    }

    private ChannelMetrics metricsOf(String channel) {
        return Objects.requireNonNull(fetchers.get(channel)).metrics();
    }

    @Override
    public CompletableFuture<Void> isAvailable() {
        return confirmations.awaitsEcho() ? confirmations.allReturned() : handover.available();
    }

    @Override
    public List<BinlogSplit> snapshotState(long checkpointId) {
        for (BinlogSplit moved : handover.peekProgress()) {
            splits.put(moved.splitId(), moved);
            handover.wake();
        }
        Map<String, String> files = new HashMap<>();
        for (BinlogSplit split : splits.values()) {
            LogOffset offset =
                    split instanceof StreamSplit stream
                            ? stream.progress().offset()
                            : ((RangeSplit) split).streamStart();
            files.putIfAbsent(split.channel(), offset.oldestFile());
        }
        neededFiles.put(checkpointId, files);
        List<BinlogSplit> state = new ArrayList<>(splits.values());
        state.replaceAll(confirmations::toStore);
        confirmations.checkpointStarted(checkpointId);
        state.addAll(reportedRanges.snapshot(checkpointId));
        return state;
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) {
        reportedRanges.checkpointCompleted(checkpointId);
        confirmations.checkpointCompleted(checkpointId);
        Map<String, String> files = neededFiles.get(checkpointId);
        if (files != null) {
            fetchers.forEach(
                    (channel, fetcher) ->
                            fetcher.metrics().checkpointNeeds(files.getOrDefault(channel, "")));
        }
        neededFiles.headMap(checkpointId, true).clear();
    }

    @Override
    public void handleSourceEvents(SourceEvent event) {
        if (event instanceof SnapshotInterrupted interrupted) {
            interruptedSnapshots.add(interrupted.channel());
        } else if (event instanceof StateAtStart start) {
            statesAtStart.put(start.channel(), start);
        } else if (event instanceof FormatChange.Latest latest) {
            latestFormats = latest;
            latest.changes().forEach(confirmations::resumes);
            fetchers.values().forEach(fetcher -> fetcher.add(latest));
        } else if (event instanceof Echo echo) {
            confirmations.returned(echo);
        } else {
            reportedRanges.forget(((RangeRecorded) event).splitId());
        }
    }

    @Override
    public void notifyNoMoreSplits() {
        noMoreSplits = true;
        // After a rescaling, a stream can be with another reader than the one meant for it.
        memberships.keepOnly(splits.values().stream().map(BinlogSplit::channel).toList());

        handover.wake();
    }

    @Override
    public void pauseOrResumeSplits(Collection<String> toPause, Collection<String> toResume) {
        outputs.pauseOrResume(toPause, toResume);
        handover.wake();
    }

    @Override
    public void close() throws InterruptedException {
        fetchers.values().forEach(ChannelFetcher::interrupt);
        try (memberships) {
            for (ChannelFetcher<T> fetcher : fetchers.values()) {
                fetcher.join();
            }
        }
    }
}

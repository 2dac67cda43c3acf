package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.CoverageFilter;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import javax.annotation.Nullable;

/** Reads one stream split into batches. The {@link ReadLoop} keeps it connected. */
final class StreamFetcher<T> implements ReadLoop.Consumer, ChangeHandler {

    private final Channel channel;
    private final Batcher<T> batcher;
    private final RangeFetcher<T> ranges;
    private final ChannelMetrics metrics;
    private final UnloggedChanges unlogged;
    private final LagTracker lag;
    private final @Nullable DumpMember sharing;

    /** The state at the last flush, which is where a new connection goes on. */
    private StreamSplit split;

    /** This fetcher, behind a filter while the snapshot may already contain a change. */
    private ChangeHandler handler = this;

    private long flushedBytes;
    private long flushedWatermark = RecordBatch.NO_TIME;
    private boolean warnsOfLateRows;

    /** Whether the rows of an interrupted snapshot are still to be retracted. */
    private boolean hasStaleRows;

    StreamFetcher(
            StreamSplit split,
            boolean snapshotInterrupted,
            Channel channel,
            Batcher<T> batcher,
            RangeFetcher<T> ranges,
            ChannelMetrics metrics,
            @Nullable DumpMember sharing) {
        this.sharing = sharing;
        this.split = split;
        this.hasStaleRows = snapshotInterrupted && channel.format().retracts();
        this.channel = channel;
        this.batcher = batcher;
        this.ranges = ranges;
        this.metrics = metrics;
        unlogged =
                new UnloggedChanges(
                        channel.source().failOnUnloggedChanges(),
                        channel.format()::reads,
                        channel.format()::readsAsText,
                        channel::warn);
        lag = new LagTracker(metrics);
        warnsOfLateRows = channel.source().query().sourceWatermarks();
    }

    void fetch() throws IOException {
        if (channel.hasStream()) {
            try (lag) {
                new ReadLoop(this, channel.newRetry(), true).run();
            }
            if (split.coverage() != SnapshotCoverage.NONE) {
                throw new BinlogException(
                        "The end in 'scan.bounded.mode' lies before the snapshot, which holds later changes. Give a later end, or a 'scan.startup.mode' without a snapshot.");
            }
        }
        batcher.flush(split, RecordBatch.NO_TIME, 0, true);
    }

    /** First reads the snapshots of any tables that a restore has added. */
    @Override
    public Binlog open() throws IOException {
        readNewTables();
        if (!split.progress().schemas().filter().equals(channel.source().tables())) {
            try (Binlog log = channel.open(split.progress(), split.coverage().offsets())) {
                split = NewTables.adopt(split, channel, log);
            }
            readNewTables();
        }
        if (hasStaleRows && split.coverage() != SnapshotCoverage.NONE) {
            try (Binlog log = channel.open(split.progress(), split.coverage().offsets())) {
                new StaleRowOutput<>(channel, batcher, split).retract(log);
            }
        }
        hasStaleRows = false;
        return sharing == null
                ? channel.open(split.progress(), split.coverage().offsets())
                : channel.openShared(
                        sharing,
                        split.progress(),
                        split.coverage().offsets(),
                        split.progress().schemas().filter()::matches);
    }

    @Override
    public boolean wantsToReopen() {
        return sharing != null && sharing.shouldReopen();
    }

    private void readNewTables() throws IOException {
        List<KeyRange> finished = new ArrayList<>();
        List<KeyRange> all = split.newTables();
        for (KeyRange range : all) {
            StreamSplit before = split;
            int index = finished.size();
            finished.add(
                    ranges.fetch(
                            range,
                            split.progress().offset(),
                            progress -> {
                                List<KeyRange> state = new ArrayList<>(all);
                                Collections.copy(state, finished);
                                state.set(index, progress);
                                return before.withSnapshot(before.coverage(), state);
                            }));
        }
        if (!finished.isEmpty()) {
            split = split.withSnapshot(split.coverage().with(finished), List.of());
        }
        ranges.close();
    }

    @Override
    public ResumeState progress() {
        return split.progress();
    }

    @Override
    public StopCondition end(Binlog log) throws IOException {
        if (split.end() == null && channel.endsAtServersEnd()) {
            split = split.withEnd(log.end());
        }
        return channel.endOf(split);
    }

    @Override
    public void connected(Binlog log, ChangeReader reader, LogClock clock) {

        metrics.connected(log, ChannelMetrics.State.STREAMING);
        lag.connected(log, clock);
        flushedBytes = 0;
        handler =
                split.coverage() == SnapshotCoverage.NONE
                        ? this
                        : new CoverageFilter(split.coverage(), log.connection(), this);
    }

    @Override
    public ChangeHandler handler() {
        return handler;
    }

    @Override
    public boolean isFull() {
        return batcher.isFull();
    }

    @Override
    public void caughtUp(long settledMillis) {
        lag.caughtUp(settledMillis);
    }

    @Override
    public void flush(ChangeReader reader, boolean last) throws IOException {
        ResumeState progress = reader.progress();
        if (last) {
            checkEnd(reader);
        }
        lag.readUpTo(progress.offset(), reader.commitMillis());
        StreamSplit next = split.with(progress);
        if (next.coverage() != SnapshotCoverage.NONE
                && next.coverage().isPassedAt(progress.offset())) {
            next = next.withSnapshot(SnapshotCoverage.NONE, List.of());
            handler = this;
        }
        batcher.flush(next, lag.watermark(), reader.bytesRead() - flushedBytes, false);
        flushedBytes = reader.bytesRead();
        flushedWatermark = Math.max(flushedWatermark, lag.watermark());
        split = next;
    }

    private void checkEnd(ChangeReader reader) {
        String shortfall = reader.shortfall();
        if (shortfall != null) {
            throw new BinlogException(
                    shortfall
                            + ". Add the missing files to 'path', give an earlier end, or set 'scan.bounded.mode' = 'latest-offset' to read as far as the files go.");
        }
    }

    @Override
    public void lost(IOException cause) {
        batcher.discard();
        metrics.lost(cause);
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        if (channel.own().snapshot() != ChannelSettings.Snapshot.NONE) {
            throw new BinlogException(
                    "The table "
                            + table
                            + " has changes in the binlog, but the user could not see it when the snapshot was taken, so its earlier rows are missing. Run "
                            + grant
                            + " and start again without state, or leave the table out with 'tables.exclude'.");
        }
    }

    @Override
    public void change(Change change, Transaction transaction) {
        batcher.change(change, transaction.commitMillis());
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) {
        unlogged.check(statement);
        batcher.statement(statement, transaction.commitMillis());
    }

    @Override
    public void commit(Origin origin) {
        if (warnsOfLateRows && origin.commitMicros() / 1000 <= flushedWatermark) {
            warnsOfLateRows = false;
            channel.warn(
                    "The transaction at "
                            + origin.file()
                            + ":"
                            + origin.position()
                            + " has a commit time behind SOURCE_WATERMARK(), so windows drop its rows. Declare a watermark whose delay covers the longest statement, and a replica's lag.");
        }
        batcher.commit(origin);
    }
}

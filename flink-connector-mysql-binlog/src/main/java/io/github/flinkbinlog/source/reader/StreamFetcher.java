package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.CoverageFilter;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.snapshot.UnreadKeyFilter;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.format.RepairFormat;
import io.github.flinkbinlog.source.split.FormatChange;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * Reads one stream split into batches. The {@link ReadLoop} keeps it connected. Between two batches
 * the {@link RereadFetcher} gets its turn, for the tables that the {@link RereadPolicy} has queued.
 */
final class StreamFetcher<T> implements ReadLoop.Consumer, ChangeHandler {

    private final Channel channel;
    private final Batcher<T> batcher;

    private final ChannelMetrics metrics;
    private final RereadQueue queue = new RereadQueue(System::nanoTime);
    private final RereadPolicy policy;
    private final RereadFetcher<T> rereads;
    private final LogGaps gaps;
    private final LagTracker lag;
    private final @Nullable DumpMember sharing;

    private record Session(Binlog log, ChangeReader reader, LogClock clock) {}

    /** The state at the last flush, which is where a new connection goes on. */
    private StreamSplit split;

    /** Null until the first log has been opened. */
    private @Nullable Session session;

    /** This fetcher, behind filters while a snapshot may contain a change. */
    private ChangeHandler handler = this;

    /** Whether the batch is to end with the present transaction. */
    private boolean endsAtCommit;

    private boolean hasCommitted;

    private long flushedBytes;
    private long flushedWatermark = RecordBatch.NO_TIME;
    private boolean warnsOfLateRows;

    /** Whether the rows of an interrupted snapshot are still to be retracted. */
    private boolean hasStaleRows;

    StreamFetcher(
            StreamSplit split,
            boolean snapshotInterrupted,
            @Nullable FormatChange earlierAttempt,
            Channel channel,
            Batcher<T> batcher,
            ChannelMetrics metrics,
            @Nullable DumpMember sharing) {
        this.sharing = sharing;
        this.split = split;
        this.hasStaleRows = snapshotInterrupted && channel.format().retracts();
        this.channel = channel;
        this.batcher = batcher;

        this.metrics = metrics;
        if (channel.format() instanceof RepairFormat repair) {
            policy = new RepairPolicy(channel, repair, batcher, queue);
        } else if (channel.format().followsSchemas()) {
            policy =
                    new FollowerPolicy<>(
                            channel,
                            batcher,
                            queue,
                            new FollowerHost(),
                            snapshotInterrupted,
                            earlierAttempt == null ? null : earlierAttempt.toAttempt());
        } else {
            policy = new StopOrWarnPolicy(channel, queue);
        }
        gaps = new LogGaps(channel);
        rereads = new RereadFetcher<>(channel, batcher, metrics, queue, policy, this::flushRereads);
        lag = new LagTracker(metrics);
        warnsOfLateRows = channel.source().query().sourceWatermarks();
    }

    void fetch() throws IOException {
        if (channel.hasStream()) {
            try (lag;
                    rereads) {
                readPastGaps();
            }
            if (split.coverage() != SnapshotCoverage.NONE || !queue.isEmpty()) {
                throw new BinlogException(
                        "The end in 'scan.bounded.mode' lies before the snapshot, which holds later changes. Give a later end, or a 'scan.startup.mode' without a snapshot.");
            }
        }
        batcher.flush(split, RecordBatch.NO_TIME, 0, true);
    }

    private void readPastGaps() throws IOException {
        while (true) {
            try {
                new ReadLoop(this, channel.newRetry(), true).run();
                return;
            } catch (BinlogException e) {
                gaps.failed(e);
                batcher.abandonTransaction();
                rereads.disconnect();
            }
        }
    }

    /** First fits the split to what has changed since it was last read: the log, or the job. */
    @Override
    public Binlog open() throws IOException {

        restoreQueue();
        BinlogException gap = gaps.open();
        if (gap != null) {
            try (ServerBinlog log = channel.connectPastGap(gap, split.progress().offset())) {
                split =
                        withQueue(
                                split.with(policy.skipGap(log, gap))
                                        .withCoverage(SnapshotCoverage.NONE)
                                        .withEnd(null));
            }
            gaps.closed();
        }
        TableFilter stored = split.progress().schemas().filter();
        if (!(channel.repairs() ? stored.watching(List.of()) : stored)
                .equals(channel.source().tables())) {
            try (Binlog log = openAlone()) {
                split = NewTables.adopt(split, channel, log);
            }
            restoreQueue();
        }
        if (policy.needsPreparing()) {
            try (Binlog log = openAlone()) {
                split = withQueue(split.with(policy.prepare(log, split.progress())));
            }
        }
        policy.opening(split);
        if (hasStaleRows && split.coverage() != SnapshotCoverage.NONE) {
            try (Binlog log = openAlone()) {
                new StaleRowOutput<>(channel, batcher, split).retract(log);
            }
        }
        hasStaleRows = false;
        return sharing == null
                ? openAlone()
                : channel.openShared(
                        sharing,
                        split.progress(),
                        split.coverage().offsets(),
                        split.progress().schemas().filter()::matches);
    }

    private Binlog openAlone() throws IOException {
        return channel.open(split.progress(), split.coverage().offsets());
    }

    private void restoreQueue() {
        queue.restore(split.rereads());
        policy.restore(split);
        rereads.queueRestored();
    }

    @Override
    public boolean wantsToReopen() {
        return policy.needsPreparing() || (sharing != null && sharing.shouldReopen());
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
        StopCondition end = channel.endOf(split);
        // A table that is read again leads past the end. That is harmless unless the user named it.
        boolean movable =
                channel.endsAtServersEnd()
                        || channel.own().snapshot() == ChannelSettings.Snapshot.ONLY;
        return movable ? StopCondition.notBefore(end, queue::isEmpty) : end;
    }

    @Override
    public void connected(Binlog log, ChangeReader reader, LogClock clock) {

        metrics.connected(log, ChannelMetrics.State.STREAMING);
        lag.connected(log, clock);
        flushedBytes = 0;
        gaps.closed();
        session = new Session(log, reader, clock);
        policy.connected(log, reader);
        chainHandlers();
    }

    private Session session() {
        return Objects.requireNonNull(session);
    }

    private void chainHandlers() {
        ChangeHandler chain = this;
        if (split.hasNewTables()) {
            Predicate<TableId> isDefined =
                    table -> split.progress().schemas().definition(table) != null;
            chain =
                    new UnreadKeyFilter(
                            session().log().connection(),
                            new NewTableRows<>(channel, batcher, queue, isDefined),
                            chain);
        }
        if (split.coverage() != SnapshotCoverage.NONE) {
            chain = new CoverageFilter(split.coverage(), session().log().connection(), chain);
        }
        handler = policy.watch(chain);
    }

    @Override
    public ChangeHandler handler() {
        return handler;
    }

    @Override
    public boolean isFull() {
        return batcher.isFull()
                || (hasCommitted && (endsAtCommit || policy.endsBatchAtCommit()))
                || rereads.isDue(session().reader());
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
        boolean betweenTransactions = progress.partial().isEmpty();
        if (betweenTransactions) {
            policy.batchEnds(session().log(), progress);
        }
        StreamSplit next = withQueue(split.with(progress));
        if (next.coverage() != SnapshotCoverage.NONE
                && next.coverage().isPassedAt(progress.offset())) {
            next = next.withCoverage(SnapshotCoverage.NONE);
        }
        batcher.flush(next, lag.watermark(), reader.bytesRead() - flushedBytes, false);
        flushedBytes = reader.bytesRead();
        flushedWatermark = Math.max(flushedWatermark, lag.watermark());
        moveTo(next);

        // In a backlog every batch could end inside a transaction, where no chunk can be emitted.
        endsAtCommit = !betweenTransactions && (endsAtCommit || !queue.isEmpty());
        hasCommitted = false;
        if (betweenTransactions) {
            rereads.takeTurn(progress.offset(), this::rereadEventMillis);
        }
    }

    private void flushRereads() throws IOException {
        StreamSplit next = withQueue(split);
        batcher.flush(next, RecordBatch.NO_TIME, batcher.bytes(), false);
        moveTo(next);
    }

    private StreamSplit withQueue(StreamSplit state) {
        metrics.pendingRereads(queue.tables());
        return policy.save(state.withRereads(queue.state()));
    }

    private void moveTo(StreamSplit next) {
        boolean filtersChange =
                next.coverage() != split.coverage() || next.hasNewTables() != split.hasNewTables();
        split = next;
        if (filtersChange && session != null) {
            chainHandlers();
        }
    }

    /** Shortly before the present by the server's clock, and never behind the watermark. */
    private long rereadEventMillis() {
        long settled = session().clock().nowMillis() - LogClock.MARGIN_MILLIS;
        return Math.max(settled - Math.floorMod(settled, 1000), flushedWatermark + 1);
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
    public void lost(IOException cause) throws IOException {
        batcher.discard();
        rereads.disconnect();
        metrics.lost(cause);
        gaps.lost(cause);
    }

    @Override
    public boolean wants(TableId table, Transaction transaction) {
        rereads.passing(table, transaction);
        return true;
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        policy.hiddenTable(table, grant);
    }

    @Override
    public void change(Change change, Transaction transaction) {
        if (policy.admits(change, split)) {
            batcher.change(change, transaction.commitMillis());
        }
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) {
        statement.effects().forEach(effect -> rereads.passing(effect, transaction));
        policy.statement(statement, split, transaction);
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
        hasCommitted = true;
    }

    private final class FollowerHost implements FollowerPolicy.Host {
        @Override
        public StreamSplit split() {
            return split;
        }

        @Override
        public void flush() throws IOException {
            flushRereads();
        }

        @Override
        public void dropChunkOf(TableId table) {
            rereads.dropChunkOf(table);
        }
    }
}

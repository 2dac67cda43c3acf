package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.CreationLookahead;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.format.SchemaFollower.EmittedRows;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.util.Collector;

/** The policy of a format with a {@link SchemaFollower}, which makes all the decisions. */
final class FollowerPolicy<T> implements RereadPolicy, SchemaFollower.Stream {
    /** What the policy needs of the stream's fetcher. */
    interface Host {
        /** The state at the last flush. */
        StreamSplit split();

        void flush() throws IOException;

        /** Forgets any chunk of the table that waits to be emitted. */
        void dropChunkOf(TableId table);
    }

    private record Connection(ChangeReader reader, CreationLookahead lookahead) {}

    private final Channel channel;
    private final SchemaFollower<T> follower;
    private final Collector<T> out;
    private final RereadQueue queue;
    private final Host host;
    private final boolean snapshotInterrupted;

    private @Nullable SchemaFollower.EarlierAttempt earlierAttempt;
    private @Nullable Connection connection;

    /** The transaction of the statement that is being followed. */
    private @Nullable Transaction transaction;

    private boolean hadStatement;

    FollowerPolicy(
            Channel channel,
            Batcher<T> batcher,
            RereadQueue queue,
            Host host,
            boolean snapshotInterrupted,
            @Nullable SchemaFollower.EarlierAttempt earlierAttempt) {
        this.earlierAttempt = earlierAttempt;
        this.channel = channel;
        this.queue = queue;
        this.host = host;
        this.snapshotInterrupted = snapshotInterrupted;
        follower = Objects.requireNonNull(batcher.converter().schemaFollower());
        out = batcher.outsideTransactions();
    }

    @Override
    public void opening(StreamSplit split) throws IOException {
        ResumeState progress = split.progress();
        follower.resume(
                split.format(),
                progress.partial().isEmpty() ? progress.schemas() : null,
                this,
                out);
        host.flush();
        earlierAttempt = null;
    }

    @Override
    public void connected(Binlog log, ChangeReader reader) {
        connection = new Connection(reader, new CreationLookahead(log));
        follower.connected();
    }

    @Override
    public StreamSplit save(StreamSplit split) {
        hadStatement = false;
        return split.withFormat(FormatState.of(follower.state()));
    }

    /** The filters must change at once for a table that is read as new. */
    @Override
    public boolean endsBatchAtCommit() {
        return hadStatement;
    }

    @Override
    public ChangeHandler watch(ChangeHandler next) {
        return new ChangeHandler() {
            @Override
            public boolean wants(TableId table, Transaction current) {
                follower.passing(current);
                return next.wants(table, current);
            }

            @Override
            public void hiddenTable(TableId table, String grant) {
                next.hiddenTable(table, grant);
            }

            @Override
            public void change(Change change, Transaction current) throws IOException {
                next.change(change, current);
            }

            @Override
            public void statement(LoggedStatement statement, Transaction current)
                    throws IOException {
                next.statement(statement, current);
                follow(statement, current);
            }

            @Override
            public void commit(Origin origin) throws IOException {
                next.commit(origin);
            }
        };
    }

    private void follow(LoggedStatement statement, Transaction current) throws IOException {
        ChangeReader reader = Objects.requireNonNull(connection).reader();
        hadStatement = true;
        transaction = current;
        follower.passing(current);
        try {
            follower.statement(statement, reader.progress().schemas(), reader.latestSchemas(), out);
        } finally {
            transaction = null;
        }
    }

    /** {@link #watch} has the statements, including those that the filters drop. */
    @Override
    public void statement(LoggedStatement statement, StreamSplit before, Transaction current) {}

    @Override
    public void hiddenTable(TableId table, String grant) {
        new StopOrWarnPolicy(channel, queue).hiddenTable(table, grant);
    }

    @Override
    public EmittedRows emittedRows(TableId table) {
        Reread asNew = queue.snapshotOf(table);
        SnapshotCoverage coverage = host.split().coverage();
        if (asNew != null && asNew.rest() == null) {
            return EmittedRows.NONE;
        } else if (transaction == null || !coverage.containsInPart(table, transaction)) {
            return EmittedRows.CURRENT;
        }
        return coverage.containsInWhole(table, transaction)
                ? EmittedRows.AHEAD
                : EmittedRows.PARTLY_AHEAD;
    }

    @Override
    public @Nullable SchemaFollower.EarlierAttempt earlierAttempt() {
        return earlierAttempt;
    }

    @Override
    public boolean snapshotWasInterrupted() {
        return snapshotInterrupted;
    }

    @Override
    public boolean canRead() {
        return channel.own().server() != null
                && (channel.own().end() == null || channel.endsAtServersEnd());
    }

    @Override
    public void readAgain(TableId table, String cause) {
        queue.request(table, Reread.Purpose.AT_ONCE, cause);
    }

    @Override
    public void readAsNew(TableId table, String cause) {
        host.dropChunkOf(table);
        queue.startOver(Reread.of(table, Reread.Purpose.NEW_TABLE, cause));
    }

    @Override
    public boolean isReadAsNew(TableId table) {
        return queue.snapshotOf(table) != null;
    }

    @Override
    public boolean isCreatedAgain(TableId table) throws IOException {
        Connection open = Objects.requireNonNull(connection);
        return open.lookahead()
                .findsCreation(
                        table, open.reader().offset(), open.reader().latestSchemas().foldsNames());
    }

    @Override
    public void flush() throws IOException {
        host.flush();
    }
}

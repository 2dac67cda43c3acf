package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * Proof of which logged transactions a SELECT sees. A server logs a transaction before it commits
 * it, and the gap has no upper limit, so neither a position nor a wait is proof.
 */
@Internal
public final class CommitHorizon {
    private final FilePosition position;
    private final boolean settled;
    private final GtidSet committed;
    private final boolean orderedCommits;

    /** Null for MySQL. */
    private final @Nullable XaCommits xa;

    /** A time before any view that this horizon is for. */
    private final long nanos;

    /** In the horizon's file, the highest commit that a later transaction had seen begin. */
    private long clock;

    private CommitHorizon(
            FilePosition position,
            boolean settled,
            GtidSet committed,
            boolean orderedCommits,
            @Nullable XaCommits xa,
            long nanos) {
        this.position = position;
        this.settled = settled;
        this.committed = committed;
        this.orderedCommits = orderedCommits;
        this.xa = xa;
        this.nanos = nanos;
    }

    /** What every later read view sees. */
    public static CommitHorizon read(Server server) throws IOException {
        Connection connection = server.connection();
        if (server.isMariaDb()) {
            FilePosition position = snapshotPosition(connection);
            XaCommits xa = new XaCommits(position, XaCommits.list(connection));
            boolean ordered =
                    connection
                            .query("SHOW VARIABLES LIKE 'binlog_optimize_thread_scheduling'")
                            .stream()
                            .noneMatch(row -> "OFF".equals(row.string(1)));
            return new CommitHorizon(
                    position, true, GtidSet.empty(), ordered, xa, System.nanoTime());
        }
        FilePosition position = server.endPosition();
        // From its logging to its commit, a transaction owns its GTID or is counted as anonymous.
        String anonymous =
                status(connection, "ongoing_anonymous_transaction_count")
                        .get("ongoing_anonymous_transaction_count");
        TextRow row =
                connection
                        .query(
                                "SELECT @@GLOBAL.gtid_owned = '', @@GLOBAL.binlog_order_commits, @@GLOBAL.gtid_executed")
                        .get(0);
        boolean settled = "0".equals(anonymous) && row.longValue(0) == 1;
        return new CommitHorizon(
                position,
                settled,
                GtidSet.parse(Objects.toString(row.string(2), "")),
                row.longValue(1) == 1,
                null,
                System.nanoTime());
    }

    /** Moves up to the place of the consistent snapshot that MariaDB has opened since. */
    public CommitHorizon atViewOf(Server mariaDb) throws IOException {
        return new CommitHorizon(
                snapshotPosition(mariaDb.connection()), true, committed, orderedCommits, xa, nanos);
    }

    private static FilePosition snapshotPosition(Connection connection) throws IOException {
        Map<String, String> status = status(connection, "binlog_snapshot_%");
        return new FilePosition(
                status.getOrDefault("binlog_snapshot_file", ""),
                Long.parseLong(status.getOrDefault("binlog_snapshot_position", "0")));
    }

    private static Map<String, String> status(Connection connection, String pattern)
            throws IOException {
        Map<String, String> values = new HashMap<>();
        for (TextRow row : connection.query("SHOW STATUS LIKE '" + pattern + "'")) {
            values.put(
                    Objects.toString(row.string(0)).toLowerCase(Locale.ROOT),
                    Objects.toString(row.string(1)));
        }
        return values;
    }

    /** Nothing after this place is known to be visible. */
    public FilePosition position() {
        return position;
    }

    long nanos() {
        return nanos;
    }

    /** A rotation waits neither for every XA COMMIT nor for MariaDB's unordered commits. */
    String firstFileInDoubt(ServerBinlog log) throws IOException {
        if (xa == null && settled) {
            return position.file();
        }
        String file = (xa == null ? position : xa.position()).file();
        List<String> files = log.files();
        int index = files.indexOf(file);
        return index > 0 ? files.get(index - 1) : file;
    }

    /**
     * Whether MariaDB's position says nothing of a commit. That is so if an engine with no
     * two-phase commit took part, such as Aria, or if each thread of a group commits for itself.
     */
    boolean isUnordered(Transaction transaction) {
        return transaction.isTransactional()
                && transaction.outcome() == Transaction.Outcome.COMMITTED
                && !(transaction.isTwoPhase() && orderedCommits);
    }

    /** Whether everything before the position is visible, XA and unordered commits aside. */
    public boolean isSettled() {
        return settled;
    }

    /** Learns from a transaction that some before it had committed. */
    public void observe(Transaction transaction) {
        if (xa != null) {
            xa.observe(transaction);
        }
        if (orderedCommits && isBefore(transaction) && isInLastFile(transaction)) {
            clock = Math.max(clock, transaction.lastCommitted());
        }
    }

    public boolean covers(Transaction transaction) {
        if (xa != null && xa.doubts(transaction)) {
            return false;
        }
        Gtid gtid = transaction.gtid();
        if (gtid != null && committed.contains(gtid)) {
            return true;
        }
        if (settled || !isBefore(transaction)) {
            return isBefore(transaction);
        }
        // Commits in order finish one before the next begins.
        if (isInLastFile(transaction)) {
            return transaction.sequenceNumber() > 0 && transaction.sequenceNumber() < clock;
        }
        // Rotation waits for commits in flight, but on MySQL 5.7 not for an XA COMMIT.
        return transaction.outcome() != Transaction.Outcome.XA_COMMITTED || clock > 0;
    }

    private boolean isBefore(Transaction transaction) {
        return transaction.start().compareTo(position) < 0;
    }

    private boolean isInLastFile(Transaction transaction) {
        return transaction.start().file().equals(position.file());
    }
}

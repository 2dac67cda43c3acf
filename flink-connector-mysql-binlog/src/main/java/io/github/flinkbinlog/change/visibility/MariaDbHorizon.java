package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * MariaDB's proof that a transaction is visible: it lies before {@code binlog_snapshot_position}.
 * {@code trx_group_commit_leader}, in the server's {@code sql/log.cc}, moves that position and
 * commits the group in the engines under one lock, {@code LOCK_commit_ordered}. It does so after
 * the sync of the file and the wait for a semi-synchronous replica.
 *
 * <p>The position can still pass two kinds of commit before they are visible:
 *
 * <ol>
 *   <li><b>An {@code XA COMMIT}.</b> {@link XaCommits} has a proof for those.
 *   <li><b>An unordered commit,</b> which the transaction's own thread finishes later. The server
 *       calls {@code run_commit_ordered} only for a two-phase commit, and there is none if an
 *       engine such as Aria took part. With {@code binlog_optimize_thread_scheduling=OFF}, every
 *       thread makes that call for itself ({@code write_transaction_to_binlog_events}). The
 *       connector's grants allow no proof of these commits. But they wait for neither a disk nor a
 *       replica, only for their thread to be scheduled, so they are assumed to be visible {@link
 *       #GRACE} after the position was seen to have passed them.
 * </ol>
 */
final class MariaDbHorizon extends CommitHorizon {
    private static final Duration GRACE = Duration.ofSeconds(5);

    /** A snapshot position, and a time by which the server had reached it. */
    private record Sighting(FilePosition position, long nanos) {}

    private final XaCommits xa;
    private final boolean leaderCommitsGroup;

    /** A time before any view that this horizon is for was opened. */
    private final long readNanos;

    /** The positions of this and earlier horizons that are younger than the grace, oldest first. */
    private Deque<Sighting> young = new ArrayDeque<>();

    /** Unordered commits before this position are assumed to be visible. */
    private @Nullable FilePosition aged;

    private MariaDbHorizon(
            FilePosition position, XaCommits xa, boolean leaderCommitsGroup, long readNanos) {
        super(position);
        this.xa = xa;
        this.leaderCommitsGroup = leaderCommitsGroup;
        this.readNanos = readNanos;
    }

    static MariaDbHorizon query(Server server) throws IOException {
        FilePosition position = snapshotPosition(server);
        XaCommits xa = new XaCommits(position, XaCommits.list(server.connection()));
        boolean leaderCommitsGroup =
                !"OFF".equals(server.readOnlyVariable("binlog_optimize_thread_scheduling"));
        return new MariaDbHorizon(position, xa, leaderCommitsGroup, System.nanoTime());
    }

    /** Inside a consistent snapshot, this is the position of its view. */
    private static FilePosition snapshotPosition(Server server) throws IOException {
        Map<String, String> status = new HashMap<>();
        for (TextRow row : server.connection().query("SHOW STATUS LIKE 'binlog_snapshot_%'")) {
            status.put(row.text(0).toLowerCase(Locale.ROOT), Objects.toString(row.string(1)));
        }
        return new FilePosition(
                status.getOrDefault("binlog_snapshot_file", ""),
                Long.parseLong(status.getOrDefault("binlog_snapshot_position", "0")));
    }

    @Override
    public CommitHorizon atViewOf(Server server) throws IOException {
        return new MariaDbHorizon(snapshotPosition(server), xa, leaderCommitsGroup, readNanos);
    }

    @Override
    public void observe(Transaction transaction) {
        xa.observe(transaction);
    }

    @Override
    public boolean covers(Transaction transaction) {
        return isBefore(transaction) && !xa.doubts(transaction);
    }

    /** A rotation waits neither for an XA COMMIT nor for an unordered commit. */
    @Override
    String firstFileInDoubt(ServerBinlog log) throws IOException {
        return fileBefore(xa.position().file(), log);
    }

    @Override
    void follow(@Nullable CommitHorizon earlier) {
        if (earlier instanceof MariaDbHorizon previous) {
            young = previous.young;
            aged = previous.aged;
        }
        while (!young.isEmpty() && readNanos - young.element().nanos() >= GRACE.toNanos()) {
            aged = young.remove().position();
        }
        young.add(new Sighting(position(), System.nanoTime()));
    }

    @Override
    boolean mustAge(Transaction transaction) {
        boolean unordered =
                transaction.isTransactional()
                        && transaction.outcome() == Transaction.Outcome.COMMITTED
                        && !(transaction.isTwoPhase() && leaderCommitsGroup);
        return unordered && (aged == null || transaction.start().compareTo(aged) >= 0);
    }

    @Override
    Duration timeToAge() {
        return aged == null ? GRACE : Duration.ZERO;
    }
}

package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.Objects;

/**
 * MySQL's proofs that a transaction is visible. Any one of them is enough. The functions named here
 * are in the server's {@code sql/binlog.cc}, unless another file is given.
 *
 * <ol>
 *   <li><b>It is in {@code gtid_executed}.</b> {@code finish_commit} adds a GTID to that set only
 *       after {@code ha_commit_low} has committed the transaction in the engines.
 *   <li><b>Nothing was in flight.</b> From its logging to its commit, a transaction owns its GTID
 *       or counts as anonymous ({@code update_gtids_impl_own_anonymous} and its neighbours in
 *       {@code sql/rpl_gtid_state.cc} end that). So if {@code gtid_owned} is empty and {@code
 *       Ongoing_anonymous_transaction_count} is 0, all that was logged before has committed.
 *   <li><b>A later commit had begun.</b> With {@code binlog_order_commits=ON}, {@code
 *       process_commit_stage_queue} commits transactions in the order of their {@code
 *       sequence_number}. It calls {@code update_max_committed} just before each engine commit, and
 *       later transactions log that number as their {@code last_committed}. So every lower number
 *       has finished committing, though that number itself may not have.
 *   <li><b>The binlog was rotated since.</b> {@code new_file_impl} waits for the prepared
 *       transactions to commit. MySQL 5.7 does not wait for an {@code XA COMMIT}, as {@code
 *       WindowScannerITCase} shows, so that needs one of the other proofs.
 * </ol>
 */
final class MySqlHorizon extends CommitHorizon {
    private final boolean settled;
    private final GtidSet executed;
    private final boolean orderedCommits;

    /** The highest {@code last_committed} that was logged before the position, in its file. */
    private long highestLastCommitted;

    private MySqlHorizon(
            FilePosition position, boolean settled, GtidSet executed, boolean orderedCommits) {
        super(position);
        this.settled = settled;
        this.executed = executed;
        this.orderedCommits = orderedCommits;
    }

    static MySqlHorizon query(Server server) throws IOException {
        Connection connection = server.connection();
        // The position comes first, so that whatever is found to be over was logged before it.
        FilePosition position = server.endPosition();
        boolean noneAnonymous =
                connection.query("SHOW STATUS LIKE 'ongoing_anonymous_transaction_count'").stream()
                        .anyMatch(status -> "0".equals(status.string(1)));
        TextRow row =
                connection
                        .query(
                                "SELECT @@GLOBAL.gtid_owned = '', @@GLOBAL.binlog_order_commits, @@GLOBAL.gtid_executed")
                        .get(0);
        return new MySqlHorizon(
                position,
                noneAnonymous && row.longValue(0) == 1,
                GtidSet.parse(Objects.toString(row.string(2), "")),
                row.longValue(1) == 1);
    }

    @Override
    public CommitHorizon atViewOf(Server server) {
        return this;
    }

    @Override
    public boolean coversDdlBefore(LogOffset offset) {
        if (settled) {
            return super.coversDdlBefore(offset);
        }
        boolean lastHasCommitted =
                offset.byGtid()
                        && !offset.ahead()
                        && !offset.gtids().isEmpty()
                        && executed.containsAll(offset.gtids());
        return !position().file().equals(offset.position().file())
                || (orderedCommits && lastHasCommitted);
    }

    @Override
    public void observe(Transaction transaction) {
        if (orderedCommits && isBefore(transaction) && isInLastFile(transaction)) {
            highestLastCommitted = Math.max(highestLastCommitted, transaction.lastCommitted());
        }
    }

    @Override
    public boolean covers(Transaction transaction) {
        Gtid gtid = transaction.gtid();
        if (gtid != null && executed.contains(gtid)) {
            return true;
        }
        if (settled || !isBefore(transaction)) {
            return isBefore(transaction);
        }
        if (isInLastFile(transaction)) {
            return transaction.sequenceNumber() > 0
                    && transaction.sequenceNumber() < highestLastCommitted;
        }
        // An XA COMMIT of an earlier file is over once any commit of the last file has begun.
        return transaction.outcome() != Transaction.Outcome.XA_COMMITTED
                || highestLastCommitted > 0;
    }

    @Override
    String firstFileInDoubt(ServerBinlog log) throws IOException {
        return settled ? position().file() : fileBefore(position().file(), log);
    }

    private boolean isInLastFile(Transaction transaction) {
        return transaction.start().file().equals(position().file());
    }
}

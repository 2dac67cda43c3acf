package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.RetryableException;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.DumpException;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.Hosting;
import io.github.flinkbinlog.transport.LogFile;
import io.github.flinkbinlog.transport.LogGapException;
import io.github.flinkbinlog.transport.ReplicationRole;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.List;

/** Decides whether a server's log continues an offset, and whether by position or by GTID. */
final class ResumeValidator {
    private static final Message START_AGAIN =
            Message.of(
                    " Point ",
                    Term.HOSTS,
                    " at a server that has them, or start again without state, with a new snapshot.");

    private static final String NEEDS_GTIDS =
            " Going on from another server needs GTIDs: gtid_mode=ON on every candidate.";

    private final ServerBinlog log;
    private final Server server;

    ResumeValidator(ServerBinlog log) {
        this.log = log;
        this.server = log.server();
    }

    /**
     * Returns whether the offset's position holds here; if not, its GTIDs do.
     *
     * @throws IOException if the server is a replica that may still catch up
     */
    boolean check(LogOffset offset, GtidSet emitted) throws IOException {
        LogIdentity identity = LogIdentity.parse(offset.server());
        boolean sameServer = identity.names(server);
        List<LogFile> files = server.files();
        // A server may come back under another host name, so an equal server id is enough. It is
        // not for Galera nodes, which can have the same event at the same position and differ after
        // it.
        boolean mayBeSameLog = sameServer || (identity.sharesIdWith(server) && !hasClusterGtids());
        if (mayBeSameLog && holdsPosition(offset, files)) {
            UnloggedReplication.requireNoneSince(server, identity, offset);
            return true;
        }
        String oldest = files.get(0).name();
        boolean purged = FilePosition.compareFiles(offset.position().file(), oldest) < 0;
        if (!offset.byGtid()) {
            throw sameServer && purged
                    ? purged("the offset " + offset.position(), oldest)
                    : anotherLog(offset, sameServer ? "" : NEEDS_GTIDS);
        }
        if (!sameServer) {
            requirePortableGtids(offset);
        }
        GtidSet before = server.purgedGtids();
        GtidSet gone = before.subtract(offset.gtids());
        if (!gone.isEmpty()) {
            throw purged("transactions that are still to be read (" + gone + ")", oldest);
        }
        requireEmitted(emitted);
        if (identity.sharesIdWith(server)
                && !before.containsAll(offset.gtids())
                && !hasReceived(identity, offset.gtids())) {
            // The server has our GTIDs, but not where we read them, so it has reused their numbers.
            throw anotherLog(offset, "");
        }
        UnloggedReplication.requireNoneAfter(server, offset.gtids());
        return false;
    }

    /** Whether a server with the same id got the transactions from the server that was read. */
    private boolean hasReceived(LogIdentity read, GtidSet gtids) throws IOException {
        return server.isMariaDb()
                && !read.server().equals(server.identity())
                && (hasClusterGtids() || hasApplied(gtids));
    }

    private boolean hasApplied(GtidSet gtids) throws IOException {
        return GtidHistory.of(GtidHistory.applied(server)).missing(gtids).isEmpty();
    }

    private boolean hasClusterGtids() throws IOException {
        return server.isGaleraNode() && ReplicationRole.of(server).hasPortableGtids();
    }

    /** Without wsrep_gtid_mode, each of MariaDB's Galera nodes numbers transactions for itself. */
    private void requirePortableGtids(LogOffset offset) throws IOException {
        if (server.isMariaDb()
                && server.isGaleraNode()
                && !hasClusterGtids()
                && !hasApplied(offset.gtids())) {
            throw anotherLog(
                    offset,
                    " Going on from another Galera node needs wsrep_gtid_mode=ON and one wsrep_gtid_domain_id on every node.");
        }
    }

    /** Checks that the server has all that a snapshot saw on another one. */
    void checkSnapshot(LogOffset snapshot) throws IOException {
        if (snapshot.server().equals(log.identity())) {
            return;
        }
        if (!snapshot.byGtid()) {
            throw anotherLog(snapshot, NEEDS_GTIDS);
        }
        requireEmitted(snapshot.gtids());
    }

    boolean holdsPosition(LogOffset offset, List<LogFile> files) throws IOException {
        FilePosition position = offset.position();
        if (files.stream()
                .noneMatch(
                        file ->
                                file.name().equals(position.file())
                                        && file.size() >= position.position())) {
            return false;
        }
        EventFingerprint priorEvent = offset.priorEvent();
        if (priorEvent == null) {
            return true;
        }
        try (EventStream events =
                server.dump(new FilePosition(position.file(), priorEvent.position()), false)) {
            return priorEvent.opens(events, position.file());
        } catch (DumpException e) {
            // The anchor may be from before a change of gtid_mode, and what follows it from after.
            return e.reason() == DumpException.Reason.GTID_MODE;
        }
    }

    private void requireEmitted(GtidSet emitted) throws IOException {
        if (!emitted.isEmpty() && emitted.isMariaDb() != server.isMariaDb()) {
            throw new BinlogException(
                    Message.of(
                            "The server at ",
                            server.address(),
                            " does not write GTIDs such as ",
                            emitted,
                            ".",
                            START_AGAIN));
        }
        GtidHistory history = GtidHistory.of(server);
        GtidSet missing = history.missing(emitted);
        if (missing.isEmpty()) {
            return;
        }
        String lack =
                "The server at "
                        + server.address()
                        + " lacks transactions whose rows were already emitted: "
                        + missing
                        + ".";
        if (hasDiverged(history, missing)) {
            throw gap(
                    Message.of(
                            lack, " It has diverged, and has others in their place.", START_AGAIN));
        }
        if (mayCatchUp()) {
            throw new RetryableException(
                    Message.of(
                            lack,
                            " It is a replica or a cluster member, and may catch up. If not:",
                            START_AGAIN),
                    // One that takes writes may have been promoted.
                    ReplicationRole.of(server).readOnly() ? null : gap(Message.of(lack)));
        }
        throw gap(Message.of(lack, START_AGAIN));
    }

    /** Whether MariaDB follows no source, and has used the missing sequence numbers itself. */
    private boolean hasDiverged(GtidHistory history, GtidSet missing) throws IOException {
        return server.isMariaDb()
                && history.latest().containsAll(missing)
                && !server.isReplica()
                && !server.isGaleraNode();
    }

    private boolean mayCatchUp() throws IOException {
        if (server.isGroupMember() || server.isGaleraNode()) {
            return true;
        }
        if (server.isMariaDb()) {
            // With our grants, a stopped replica cannot be told from a promoted one.
            String applied = server.variable("gtid_slave_pos");
            return applied != null && !applied.isEmpty();
        }
        return server.isReplica();
    }

    private BinlogException purged(String what, String oldest) {
        return new PurgedException(
                Message.of(
                        "The server at "
                                + server.address()
                                + " has purged "
                                + what
                                + "; its oldest binlog is "
                                + oldest
                                + "."),
                Message.of(START_AGAIN, " ", Hosting.of(server.connection()).howToKeepBinlogs()));
    }

    private BinlogException anotherLog(LogOffset offset, String hint) {
        return gap(
                Message.of(
                        "The binlog at ",
                        server.address(),
                        " is not the one that was read up to ",
                        offset,
                        ": this is another server, a restored backup or a reset log. Point ",
                        Term.HOSTS,
                        " at the former server, or start again without state, with a new snapshot.",
                        hint));
    }

    private LogGapException gap(Message message) {
        return new LogGapException(message, server.address());
    }
}

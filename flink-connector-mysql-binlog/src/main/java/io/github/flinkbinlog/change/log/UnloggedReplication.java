package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.UnloggedReplicationException;
import java.io.IOException;

/**
 * Finds the traces of transactions that a server applied as a replica and left out of its binlog.
 * The traces remain when replication has stopped again.
 */
final class UnloggedReplication {
    private UnloggedReplication() {}

    /** Refuses a server that has applied unlogged transactions since one of its own offsets. */
    static void requireNoneSince(Server server, LogIdentity log, LogOffset offset)
            throws IOException {
        GtidSet appliedBefore = log.applied();
        if (appliedBefore != null) {
            refuse(server, GtidHistory.of(appliedBefore).missing(unloggedByMariaDb(server)));
        } else if (!server.isMariaDb() && !server.logsReplicatedChanges()) {
            requireRead(server, server.purgedGtids(), offset);
        }
    }

    /** MySQL counts an unlogged transaction as purged at once, so no offset comes to include it. */
    static void requireRead(Server mySql, GtidSet purged, LogOffset offset) {
        if (offset.byGtid()) {
            refuse(mySql, purged.subtract(offset.gtids()));
        }
    }

    /** Refuses a MariaDB server whose binlog has a gap after the GTIDs of another server. */
    static void requireNoneAfter(Server server, GtidSet read) throws IOException {
        if (server.isMariaDb() && !server.logsReplicatedChanges()) {
            refuse(server, unloggedByMariaDb(server).subtract(read));
        }
    }

    private static GtidSet unloggedByMariaDb(Server server) throws IOException {
        // A transaction is logged before it counts as applied, so this order finds no false gap.
        GtidSet applied = GtidHistory.applied(server);
        return GtidHistory.logged(server).missing(applied);
    }

    private static void refuse(Server server, GtidSet unlogged) {
        if (!unlogged.isEmpty()) {
            throw new UnloggedReplicationException(
                    Message.of(
                            "The server at ",
                            server.address(),
                            " has applied transactions that are not in its binlog (",
                            unlogged,
                            "). Point ",
                            Term.HOSTS,
                            " at their source, or restart this server with ",
                            server.replicaUpdatesOption(),
                            "=ON and start again without state, with a new snapshot."));
        }
    }
}

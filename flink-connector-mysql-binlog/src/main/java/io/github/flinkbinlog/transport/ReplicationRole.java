package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.TextRow;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * A server's place in its topology at one moment, as far as the connector's grants show it.
 *
 * @param replicating whether it is connected to a source and applies that source's changes
 * @param inCluster whether it is in the majority of a Galera cluster or a replication group
 * @param hasPortableGtids whether its GTIDs name the same transactions on other servers
 */
@Internal
public record ReplicationRole(
        boolean readOnly, boolean replicating, boolean inCluster, boolean hasPortableGtids) {

    public static ReplicationRole of(Server server) throws IOException {
        Map<String, String> variables =
                server.variables("read_only", "gtid_mode", "wsrep_gtid_mode");
        boolean galera = server.isGaleraNode();
        return new ReplicationRole(
                !"OFF".equals(variables.get("read_only")),
                isReplicating(server),
                galera ? hasStatus(server, "wsrep_ready", "ON") : isInGroupMajority(server),
                server.isMariaDb()
                        ? !galera || "ON".equals(variables.get("wsrep_gtid_mode"))
                        : "ON".equals(variables.get("gtid_mode")));
    }

    /** Whether changes that are made on other servers reach this one. */
    public boolean receivesChanges() {
        return replicating || inCluster;
    }

    /** Whether it takes writes and follows no other server. */
    public boolean isPrimary() {
        return !readOnly && !replicating;
    }

    private static boolean isReplicating(Server server) throws IOException {
        if (server.isMariaDb()) {
            return hasStatus(server, "Slave_running", "ON");
        }
        // The columns were renamed in MySQL 8.0.22, and have kept their places.
        int receiverRunning = 10;
        int applierRunning = 11;
        return server.replicaStatus().stream()
                .anyMatch(
                        row ->
                                "Yes".equals(row.string(receiverRunning))
                                        && "Yes".equals(row.string(applierRunning)));
    }

    private static boolean hasStatus(Server server, String name, String value) throws IOException {
        return server.ask("SHOW GLOBAL STATUS LIKE '" + name + "'").stream()
                .anyMatch(row -> value.equals(row.string(1)));
    }

    /** A member that is cut off still lists itself as online, but not most of the others. */
    private static boolean isInGroupMajority(Server server) throws IOException {
        if (!server.isGroupMember()) {
            return false;
        }
        List<TextRow> members;
        try {
            members =
                    server.ask(
                            "SELECT member_state FROM performance_schema.replication_group_members");
        } catch (ServerException notGranted) {
            return false;
        }
        long online = members.stream().filter(row -> "ONLINE".equals(row.string(0))).count();
        return 2 * online > members.size();
    }
}

package io.github.flinkbinlog.source;

import static io.github.flinkbinlog.source.TopologyITCase.follow;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.GaleraCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import org.junit.jupiter.api.Test;

/** A real Galera cluster, whose nodes share one server id. */
class GaleraITCase {
    @Test
    void failsOverByGtidAndRefusesANodeThatLogsOnlyItsOwnWrites() throws Exception {
        try (GaleraCluster cluster = new GaleraCluster()) {
            TestServer first = cluster.addNode();
            TestServer second = cluster.addNode();
            String db = first.newDatabase();
            KeyedTable.PLAIN.create(first, db, 10);
            try (TcpProxy balancer = TcpProxy.to(first.address());
                    Mirror mirror = follow(new Mirror(first, db, "t").hosts(balancer.address()))) {
                second.executeIn(db, "SET wsrep_sync_wait = 7", "UPDATE t SET v = 1");
                mirror.awaitEqualTo(second, db, "t");

                balancer.refuse();
                balancer.cut();
                first.executeIn(db, "UPDATE t SET v = v + 1");
                balancer.redirect(second.address());
                first.executeIn(db, "DELETE FROM t LIMIT 3");
                mirror.awaitEqualTo(first, db, "t");

                balancer.redirect(first.address());
                balancer.cut();
                second.executeIn(db, "UPDATE t SET v = v + 1");
                mirror.awaitEqualTo(second, db, "t");
            }
            TestServer silent = cluster.addNode("--log-slave-updates=OFF", "--wsrep-gtid-mode=OFF");
            try (Mirror mirror = new Mirror(silent, db, "t").start()) {
                assertThat(mirror.awaitFailure()).contains("Galera", "log_slave_updates=ON");
            }
        }
    }
}

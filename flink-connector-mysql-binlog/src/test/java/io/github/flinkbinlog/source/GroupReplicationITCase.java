package io.github.flinkbinlog.source;

import static io.github.flinkbinlog.source.TopologyITCase.awaitGauge;
import static io.github.flinkbinlog.source.TopologyITCase.follow;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.Statement;
import org.junit.jupiter.api.Test;

/** A real replication group of two members. */
class GroupReplicationITCase {
    @Test
    void waitsForAMemberThatLagsAndLeavesOneThatHasLeftTheGroup() throws Exception {
        assumeTrue(
                System.getProperty("mysql.home") != null,
                "Skipped: Group Replication needs -Dmysql.home, a MySQL that has the plugin.");
        try (TestServer primary = member();
                TestServer secondary = member();
                TcpProxy router = TcpProxy.to(primary.address())) {
            join(primary, primary);
            join(secondary, primary);
            String db = primary.newDatabase();
            KeyedTable.PLAIN.create(primary, db, 10);
            secondary.awaitGtids(primary.executedGtids());
            try (Mirror mirror = follow(new Mirror(primary, db, "t").hosts(router.address()))) {
                try (Connection blocker = secondary.connect(db);
                        Statement statement = blocker.createStatement()) {
                    statement.execute("LOCK TABLES t READ");
                    primary.executeIn(db, "UPDATE t SET v = 1");
                    mirror.awaitEqualTo(primary, db, "t");
                    router.redirect(secondary.address());
                    router.cut();
                    awaitGauge(mirror, "lastError", "may catch up");
                }
                primary.executeIn(db, "UPDATE t SET v = 2");
                mirror.awaitEqualTo(primary, db, "t");

                secondary.execute("STOP GROUP_REPLICATION");
                router.redirect(primary.address());
                primary.executeIn(db, "UPDATE t SET v = 3");
                mirror.awaitEqualTo(primary, db, "t");
            }
        }
    }

    /** With the MYSQL stack, members talk over their own ports, which are on loopback. */
    private static TestServer member() {
        return TestServer.start(
                Flavor.MYSQL_80,
                "--performance-schema=ON",
                "--report-host=127.0.0.1",
                "--plugin-load-add=group_replication.so",
                "--group-replication-start-on-boot=OFF",
                "--group-replication-communication-stack=MYSQL",
                "--group-replication-recovery-get-public-key=ON",
                "--group-replication-group-name=aaaaaaaa-bbbb-cccc-dddd-eeeeeeeeeeee");
    }

    private static void join(TestServer member, TestServer seed) {
        member.execute(
                "SET GLOBAL group_replication_local_address = '" + member.address() + "'",
                "SET GLOBAL group_replication_group_seeds = '" + seed.address() + "'",
                "SET GLOBAL group_replication_bootstrap_group = " + member.equals(seed),
                "CHANGE REPLICATION SOURCE TO SOURCE_USER = 'root' FOR CHANNEL 'group_replication_recovery'",
                "START GROUP_REPLICATION");
        String state =
                "SELECT member_state FROM performance_schema.replication_group_members WHERE member_id = @@server_uuid";
        Await.until(member + " is online", () -> member.queryValue(state).equals("ONLINE"));
        Await.until(
                seed + " takes writes", () -> seed.queryValue("SELECT @@read_only").equals("0"));
    }
}

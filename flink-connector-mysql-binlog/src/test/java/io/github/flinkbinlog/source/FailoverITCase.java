package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.CapturedLog;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A job follows its data from one server to the next with no restart, or says why it cannot. */
class FailoverITCase {
    private static final int ROWS = 40_000;

    @TempDir Path savepoints;

    @EveryFlavor
    void goesOnFromAPromotedReplicaInMidSnapshotAndInMidTransaction(Flavor flavor)
            throws Exception {
        try (TestServer first = TestServer.start(flavor);
                TestServer second = TestServer.start(flavor);
                TestServer third = TestServer.start(flavor, "--binlog-row-event-max-size=512");
                CapturedLog log = new CapturedLog()) {
            second.replicateFrom(first);
            third.replicateFrom(second);
            String db = first.newDatabase();
            KeyedTable.PLAIN.create(first, db, ROWS);
            // The replica's files and positions must not line up with its source's.
            second.execute("FLUSH LOCAL BINARY LOGS");
            try (Mirror mirror =
                    new Mirror(first, db, "t")
                            .hosts(first.address(), second.address(), third.address())
                            .option("scan.incremental.snapshot.chunk.size", 2000)
                            .stallAt(1000)) {
                try (Writers writers =
                        new Writers(
                                first, db, 1, random -> KeyedTable.PLAIN.change(random, ROWS))) {
                    mirror.start().awaitRecords(1000);
                }
                second.awaitGtids(first.executedGtids());
                first.kill();
                second.promote();
                try (Writers writers =
                        new Writers(
                                second, db, 2, random -> KeyedTable.PLAIN.change(random, ROWS))) {
                    mirror.proceed().awaitRecords(ROWS);
                }
                mirror.awaitEqualTo(second, db, "t");

                long inTheUpdate = mirror.records() + 1000;
                mirror.stallAt(inTheUpdate);
                second.executeIn(db, "UPDATE t SET v = v + 1");
                mirror.awaitRecords(inTheUpdate);
                third.awaitGtids(second.executedGtids());
                String savepoint = mirror.pace(5000).stallAt(Long.MAX_VALUE).savepoint(savepoints);
                second.kill();
                third.promote();
                third.executeIn(db, "ALTER TABLE t ADD w INT FIRST", "DELETE FROM t WHERE u < 100");
                mirror.proceed().awaitEqualTo(third, db, "t").close();
                assertThat(log.text()).contains("Failing over to the binlog of " + third.address());

                // The savepoint stands inside the update, which the third server cut into other
                // events.
                third.executeIn(db, "DELETE FROM t WHERE u < 200");
                mirror.restore(savepoint, 1).awaitEqualTo(third, db, "t");
            }
        }
    }

    @EveryFlavor
    void waitsForAReplicaThatIsBehindAndRefusesOneThatCannotCatchUp(Flavor flavor)
            throws Exception {
        try (TestServer source = TestServer.start(flavor);
                TestServer replica = TestServer.start(flavor);
                TcpProxy proxy = TcpProxy.to(source.address())) {
            replica.replicateFrom(source);
            String db = source.newDatabase();
            KeyedTable.PLAIN.create(source, db, 10);
            replica.awaitGtids(source.executedGtids());
            replica.pauseReplication();
            try (Mirror mirror =
                    new Mirror(source, db, "t").hosts(proxy.address()).start().awaitRecords(10)) {
                source.executeIn(db, "UPDATE t SET v = 1");
                String savepoint = mirror.awaitEqualTo(source, db, "t").savepoint(savepoints);
                String last = source.executedGtids().replaceAll(":.*-", ":");

                // Another server behind the same address.
                proxy.redirect(replica.address());
                proxy.cut();
                Await.until(
                        "the job has tried the replica",
                        () ->
                                FlinkCluster.gauges(mirror.job(), "lastError")
                                        .toString()
                                        .contains(last));
                source.executeIn(db, "UPDATE t SET v = 2");
                replica.resumeReplication();
                mirror.awaitEqualTo(source, db, "t");

                replica.execute("FLUSH LOCAL BINARY LOGS");
                source.executeIn(db, "UPDATE t SET v = 3");
                String later = mirror.awaitEqualTo(source, db, "t").stop(savepoints);
                Await.until(
                        "the old file is purged",
                        () -> {
                            replica.execute(
                                    "PURGE BINARY LOGS TO '" + replica.endPosition().file() + "'");
                            return replica.query("SHOW BINARY LOGS").size() == 1;
                        });
                assertThat(mirror.restore(savepoint, 1).awaitFailure())
                        .contains("has purged transactions that are still to be read");

                replica.promote();
                replica.resetBinlog();
                replica.execute(flavor.isMariaDb() ? "SET GLOBAL gtid_slave_pos = ''" : "DO 0");
                assertThat(mirror.option("connect.max-retries", 1).restore(later, 1).awaitFailure())
                        .contains("lacks transactions whose rows were already emitted");
            }
        }
    }

    @Test
    void gtidsThatWereSetAsPurgedCountAsRead() throws Exception {
        String seeded = "11111111-2222-3333-4444-555555555555";
        try (TestServer source = TestServer.start(Flavor.MYSQL_80);
                TestServer replica = TestServer.start(Flavor.MYSQL_80)) {
            for (TestServer server : List.of(source, replica)) {
                server.execute("SET GLOBAL gtid_purged = '" + seeded + ":1-500'");
            }
            replica.replicateFrom(source);
            String db = source.newDatabase();
            KeyedTable.PLAIN.create(source, db, 10);
            try (Mirror early =
                            new Mirror(source, db, "t")
                                    .option("scan.startup.mode", "specific-offset")
                                    .option(
                                            "scan.startup.specific-offset.gtid-set",
                                            seeded + ":1-100")
                                    .start();
                    Mirror mirror =
                            new Mirror(source, db, "t")
                                    .hosts(source.address(), replica.address())
                                    .start()) {
                assertThat(early.awaitFailure()).contains(seeded + ":101-500", "purged");
                mirror.awaitRecords(10);
                replica.awaitGtids(source.executedGtids());
                source.kill();
                replica.executeIn(db, "UPDATE t SET v = 1");
                mirror.awaitEqualTo(replica, db, "t");
            }
        }
    }

    @Test
    void aMariaDbReplicaThatWentItsOwnWayIsRefusedThoughItsNumbersAreHigher() throws Exception {
        try (TestServer source = TestServer.start(Flavor.MARIADB);
                TestServer replica = TestServer.start(Flavor.MARIADB)) {
            replica.replicateFrom(source);
            String db = source.newDatabase();
            KeyedTable.PLAIN.create(source, db, 10);
            replica.awaitGtids(source.executedGtids());
            replica.promote();
            source.executeIn(db, "UPDATE t SET v = 1");
            replica.executeIn(db, "UPDATE t SET v = 2", "UPDATE t SET v = 3");
            try (Mirror mirror =
                    new Mirror(source, db, "t").option("connect.max-retries", 1).start()) {
                String savepoint = mirror.awaitRecords(10).stop(savepoints);
                assertThat(mirror.hosts(replica.address()).restore(savepoint, 1).awaitFailure())
                        .contains("lacks transactions", source.executedGtids());
            }
        }
    }

    @Test
    void aResetLogIsNeverReadAtTheOldPosition() throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_57)) {
            String db = server.newDatabase();
            KeyedTable.PLAIN.create(server, db, 10);
            try (Mirror mirror = new Mirror(server, db, "t").start().awaitRecords(10)) {
                server.executeIn(db, "UPDATE t SET v = 1");
                String savepoint = mirror.awaitEqualTo(server, db, "t").stop(savepoints);
                server.resetBinlog();
                for (int i = 2; i < 20; i++) {
                    server.executeIn(db, "UPDATE t SET v = " + i);
                }
                assertThat(mirror.restore(savepoint, 1).awaitFailure())
                        .contains("a restored backup or a reset log");
            }
        }
    }

    @Test
    void gtidModeMayChangeWhileTheJobRunsOrIsStopped() throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80)) {
            String db = server.newDatabase();
            KeyedTable.PLAIN.create(server, db, 10);
            try (Mirror mirror = new Mirror(server, db, "t").start().awaitRecords(10)) {
                switchModes(server, db, "ON_PERMISSIVE", "OFF_PERMISSIVE");
                mirror.awaitEqualTo(server, db, "t");
                switchModes(server, db, "OFF");
                String savepoint = mirror.awaitEqualTo(server, db, "t").stop(savepoints);
                switchModes(server, db, "OFF_PERMISSIVE", "ON_PERMISSIVE", "ON");
                assertThat(mirror.restore(savepoint, 1).awaitFailure()).contains("ON_PERMISSIVE");
                switchModes(server, db, "ON_PERMISSIVE");
                mirror.restore(savepoint, 1).awaitEqualTo(server, db, "t");
            }
        }
    }

    private static void switchModes(TestServer server, String db, String... modes) {
        for (String mode : modes) {
            server.executeIn(db, "SET GLOBAL gtid_mode = " + mode, "UPDATE t SET v = v + 1");
        }
    }
}

package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Repairs that meet writers, failures, savepoints and gaps in the log. */
class RepairRecoveryITCase {
    private static final String CHUNK_SIZE = "scan.incremental.snapshot.chunk.size";
    private static final String RATE_LIMIT = "scan.rate-limit.rows-per-second";
    private static final KeyedTable OTHER = KeyedTable.PLAIN.named("other", "");

    @TempDir private Path savepoints;

    private static Mirror mirror(TestServer server, String database, String tables) {
        return new Mirror(server, database, tables).repairing(true);
    }

    private static long gauge(Mirror mirror, String name) {
        return FlinkCluster.gauges(mirror.job(), name).stream()
                .mapToLong(value -> ((Number) value).longValue())
                .sum();
    }

    private static void purge(TestServer server) {
        Await.until(
                "the binlog is purged",
                () -> {
                    server.execute("FLUSH BINARY LOGS");
                    server.execute("PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
                    return server.binlogFiles().size() == 1;
                });
    }

    @ParameterizedTest
    @CsvSource({"MYSQL_80, rocksdb", "MYSQL_57, hashmap"})
    void survivesCrashesAndRescalingInMidRepair(Flavor flavor, String backend) throws Exception {
        int rows = 1500;
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        KeyedTable child =
                KeyedTable.of(
                        "child",
                        "k INT PRIMARY KEY, FOREIGN KEY (k) REFERENCES t (k) ON DELETE CASCADE",
                        "#");
        KeyedTable text = KeyedTable.of("text", "k VARCHAR(40) PRIMARY KEY", "SHA1(#)");
        List.of(KeyedTable.PLAIN, child, text)
                .forEach(table -> table.create(server, database, rows));
        Function<Random, String> changes =
                random ->
                        switch (random.nextInt(40)) {
                            case 0 -> "SET binlog_format = STATEMENT";
                            case 1 -> "SET binlog_row_image = MINIMAL";
                            case 2, 3, 4, 5, 6, 7 ->
                                    "SET binlog_format = ROW, binlog_row_image = FULL";
                            case 8 -> "DELETE FROM t WHERE k = " + random.nextInt(2 * rows);
                            case 9, 10, 11, 12 ->
                                    "UPDATE child SET v = v + 1 WHERE k = "
                                            + random.nextInt(2 * rows);
                            default -> text.change(random, rows);
                        };
        try (Mirror mirror =
                mirror(server, database, "t|child|text")
                        .option(CHUNK_SIZE, 300)
                        .flink("state.backend.type", backend)
                        .withRestarts()) {
            try (Writers writers = new Writers(server, database, 7, changes)) {
                mirror.start().awaitCheckpointed(3 * rows - 200);
                for (int parallelism : new int[] {3, 1}) {
                    server.executeIn(
                            database, "SET binlog_format = STATEMENT", "UPDATE t SET v = v + 1");
                    mirror.pace(4000).awaitCheckpointed(mirror.records() + 300).crash();
                    mirror.awaitRecords(mirror.records() + 300);
                    Await.until("a repair is under way", () -> gauge(mirror, "rereadsPending") > 0);
                    mirror.restore(mirror.stop(savepoints), parallelism)
                            .proceed()
                            .awaitRecords(mirror.records() + 300);
                }
            }
            mirror.awaitEqualTo(server, database, "t", "child", "text");
        }
    }

    @Test
    void otherTablesFlowAndCheckpointsCompleteDuringAComparison() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, 6000);
        OTHER.create(server, database, 1);
        try (Mirror mirror =
                mirror(server, database, "t|other")
                        .option(CHUNK_SIZE, 200)
                        .flink("parallelism.default", 1)
                        .start()) {
            String savepoint = mirror.awaitRecords(6001).stop(savepoints);
            server.executeIn(database, "SET binlog_format = STATEMENT", "UPDATE t SET v = 1");
            mirror.option(RATE_LIMIT, 200).restore(savepoint, 1).awaitCheckpointed(6100);
            server.executeIn(database, "UPDATE other SET v = 5");
            Await.until(
                    "the other table's change arrives",
                    () -> mirror.rows().containsKey("other 0 5"));
            assertThat(gauge(mirror, "rereadsPending")).isOne();

            savepoint = mirror.stop(savepoints);
            assertThat(
                            mirror.repairing(false)
                                    .option(RATE_LIMIT, null)
                                    .flink("execution.state-recovery.ignore-unclaimed-state", true)
                                    .restore(savepoint, 1)
                                    .awaitFailure())
                    .contains("in the middle of a repair");
            mirror.repairing(true)
                    .restore(savepoint, 2)
                    .awaitEqualTo(server, database, "t", "other");
            assertThat(mirror.records()).isEqualTo(6001 + 2 * 6001);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"hashmap", "rocksdb"})
    void aLongSweepLetsASavepointPassAndGoesOnFromIt(String backend) throws Exception {
        int rows = 10_000;
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, rows);
        try (Mirror mirror =
                mirror(server, database, "t")
                        .flink("state.backend.type", backend)
                        .flink("parallelism.default", 1)
                        .start()) {
            server.executeIn(database, "DELETE FROM t WHERE u = 0");
            mirror.awaitEqualTo(server, database, "t").pace(300);
            server.executeIn(database, "TRUNCATE t", "INSERT INTO t VALUES (2, 2, 9)");
            String savepoint = mirror.awaitRecords(rows + 100).stop(savepoints);
            assertThat(mirror.rows()).hasSizeGreaterThan(100);
            mirror.proceed().restore(savepoint, 3).awaitEqualTo(server, database, "t");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL_80", "MARIADB"})
    void goesOnPastEachGapInTheLog(Flavor flavor) throws Exception {
        try (TestServer server = TestServer.start(flavor);
                Mirror mirror = mirror(server, "shop", "t|other|later").option(CHUNK_SIZE, 100)) {
            server.execute("CREATE DATABASE shop");
            KeyedTable.PLAIN.create(server, "shop", 500);
            OTHER.create(server, "shop", 5);

            // A purge in the middle of the first snapshot.
            String savepoint =
                    mirror.option(RATE_LIMIT, 100).start().awaitCheckpointed(20).stop(savepoints);
            server.executeIn("shop", "DELETE FROM t WHERE u % 10 = 0", "DROP TABLE other");
            KeyedTable.PLAIN.named("later", "").create(server, "shop", 5);
            purge(server);
            mirror.option(RATE_LIMIT, null)
                    .restore(savepoint, 2)
                    .awaitEqualTo(server, "shop", "t", "later");

            // A reset.
            savepoint = mirror.stop(savepoints);
            long records = mirror.records();
            server.executeIn("shop", "UPDATE t SET v = 1 WHERE u = 2");
            server.resetBinlog();
            mirror.restore(savepoint, 1).awaitEqualTo(server, "shop", "t", "later");
            assertThat(mirror.records()).isEqualTo(records + 2);

            if (!flavor.isMariaDb()) {
                // MySQL allows a reset under a running dump.
                server.executeIn("shop", "SET sql_log_bin = 0", "UPDATE t SET v = 1 WHERE u = 4");
                server.resetBinlog();
                server.executeIn("shop", "UPDATE t SET v = 1 WHERE u = 6");
                mirror.awaitEqualTo(server, "shop", "t", "later");
            }

            // Rows that cannot be rolled back overflow the cache, and MySQL logs half an event.
            savepoint = mirror.stop(savepoints);
            server.executeIn(
                    "shop",
                    "ALTER TABLE t ENGINE = MyISAM",
                    "SET GLOBAL binlog_stmt_cache_size = 4096, GLOBAL max_binlog_stmt_cache_size = 4096");
            assertThatThrownBy(() -> server.executeIn("shop", "UPDATE t SET v = 2"))
                    .hasStackTraceContaining("max_binlog_stmt_cache_size");
            server.execute("FLUSH BINARY LOGS");
            mirror.restore(savepoint, 1).awaitEqualTo(server, "shop", "t", "later");
        }
    }

    @Test
    void goesOnFromAPromotedServerThatLacksEmittedTransactions() throws Exception {
        try (TestServer primary = TestServer.start(Flavor.MYSQL_80);
                TestServer replica = TestServer.start(Flavor.MYSQL_80);
                Mirror mirror =
                        mirror(primary, "shop", "t").hosts(primary.address(), replica.address())) {
            replica.replicateFrom(primary);
            primary.execute("CREATE DATABASE shop");
            KeyedTable.PLAIN.create(primary, "shop", 50);
            replica.awaitGtids(primary.executedGtids());
            replica.pauseReplication();
            mirror.start().awaitRecords(50);
            primary.executeIn("shop", "DELETE FROM t WHERE u < 10");
            mirror.awaitEqualTo(primary, "shop", "t");

            primary.kill();
            replica.promote();
            replica.executeIn("shop", "UPDATE t SET v = 1 WHERE u = 20");
            mirror.awaitEqualTo(replica, "shop", "t");
            assertThat(mirror.records()).isEqualTo(50 + 5 + 5 + 2);
        }
    }

    /** The two halves of the snapshot each show a row with the declared key 0. */
    @Test
    void aDeclaredKeyMayPassToAnotherRowDuringTheSnapshot() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, 2000);
        try (Mirror mirror = mirror(server, database, "t").option(RATE_LIMIT, 50).start()) {
            String savepoint = mirror.awaitRecords(1).stop(savepoints);
            server.executeIn(
                    database,
                    "UPDATE t SET u = 1 WHERE k = 0",
                    "UPDATE t SET u = 0 WHERE k = 3998");
            mirror.option(RATE_LIMIT, null)
                    .restore(savepoint, 1)
                    .awaitEqualTo(server, database, "t");
        }
    }

    /** After the restore, the row that one shard has lost is cleared from the sinks. */
    @Test
    void anInterruptedSnapshotKeepsARowWhoseKeyAnotherShardHasLost() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, 2000);
        OTHER.create(server, database, 2000);
        try (Mirror mirror = mirror(server, database, "t|other").option(RATE_LIMIT, 50).start()) {
            String savepoint = mirror.awaitRecords(1).stop(savepoints);
            server.executeIn(
                    database,
                    "DELETE FROM other WHERE k = 3998",
                    "INSERT INTO other VALUES (3998, 3998, 1)",
                    "DELETE FROM t WHERE k = 3998");
            mirror.option(RATE_LIMIT, null).restore(savepoint, 1);
            Await.until("the snapshot is complete", () -> mirror.rows().size() >= 3998);
            server.executeIn(database, "UPDATE t SET v = 1 WHERE k = 0");
            mirror.awaitEqualTo(server, database, "t", "other");
        }
    }

    @Test
    void repairCannotBeTurnedOnByARestore() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, 5);
        try (Mirror mirror = new Mirror(server, database, "t").start()) {
            String savepoint = mirror.awaitRecords(5).stop(savepoints);
            assertThat(mirror.repairing(true).restore(savepoint, 2).awaitFailure())
                    .contains("stored without 'scan.unlogged-changes' = 'repair'");
        }
    }

    @Test
    void aJobThatFlinkChoosesToRunInBatchModeIsRefused() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = server.newDatabase();
        KeyedTable.PLAIN.create(server, database, 5);
        try (Mirror mirror =
                mirror(server, database, "t")
                        .option("scan.bounded.mode", "latest-offset")
                        .flink("execution.runtime-mode", "automatic")
                        .start()) {
            assertThat(mirror.awaitFailure()).contains("Flink runs this job in batch mode");
            assertThat(mirror.records()).isZero();
        }
    }
}

package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Repairs of shards that have the same table name, each on the server of its own channel. */
class RepairChannelsITCase {
    private static final int ROWS = 1000;

    @TempDir private Path savepoints;
    private List<TestServer> shards;
    private String database;

    /** Gives each server a table with keys of its own, and returns a mirror of them all. */
    private Mirror mirrorOf(String engine, TestServer... servers) {
        shards = List.of(servers);
        database = servers[0].newDatabase() + "_shard";
        Mirror mirror = new Mirror(servers[0], database, "t").repairing(true);
        StringJoiner channels = new StringJoiner(";");
        for (int i = 0; i < servers.length; i++) {
            servers[i].execute("CREATE DATABASE " + database);
            servers[i].executeIn(
                    database,
                    "CREATE TABLE t (u BIGINT PRIMARY KEY, v BIGINT NOT NULL) ENGINE = " + engine,
                    "INSERT INTO t SELECT n + %d, 0 FROM %s s"
                            .formatted(i * ROWS, KeyedTable.numbers(ROWS)));
            channels.add("c" + i);
            mirror.option("channels.c" + i + ".hostname", servers[i].host())
                    .option("channels.c" + i + ".port", servers[i].port());
        }
        return mirror.option("channels", channels);
    }

    private Map<String, Integer> rowsOfAllShards() {
        Map<String, Integer> rows = new HashMap<>();
        shards.forEach(shard -> rows.putAll(Mirror.select(shard, database, List.of("t"))));
        return rows;
    }

    private void runAsStatement(TestServer shard, String sql) {
        shard.executeIn(database, "SET binlog_format = STATEMENT", sql);
    }

    private static long finishedComparisons(Mirror mirror) {
        return FlinkCluster.gauges(mirror.job(), "rereadsFinished").stream()
                .mapToLong(count -> (Long) count)
                .sum();
    }

    @Test
    void eachChannelRepairsOnlyItsOwnRowsThroughRescalingAndACrash() throws Exception {
        TestServer mySql = TestServer.shared(Flavor.MYSQL_80);
        TestServer mariaDb = TestServer.shared(Flavor.MARIADB);
        try (Mirror mirror =
                mirrorOf("InnoDB", mySql, mariaDb)
                        .option("scan.incremental.snapshot.chunk.size", 200)
                        .flink("state.backend.type", "rocksdb")
                        .withRestarts()) {
            String savepoint = mirror.start().awaitEqualTo(rowsOfAllShards()).stop(savepoints);
            for (TestServer shard : shards) {
                runAsStatement(shard, "UPDATE t SET v = 1 WHERE u % 2 = 0");
                runAsStatement(shard, "DELETE FROM t WHERE u % 10 = 1");
            }

            // The rate limit keeps both comparisons going until the savepoint.
            mirror.option("scan.rate-limit.rows-per-second", 100).restore(savepoint, 3);
            savepoint = mirror.awaitRecords(2 * ROWS + 100).stop(savepoints);
            long records = mirror.records();
            assertThat(records).isLessThan(3 * ROWS);

            // The slow sink leaves records in flight, which unaligned checkpoints store.
            mirror.option("scan.rate-limit.rows-per-second", null)
                    .flink("execution.checkpointing.unaligned.enabled", true)
                    .pace(300)
                    .restore(savepoint, 2)
                    .awaitCheckpointed(records + 100)
                    .crash();
            mirror.proceed().awaitEqualTo(rowsOfAllShards());
            int changed = 2 * (ROWS + ROWS / 10);
            assertThat(mirror.records()).isEqualTo(2 * ROWS + changed);

            mariaDb.executeIn(database, "TRUNCATE t");
            mirror.awaitEqualTo(rowsOfAllShards());
            assertThat(mirror.records()).isEqualTo(2 * ROWS + changed + ROWS - ROWS / 10);
        }
    }

    /** The servers are not shared, because an incident stops every later reader of their logs. */
    @Test
    void anIncidentHasItsChannelCompared() throws Exception {
        try (TestServer mySql = TestServer.start(Flavor.MYSQL_80);
                TestServer mariaDb = TestServer.start(Flavor.MARIADB);
                Mirror mirror = mirrorOf("MyISAM", mySql, mariaDb).start()) {
            mirror.awaitEqualTo(rowsOfAllShards());
            for (TestServer shard : shards) {
                // Only the stream can bring this change, so the snapshot is over once it is there.
                shard.executeIn(database, "UPDATE t SET v = 1 LIMIT 1");
                long records = mirror.awaitEqualTo(rowsOfAllShards()).records();
                long comparisons = finishedComparisons(mirror);

                long unlogged = causeIncident(shard);
                mirror.awaitEqualTo(rowsOfAllShards());
                Await.until("the comparison ends", () -> finishedComparisons(mirror) > comparisons);
                shard.executeIn(database, "DELETE FROM t LIMIT 1");
                mirror.awaitEqualTo(rowsOfAllShards());
                assertThat(mirror.records()).isEqualTo(records + unlogged + 1);
            }
            assertThat(finishedComparisons(mirror)).isEqualTo(shards.size());
        }
    }

    /**
     * Overflows the binlog's cache with rows that cannot be rolled back, at which the server calls
     * {@code set_incident}. It has to be an INSERT: after such an UPDATE, MySQL 8.0 leaves half an
     * event in its binlog. Returns how many rows the failed statement has inserted.
     */
    private long causeIncident(TestServer shard) {
        String file = shard.endPosition().file();
        shard.execute(
                "SET GLOBAL binlog_stmt_cache_size = 4096, GLOBAL max_binlog_stmt_cache_size = 4096");
        assertThatThrownBy(() -> shard.executeIn(database, "INSERT INTO t SELECT -1 - u, 2 FROM t"))
                .hasStackTraceContaining("max_binlog_stmt_cache_size");
        assertThat(shard.query("SHOW BINLOG EVENTS IN '" + file + "'"))
                .anyMatch(event -> event.contains("Incident"));
        long inserted =
                Long.parseLong(
                        shard.queryValue("SELECT COUNT(*) FROM " + database + ".t WHERE v = 2"));
        assertThat(inserted).isPositive();
        return inserted;
    }
}

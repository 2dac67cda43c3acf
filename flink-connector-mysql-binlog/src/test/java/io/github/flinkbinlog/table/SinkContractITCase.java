package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedStore;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;
import java.util.Map;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a sink and a checkpoint see: the order of a key's changes, and whole transactions. */
class SinkContractITCase {
    private static final String COLUMNS = "id INT, v INT, PRIMARY KEY (id) NOT ENFORCED";

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String db = server.newDatabase();

    private SqlTable create(String name, int rows, int firstId, int value) {
        server.executeIn(
                db,
                "CREATE TABLE " + name + " (id INT PRIMARY KEY, v INT)",
                "INSERT INTO %s SELECT n + %d, %d FROM %s s"
                        .formatted(name, firstId, value, KeyedTable.numbers(rows)));
        return SqlTable.of(server, db, name, COLUMNS);
    }

    @ParameterizedTest
    @CsvSource({"a, b, 1", "b, a, 2", "b, a, 7"})
    void aUnionKeepsTheOrderOfEachKey(String first, String second, int readers) throws Exception {
        StreamTableEnvironment tables = FlinkCluster.tables(Map.of("parallelism.default", "3"));
        tables.executeSql(create("a", 100, 0, 0).ddl("a"));
        tables.executeSql(create("b", 100, 1000, 0).with("scan.parallelism", readers).ddl("b"));
        String union = "SELECT id, v + 1 FROM %s UNION ALL SELECT id, v + 1 FROM %s";
        String select = union.formatted(db + ".a", db + ".b");
        try (KeyedStore store = new KeyedStore(tables, union.formatted(first, second), 50)) {
            store.awaitEqualTo(server, select);
            for (String table : List.of("a", "b", "a", "b")) {
                server.executeIn(db, "UPDATE " + table + " SET v = v + 1");
            }
            server.executeIn(
                    db, "DELETE FROM a WHERE id % 3 = 0", "DELETE FROM b WHERE id % 3 = 0");
            store.awaitEqualTo(server, select);
        }
    }

    @ParameterizedTest
    @CsvSource({"default, 1, TRUE", "adaptive, 2, v < 100"})
    void aMirrorLosesTheRowsThatLeftWhileItsSnapshotWasInterrupted(
            String scheduler, int parallelism, String condition) throws Exception {
        StreamTableEnvironment tables =
                FlinkCluster.tables(
                        Map.of(
                                "jobmanager.scheduler",
                                scheduler,
                                "parallelism.default",
                                "" + parallelism,
                                "execution.checkpointing.interval",
                                "1 h",
                                "restart-strategy.type",
                                "fixed-delay"));
        tables.executeSql(
                create("t", 6000, 0, 1)
                        .with("scan.incremental.snapshot.chunk.size", 1500)
                        .with("scan.rate-limit.rows-per-second", 1500 / parallelism)
                        .ddl("t"));
        try (KeyedStore store =
                new KeyedStore(tables, "SELECT * FROM t WHERE " + condition, 1000)) {
            store.await("some rows", () -> store.size() > 100);
            FlinkCluster.get().triggerCheckpoint(store.job().getJobID()).get();
            int checkpointed = store.size();
            store.await("rows after the checkpoint", () -> store.size() > checkpointed + 500);
            server.executeIn(
                    db,
                    "DELETE FROM t WHERE id % 10 = 0",
                    "INSERT INTO t SELECT id - 1, 7 FROM t WHERE id % 20 = 1",
                    "UPDATE t SET id = id + 10000 WHERE id % 10 = 2",
                    "UPDATE t SET v = 100 WHERE id % 10 = 3");
            store.crash();
            // The stream waits for a checkpoint of the other reader's rows.
            store.await(
                    "its stream",
                    () -> {
                        FlinkCluster.get().triggerCheckpoint(store.job().getJobID());
                        return FlinkCluster.gauges(store.job(), "connectionState")
                                .contains("STREAMING");
                    });
            store.awaitEqualTo(server, "SELECT * FROM " + db + ".t WHERE " + condition);
        }
    }

    @Test
    void noCheckpointHasMoneyInFlight() throws Exception {
        SqlTable accounts = create("t", 0, 0, 0).from(server.endPosition());
        server.executeIn(
                db,
                "INSERT INTO t SELECT n, 0 FROM " + KeyedTable.numbers(250) + " s",
                "CREATE PROCEDURE transfers() BEGIN DECLARE n INT DEFAULT 0; WHILE n < 1500 DO"
                        + " START TRANSACTION;"
                        + " UPDATE t SET v = v - n WHERE id = n % 250;"
                        + " UPDATE t SET v = v + n WHERE id = n * 7 % 250;"
                        // Every hundredth is as large as the default allows: 1,000 records.
                        + " UPDATE t SET v = v + 1 WHERE n % 100 = 0 AND id < 249;"
                        + " UPDATE t SET v = v - 1 WHERE n % 100 = 0 AND id < 249;"
                        + " COMMIT; SET n = n + 1; END WHILE; END",
                "CALL transfers()");
        StreamTableEnvironment tables =
                FlinkCluster.tables(
                        Map.of(
                                "parallelism.default",
                                "1",
                                "execution.checkpointing.interval",
                                "10 ms"));
        tables.executeSql(accounts.ddl("t"));
        try (KeyedStore store = new KeyedStore(tables, "SELECT * FROM t", 10)) {
            store.awaitEqualTo(server, "SELECT * FROM " + db + ".t");
            assertThat(store.checkpointedSums()).hasSizeGreaterThan(5).containsOnly(0L);
        }
    }
}

package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;
import org.apache.flink.util.CloseableIterator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each cause that {@code 'scan.unlogged-changes' = 'repair'} mends, through SQL. */
class RepairITCase {
    private static final String COLUMNS = "id INT, v INT, w STRING, PRIMARY KEY (id) NOT ENFORCED";
    private static final String SELECT = "SELECT id, v, w FROM t";
    private static final String TABLE =
            "(id INT PRIMARY KEY, v INT, w VARCHAR(20) DEFAULT 'usual')";

    private TestServer server;
    private String database;

    private void use(Flavor flavor, String... setup) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        run(setup);
    }

    private void run(String... statements) {
        server.executeIn(database, statements);
    }

    private SqlTable table(String pattern, String columns) {
        return SqlTable.of(server, database, pattern, columns)
                .with("scan.unlogged-changes", "repair");
    }

    private static String fill(String table, int rows) {
        return "INSERT INTO "
                + table
                + " (id, v) SELECT n, n FROM "
                + KeyedTable.numbers(rows)
                + " s";
    }

    /** Between them, the flavors cover both state backends. */
    private RunningQuery start(SqlTable table) {
        String backend = server.flavor().isMariaDb() ? "rocksdb" : "hashmap";
        return table.start(
                FlinkCluster.tables(Map.of("state.backend.type", backend)), "SELECT * FROM t");
    }

    /** Runs statements, waits for the repair, and returns how many records that took. */
    private int recordsFor(RunningQuery query, String select, String... statements) {
        int before = query.rows().size();
        run(statements);
        return query.awaitEqualTo(server, database, select).rows().size() - before;
    }

    private static long finishedComparisons(RunningQuery query) {
        return FlinkCluster.gauges(query.job(), "rereadsFinished").stream()
                .mapToLong(count -> (Long) count)
                .sum();
    }

    @EveryFlavor
    void statementsThatLogNoRowsCostOnlyTheirDifferences(Flavor flavor) {
        use(
                flavor,
                "CREATE TABLE t "
                        + TABLE
                        + " PARTITION BY RANGE (id) (PARTITION p0 VALUES LESS THAN (20), PARTITION p1 VALUES LESS THAN MAXVALUE)",
                fill("t", 100));
        try (RunningQuery query =
                start(table("t", COLUMNS).with("scan.incremental.snapshot.chunk.size", 40))) {
            query.awaitEqualTo(server, database, SELECT);
            assertThat(recordsFor(query, SELECT, "ALTER TABLE t DROP PARTITION p0")).isEqualTo(20);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "SET binlog_format = STATEMENT",
                                    "UPDATE t SET v = -1 WHERE id >= 95"))
                    .isEqualTo(10);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "ALTER TABLE t DROP w, ADD w VARCHAR(9) DEFAULT 'new'"))
                    .isEqualTo(160);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "CREATE TABLE next LIKE t",
                                    "INSERT INTO next SELECT * FROM t WHERE id > 22",
                                    "RENAME TABLE t TO former, next TO t"))
                    .isEqualTo(3);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "CREATE TABLE _t_gho (id INT PRIMARY KEY, v INT, w VARCHAR(9))",
                                    "ALTER TABLE _t_gho ADD UNIQUE (v)",
                                    "INSERT IGNORE INTO _t_gho SELECT * FROM t",
                                    "RENAME TABLE t TO _t_del, _t_gho TO t"))
                    .isEqualTo(4);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "TRUNCATE t",
                                    "INSERT INTO t VALUES (500, 1, 'a')"))
                    .isEqualTo(74);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "DROP TABLE t",
                                    "CREATE TABLE t " + TABLE,
                                    fill("t", 2)))
                    .isEqualTo(3);
        }
    }

    @EveryFlavor
    void cascadesAreFollowedThroughTablesThatAreNotCaptured(Flavor flavor) {
        use(flavor);
        String other = server.newDatabase();
        String top = other + ".top";
        run(
                "CREATE TABLE " + top + " " + TABLE,
                fill(top, 10),
                "CREATE TABLE middle (id INT PRIMARY KEY, FOREIGN KEY (id) REFERENCES "
                        + top
                        + " (id) ON DELETE CASCADE ON UPDATE CASCADE)",
                "INSERT INTO middle SELECT id FROM " + top,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT, w VARCHAR(9), FOREIGN KEY (v) REFERENCES middle (id) ON DELETE SET NULL ON UPDATE CASCADE)",
                fill("t", 10),
                "CREATE TABLE later (w VARCHAR(9) PRIMARY KEY)",
                "INSERT INTO later VALUES ('a')");
        try (RunningQuery query = start(table("t", COLUMNS))) {
            recordsFor(query, SELECT, "UPDATE t SET w = 'a' WHERE id > 7");
            recordsFor(
                    query,
                    SELECT,
                    "UPDATE " + top + " SET v = 0",
                    "INSERT INTO " + top + " (id) VALUES (77)",
                    "DELETE FROM t WHERE id = 0");
            assertThat(finishedComparisons(query))
                    .as("comparisons for changes that cascade nowhere")
                    .isZero();

            assertThat(recordsFor(query, SELECT, "DELETE FROM " + top + " WHERE id = 1"))
                    .isEqualTo(2);
            assertThat(recordsFor(query, SELECT, "UPDATE " + top + " SET id = 22 WHERE id = 2"))
                    .isEqualTo(2);

            long before = finishedComparisons(query);
            run("ALTER TABLE t ADD FOREIGN KEY (w) REFERENCES later (w) ON DELETE CASCADE");
            Await.until("the new key is known", () -> finishedComparisons(query) > before);
            assertThat(recordsFor(query, SELECT, "DELETE FROM later")).isEqualTo(2);
        }
    }

    @EveryFlavor
    void partialRowImagesAreCompletedWhileTheSnapshotRuns(Flavor flavor) throws Exception {
        use(
                flavor,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT, w TEXT, d INT DEFAULT 7, g INT AS (v + 1) VIRTUAL)",
                fill("t", 300));
        Function<Random, String> changes =
                random -> {
                    int id = random.nextInt(400);
                    return switch (random.nextInt(7)) {
                        case 0 ->
                                "SET binlog_row_image = "
                                        + (random.nextInt(4) == 0 ? "NOBLOB" : "MINIMAL");
                        case 1 -> "INSERT INTO t (id, v) VALUES (" + id + ", 0)";
                        case 2 -> "DELETE FROM t WHERE id = " + id;
                        case 3 -> "UPDATE t SET id = " + random.nextInt(400) + " WHERE id = " + id;
                        case 4 -> "UPDATE t SET w = '" + random.nextLong() + "' WHERE id = " + id;
                        default ->
                                "UPDATE t SET v = v + 1 WHERE id BETWEEN "
                                        + id
                                        + " AND "
                                        + (id + 3);
                    };
                };
        SqlTable table =
                table("t", "id INT, v INT, w STRING, d INT, g INT, PRIMARY KEY (id) NOT ENFORCED")
                        .with("scan.incremental.snapshot.chunk.size", 50);
        StreamTableEnvironment tables = FlinkCluster.tables();
        tables.executeSql(table.ddl("t"));
        Writers writers = new Writers(server, database, 1, changes);
        try (RunningQuery stored = RunningQuery.start(tables, "SELECT id, v, w, d FROM t");
                RunningQuery generated =
                        RunningQuery.start(tables, "SELECT w, g FROM t WHERE d = 7")) {
            try (writers) {
                stored.awaitRows(2000);
                generated.awaitRows(600);
            }
            stored.awaitEqualTo(server, database, "SELECT id, v, w, d FROM t");
            generated.awaitEqualTo(server, database, "SELECT w, g FROM t");
        }
    }

    @Test
    void aJsonDiffWithoutItsDocumentIsReadFromTheTable() {
        use(
                Flavor.MYSQL_80,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT, w JSON)",
                "INSERT INTO t VALUES (1, 1, JSON_OBJECT('a', 1, 'b', REPEAT('x', 200)))");
        try (RunningQuery query = start(table("t", COLUMNS))) {
            query.awaitRows(1);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT,
                                    "SET binlog_row_image = MINIMAL, binlog_row_value_options = PARTIAL_JSON",
                                    "UPDATE t SET w = JSON_SET(w, '$.a', 2)"))
                    .isEqualTo(2);
        }
    }

    @Test
    void whatNoLogShowsIsFoundOnTheSchedule() {
        use(Flavor.MYSQL_80, "CREATE TABLE t " + TABLE, fill("t", 10));
        try (RunningQuery query =
                start(
                        table("t|t2", COLUMNS)
                                .with("scan.repair.interval", "1 s")
                                .with("heartbeat.interval", "200 ms"))) {
            query.awaitRows(10);
            assertThat(
                            recordsFor(
                                    query,
                                    SELECT + " UNION ALL SELECT * FROM t2",
                                    "SET sql_log_bin = 0",
                                    "DELETE FROM t WHERE id = 1",
                                    "UPDATE t SET v = 0 WHERE id = 2",
                                    "CREATE TABLE t2 " + TABLE,
                                    "INSERT INTO t2 (id) VALUES (50)"))
                    .isEqualTo(4);
            assertThat(recordsFor(query, SELECT, "SET sql_log_bin = 0", "DROP TABLE t2"))
                    .isEqualTo(1);

            // By the binlog alone, this table never has a row.
            recordsFor(
                    query,
                    SELECT + " UNION ALL SELECT * FROM t2",
                    "CREATE TABLE t2 " + TABLE,
                    "SET sql_log_bin = 0",
                    "INSERT INTO t2 (id) VALUES (60)");
            assertThat(recordsFor(query, SELECT, "DROP TABLE t2")).isEqualTo(1);
        }
    }

    @Test
    void retractionsEqualTheirRowsInMetadataToo() {
        use(Flavor.MYSQL_80, "CREATE TABLE t " + TABLE, fill("t", 5));
        String columns =
                "id INT, v INT, pos BIGINT METADATA FROM 'position', kind STRING METADATA FROM 'row_kind',"
                        + " ts TIMESTAMP_LTZ(3) METADATA FROM 'commit_ts', WATERMARK FOR ts AS ts, PRIMARY KEY (id) NOT ENFORCED";
        try (RunningQuery query = start(table("t", columns))) {
            query.awaitRows(5);
            run("UPDATE t SET v = 9 WHERE id < 2", "DELETE FROM t WHERE id = 0");
            query.awaitRows(10);
            run("SET binlog_format = STATEMENT", "DELETE FROM t WHERE id = 4");
            assertThat(query.awaitRows(11).fold()).hasSize(3);
            run("TRUNCATE t");
            assertThat(query.awaitRows(14).fold()).isEmpty();
            assertThat(query.rows()).hasSize(14);
        }
    }

    /** The new shard is compared first, so the old one's retraction comes after the new row. */
    @ParameterizedTest
    @ValueSource(strings = {"all", "upsert"})
    void aRowThatMovesToAnotherShardStaysInAKeyedSink(String mode) throws Exception {
        use(
                Flavor.MYSQL_80,
                "CREATE TABLE t1 " + TABLE,
                "CREATE TABLE t2 " + TABLE,
                fill("t1", 4),
                "INSERT INTO t2 (id) VALUES (9)");
        StreamTableEnvironment tables = FlinkCluster.tables();
        tables.executeSql(table("t.", COLUMNS).with("changelog-mode", mode).ddl("t"));
        Map<Object, Object> sink = new HashMap<>();
        try (CloseableIterator<Row> changes =
                tables.toChangelogStream(
                                tables.from("t"),
                                Schema.newBuilder().primaryKey("id").build(),
                                ChangelogMode.upsert())
                        .executeAndCollect()) {
            applyUntil(changes, sink, () -> sink.size() == 5);
            run(
                    "SET binlog_format = STATEMENT",
                    "INSERT INTO t2 SELECT id, 50, w FROM t1 WHERE id = 2");
            applyUntil(changes, sink, () -> Objects.equals(sink.get(2), 50));
            run("TRUNCATE t1");
            applyUntil(
                    changes,
                    sink,
                    () -> !sink.containsKey(0) && !sink.containsKey(1) && !sink.containsKey(3));
            run("UPDATE t2 SET v = 1 WHERE id = 9");
            applyUntil(changes, sink, () -> Objects.equals(sink.get(9), 1) && sink.containsKey(2));
            assertThat(sink).isEqualTo(Map.of(2, 50, 9, 1));
        }
    }

    private static void applyUntil(
            Iterator<Row> changes, Map<Object, Object> sink, BooleanSupplier done) {
        CompletableFuture.runAsync(
                        () -> {
                            while (!done.getAsBoolean()) {
                                Row change = changes.next();
                                if (change.getKind() == RowKind.DELETE) {
                                    sink.remove(change.getField(0));
                                } else {
                                    sink.put(change.getField(0), change.getField(1));
                                }
                            }
                        })
                .orTimeout(1, TimeUnit.MINUTES)
                .join();
    }

    @Test
    void aCatalogRepairsItsTables() {
        use(Flavor.MYSQL_80, "CREATE TABLE t " + TABLE, fill("t", 3));
        StreamTableEnvironment tables = FlinkCluster.tables();
        Map<String, String> options =
                new HashMap<>(
                        table("t", "")
                                .without("connector", "database-name", "table-name")
                                .options());
        options.put("type", "mysql-binlog");
        tables.executeSql("CREATE CATALOG c " + SqlTable.withClause(options));
        try (RunningQuery query =
                RunningQuery.start(tables, "SELECT * FROM c." + database + ".t")) {
            assertThat(recordsFor(query.awaitRows(3), SELECT, "TRUNCATE t")).isEqualTo(3);
        }
    }

    @Test
    void aMigrationMayLogRowsBeforeItAddsARequiredColumn() {
        use(Flavor.MYSQL_80, "CREATE TABLE t " + TABLE, fill("t", 3));
        try (RunningQuery query = start(table("t", COLUMNS.replace("STRING", "STRING NOT NULL")))) {
            recordsFor(
                    query.awaitRows(3),
                    SELECT,
                    "RENAME TABLE t TO former",
                    "CREATE TABLE t (id INT PRIMARY KEY, v INT)",
                    fill("t", 5),
                    "DO SLEEP(0.3)",
                    "ALTER TABLE t ADD w VARCHAR(9) NOT NULL DEFAULT 'new'");
        }
    }

    @EveryFlavor
    void aViewThatTakesTheNameOfATableHasNoRows(Flavor flavor) {
        use(
                flavor,
                "CREATE TABLE t " + TABLE,
                fill("t", 3),
                "CREATE VIEW none AS SELECT 1 AS id, 1 AS v, 'a' AS w");
        try (RunningQuery query = start(table("t", COLUMNS))) {
            assertThat(
                            recordsFor(
                                    query.awaitRows(3),
                                    "SELECT id, v, w FROM former WHERE FALSE",
                                    "RENAME TABLE t TO former, none TO t"))
                    .isEqualTo(3);
        }
    }

    @Test
    void aColumnThatHasGoneForGoodStopsTheJob() {
        use(Flavor.MYSQL_80, "CREATE TABLE t " + TABLE, fill("t", 3));
        try (RunningQuery query = start(table("t", COLUMNS))) {
            recordsFor(query.awaitRows(3), SELECT, "DELETE FROM t WHERE id = 0");
            run("ALTER TABLE t DROP w");
            assertThat(query.awaitFailure()).contains("`w` was dropped or renamed");
            assertThat(query.rows()).hasSize(4);
        }
    }

    @Test
    void aTableThatCannotBeRepairedIsRefusedAtPlanning() {
        use(Flavor.MYSQL_80);
        assertThatThrownBy(table("t", "id INT")::start)
                .hasStackTraceContaining("Declare PRIMARY KEY");
        assertThatThrownBy(table("t", COLUMNS).with("scan.startup.mode", "latest-offset")::start)
                .hasStackTraceContaining("start with a snapshot");
        assertThatThrownBy(table("t", COLUMNS).appendOnly()::start)
                .hasStackTraceContaining("retracts rows");
        assertThatThrownBy(
                        table("t", COLUMNS)
                                        .without("scan.unlogged-changes")
                                        .with("scan.repair.interval", "1 h")
                                ::start)
                .hasStackTraceContaining("needs 'scan.unlogged-changes' = 'repair'");
    }
}

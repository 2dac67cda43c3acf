package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.source.format.row.MetadataColumn;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;

/** The rows that a table gives for a few known changes. */
class ChangelogITCase {
    private static final String CREATE = "CREATE TABLE t (id INT PRIMARY KEY, v VARCHAR(9))";
    private static final String COLUMNS = "id INT, v STRING, PRIMARY KEY (id) NOT ENFORCED";
    private static final String[] CHANGES = {
        "INSERT INTO t VALUES (1, 'a')",
        "UPDATE t SET v = 'b'",
        "UPDATE t SET id = 2",
        "DELETE FROM t"
    };

    private TestServer server;
    private String database;

    @Test
    void eachChangelogModeGivesItsRows() {
        SqlTable table =
                create(Flavor.MYSQL_80, CREATE, COLUMNS).from(server.endPosition()).bounded();
        server.executeIn(database, CHANGES);
        List<String> changelog =
                List.of("+I[1, a]", "-U[1, a]", "+U[1, b]", "-D[1, b]", "+I[2, b]", "-D[2, b]");
        assertThat(texts(table)).isEqualTo(changelog);
        assertThat(texts(table.with("changelog-mode", "upsert")))
                .containsExactlyInAnyOrderElementsOf(changelog);
        assertThat(
                        texts(
                                new SqlTable(
                                                "row_kind STRING METADATA, id INT, v STRING",
                                                table.options())
                                        .appendOnly()))
                .containsExactly(
                        "+I[+I, 1, a]",
                        "+I[-U, 1, a]",
                        "+I[+U, 1, b]",
                        "+I[-U, 1, b]",
                        "+I[+U, 2, b]",
                        "+I[-D, 2, b]");
    }

    @Test
    void upsertFollowsMinimalImagesThatHoldWhatItNeeds() {
        SqlTable table =
                create(Flavor.MYSQL_80, CREATE, COLUMNS).from(server.endPosition()).bounded();
        server.executeIn(
                database,
                "SET binlog_row_image = MINIMAL",
                "INSERT INTO t VALUES (1, 'a'), (2, 'a')",
                "UPDATE t SET v = 'b'",
                "DELETE FROM t WHERE id = 1");
        try (RunningQuery query = table.with("changelog-mode", "upsert").start()) {
            query.awaitEnd().awaitEqualTo(server, database, "SELECT * FROM t");
        }
    }

    @EveryFlavor
    void metadataColumnsDescribeSnapshotRowsAndChanges(Flavor flavor) {
        String columns =
                String.join(
                        ", ",
                        Arrays.stream(MetadataColumn.values())
                                .map(
                                        column ->
                                                "`"
                                                        + column.key()
                                                        + "` "
                                                        + column.dataType()
                                                        + " METADATA")
                                .toList());
        SqlTable table =
                create(flavor, CREATE + " PARTITION BY HASH (id) PARTITIONS 3", columns)
                        .appendOnly();
        server.executeIn(database, "INSERT INTO t VALUES (1, 'old')");
        try (RunningQuery query = table.start()) {
            Row old = query.awaitRows(1).rows().get(0);
            assertThat(
                            fields(
                                    old,
                                    "database_name",
                                    "table_name",
                                    "row_kind",
                                    "channel",
                                    "is_snapshot",
                                    "row_json"))
                    .containsExactly(
                            database, "t", "+I", "default", true, "{\"id\":1,\"v\":\"old\"}");
            assertThat(fields(old, "op_ts", "commit_ts")).containsOnly(Instant.EPOCH);
            assertThat(
                            fields(
                                    old,
                                    "gtid",
                                    "last_committed",
                                    "sequence_number",
                                    "partition_id",
                                    "query"))
                    .containsOnlyNulls();
            assertThat(old.getField("server_id")).isEqualTo(0L);

            FilePosition before = server.endPosition();
            Instant earliest =
                    Instant.ofEpochSecond(
                            Long.parseLong(server.queryValue("SELECT UNIX_TIMESTAMP()")));
            String insert = "INSERT INTO t VALUES (2, 'né')";
            server.executeIn(
                    database,
                    flavor.isMariaDb()
                            ? "SET binlog_annotate_row_events = 1"
                            : "SET binlog_rows_query_log_events = 1",
                    insert);
            Row row = query.awaitRows(2).rows().get(1);
            List<List<String>> events =
                    server.query(
                            "SHOW BINLOG EVENTS IN '"
                                    + before.file()
                                    + "' FROM "
                                    + before.position());
            List<String> write =
                    events.stream()
                            .filter(event -> event.get(2).startsWith("Write_rows"))
                            .findFirst()
                            .orElseThrow();
            assertThat(
                            fields(
                                    row,
                                    "is_snapshot",
                                    "file",
                                    "position",
                                    "server_id",
                                    "query",
                                    "row_json"))
                    .containsExactly(
                            false,
                            write.get(0),
                            Long.valueOf(write.get(1)),
                            Long.valueOf(write.get(3)),
                            insert,
                            "{\"id\":2,\"v\":\"né\"}");
            assertThat(events.get(0).get(5)).containsPattern("[ ']" + row.getField("gtid") + "\\b");
            assertThat(row.<Instant>getFieldAs("op_ts"))
                    .isBetween(earliest, row.getFieldAs("commit_ts"));
            assertThat(row.<Instant>getFieldAs("commit_ts")).isBefore(Instant.now().plusSeconds(1));
            assertThat(row.getField("partition_id"))
                    .isEqualTo(flavor == Flavor.MYSQL_80 ? 2 : null);
            if (flavor.isMariaDb()) {
                assertThat(fields(row, "last_committed", "sequence_number")).containsOnlyNulls();
            } else {
                assertThat(row.<Long>getFieldAs("last_committed"))
                        .isLessThan(row.getFieldAs("sequence_number"));
            }
        }
    }

    @Test
    void aFilterThatTheSnapshotTakesOverStillSeesRowsComeAndGo() {
        SqlTable table =
                create(
                        Flavor.MYSQL_80,
                        "CREATE TABLE t (id INT PRIMARY KEY, n BIGINT)",
                        "id INT, n INT");
        // The third row would stop the job if the snapshot read it.
        server.executeIn(database, "INSERT INTO t VALUES (1, 1), (2, 50), (3, 5000000000)");
        String select = "SELECT id, n FROM t WHERE n < 10";
        try (RunningQuery query = table.start(select)) {
            query.awaitEqualTo(server, database, select);
            server.executeIn(database, "UPDATE t SET n = 51 - n WHERE id < 3");
            query.awaitEqualTo(server, database, select);
        }
    }

    @Test
    void aWindowFiresOnAQuietTable() {
        SqlTable table =
                create(
                                Flavor.MYSQL_80,
                                CREATE,
                                "id INT, ts TIMESTAMP_LTZ(3) METADATA FROM 'commit_ts', WATERMARK FOR ts AS SOURCE_WATERMARK()")
                        .from(server.endPosition())
                        .appendOnly()
                        .with("heartbeat.interval", "200 ms");
        server.executeIn(database, "INSERT INTO t VALUES (1, 'a'), (2, 'b')");
        try (RunningQuery query =
                table.start(
                        "SELECT COUNT(*) FROM TABLE(TUMBLE(TABLE t, DESCRIPTOR(ts), INTERVAL '1' SECOND)) GROUP BY window_start, window_end")) {
            assertThat(query.awaitRows(1).texts()).containsExactly("+I[2]");
        }
    }

    @Test
    void flinkCdcsDocumentedFormsRunWithOneWordChanged() {
        SqlTable table =
                create(
                                Flavor.MYSQL_57,
                                "CREATE TABLE orders_1 (order_id INT PRIMARY KEY, order_date DATETIME, customer_name VARCHAR(255),"
                                        + " price DECIMAL(10, 5), order_status BOOLEAN, tags SET('a', 'b'), picture VARBINARY(9))",
                                "db_name STRING METADATA FROM 'database_name' VIRTUAL, table_name STRING METADATA FROM 'table_name' VIRTUAL,"
                                        + " operation_ts TIMESTAMP_LTZ(3) METADATA FROM 'op_ts' VIRTUAL, operation STRING METADATA FROM 'row_kind' VIRTUAL,"
                                        + " order_id INT, order_date TIMESTAMP(0), customer_name STRING, price DECIMAL(10, 5), order_status BOOLEAN,"
                                        + " tags ARRAY<STRING>, picture STRING, PRIMARY KEY (order_id) NOT ENFORCED")
                        .with("database-name", "(^(test).*|^(" + database + ").*|.*[p$]{2}|t{2})")
                        .with("table-name", "(t[5-8]|orders_[0-9]+)")
                        .with("server-time-zone", "Asia/Shanghai")
                        .with("scan.incremental.snapshot.enabled", true)
                        .with("scan.incremental.snapshot.chunk.key-column", "order_id")
                        .with("debezium.binary.handling.mode", "base64")
                        .with("debezium.snapshot.mode", "never")
                        .with("jdbc.properties.useSSL", false);
        String insert =
                "INSERT INTO orders_1 VALUES (%d, '2020-07-30 10:08:22', 'Jark', 50.5, TRUE, 'b,a', X'00FF10')";
        server.executeIn(database, insert.formatted(1));
        String select =
                "SELECT %s, order_id, order_date, customer_name, price, order_status, tags, %s FROM %s";
        String hinted = "t /*+ OPTIONS('server-id'='5401-5404') */";
        try (RunningQuery query =
                table.start(select.formatted("table_name, operation", "picture", hinted))) {
            query.awaitRows(1);
            server.executeIn(database, insert.formatted(2));
            query.awaitEqualTo(
                    server,
                    database,
                    select.formatted("'orders_1', '+I'", "TO_BASE64(picture)", "orders_1"));
        }
    }

    private SqlTable create(Flavor flavor, String create, String columns) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        server.executeIn(database, create);
        return SqlTable.of(server, database, "t", columns);
    }

    private static List<String> texts(SqlTable table) {
        try (RunningQuery query = table.start()) {
            return query.awaitEnd().texts();
        }
    }

    private static List<Object> fields(Row row, String... names) {
        return Arrays.stream(names).map(row::getField).toList();
    }
}

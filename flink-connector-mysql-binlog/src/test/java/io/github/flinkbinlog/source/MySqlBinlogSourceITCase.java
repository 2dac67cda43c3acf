package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.source.deserializer.ChangeDeserializer;
import io.github.flinkbinlog.source.deserializer.ChangeOrigin;
import io.github.flinkbinlog.source.deserializer.RowChange;
import io.github.flinkbinlog.source.deserializer.SqlStatement;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The builder's three kinds of record, for one short history. */
class MySqlBinlogSourceITCase {
    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final StreamExecutionEnvironment env = FlinkCluster.environment(Map.of());
    private String database;
    private MySqlBinlogSourceBuilder builder;

    @BeforeEach
    void writeHistory() {
        database = server.newDatabase();
        server.executeIn(
                database,
                "CREATE TABLE t (id BIGINT UNSIGNED PRIMARY KEY, total DECIMAL(5, 2), at_ DATETIME(3))");
        FilePosition start = server.endPosition();
        server.executeIn(
                database,
                "BEGIN",
                "INSERT INTO t VALUES (1, 9.5, '2024-02-29 10:00:00.5')",
                "UPDATE t SET total = NULL",
                "COMMIT",
                "TRUNCATE t");
        builder =
                MySqlBinlogSource.builder()
                        .hostname(server.host())
                        .port(server.port())
                        .username(TestServer.USER)
                        .password(TestServer.PASSWORD)
                        .databaseName(database)
                        .tableName("t")
                        .options(new SqlTable("", Map.of()).from(start).bounded().options())
                        .option("scan.unlogged-changes", "warn")
                        .jobConfiguration(env.getConfiguration());
    }

    @Test
    void rowData() throws Exception {
        Schema schema =
                Schema.newBuilder()
                        .columnByMetadata("from", DataTypes.STRING(), "table_name")
                        .column("id", DataTypes.INT())
                        .column("total", DataTypes.STRING())
                        .primaryKey("id")
                        .build();
        assertThat(collect(builder.option("changelog-mode", "upsert").buildRowData(schema)))
                .map(
                        row ->
                                row.getRowKind().shortString()
                                        + row.getString(0)
                                        + row.getInt(1)
                                        + " "
                                        + (row.isNullAt(2) ? null : row.getString(2)))
                .containsExactly("+It1 9.50", "+Ut1 null");
    }

    @Test
    void jsonMessages() throws Exception {
        List<String> messages = collect(builder.buildJson(MessageFormat.MESSAGE));
        assertThat(messages).hasSize(3);
        assertThat(messages.get(0))
                .contains(
                        "\"operation\":\"insert\"",
                        "\"new\":{\"id\":1,\"total\":9.50,\"at_\":\"2024-02-29 10:00:00.500\"}");
        assertThat(messages.get(1)).contains("\"operation\":\"update\"", "\"total\":null");
        assertThat(messages.get(2)).contains("\"operation\":\"truncate\"");
    }

    @Test
    void theBuilderAndSqlLeaveOutExcludedTables() throws Exception {
        server.executeIn(
                database,
                "CREATE TABLE kept (id INT PRIMARY KEY)",
                "INSERT INTO kept VALUES (7)",
                "INSERT INTO t (id) VALUES (8)");
        builder.tableName(".*").excludeTables(database + ".t");
        assertThat(collect(builder.buildJson(MessageFormat.MESSAGE)))
                .singleElement()
                .asString()
                .contains("\"new\":{\"id\":7}");

        StreamTableEnvironment tables =
                FlinkCluster.tables(Map.of("execution.runtime-mode", "batch"));
        tables.executeSql(
                """
                CREATE TABLE ids (id INT) WITH ('connector' = 'mysql-binlog', 'hostname' = '%s', 'username' = '%s', 'password' = '%s',
                  'scan.startup.mode' = 'snapshot', 'tables' = '%s.\\.*', 'tables.exclude' = '%4$s.t')"""
                        .formatted(
                                server.address(), TestServer.USER, TestServer.PASSWORD, database));
        assertThat(tables.executeSql("SELECT id FROM ids").collect())
                .toIterable()
                .map(row -> row.getField(0))
                .containsExactly(7);
    }

    @Test
    void aUsersOwnType() throws Exception {
        String old =
                "id=BigInteger 1, total=BigDecimal 9.50, at_=LocalDateTime 2024-02-29T10:00:00.500";
        assertThat(collect(builder.build(new Describer())))
                .containsExactly(
                        "t[id]: none to " + old,
                        "t[id]: " + old + " to " + old.replace("BigDecimal 9.50", "null"),
                        "commit on default",
                        "TRUNCATE t on [" + database + ".t]",
                        "commit on default");
    }

    @Test
    void whatOnlyAPlannerCouldDoIsRefused() {
        Map.of(
                        Schema.newBuilder().column("id", "INT"), "DataTypes.INT()",
                        Schema.newBuilder().columnByExpression("two", "1 + 1"),
                                "computed column `two`",
                        Schema.newBuilder().columnByMetadata("position", DataTypes.INT()),
                                "as BIGINT",
                        Schema.newBuilder().columnByMetadata("pos", DataTypes.INT()),
                                "no metadata column 'pos'",
                        Schema.newBuilder().column("id", DataTypes.INT()).primaryKey("di"),
                                "primary key [di]")
                .forEach(
                        (schema, message) ->
                                assertThatThrownBy(() -> builder.buildRowData(schema.build()))
                                        .hasMessageContaining(message));
        assertThatThrownBy(
                        () ->
                                builder.option("scan.parallelism", "2")
                                        .buildJson(MessageFormat.MESSAGE))
                .hasMessageContaining("setParallelism");
    }

    private <T> List<T> collect(MySqlBinlogSource<T> source) throws Exception {
        return env.fromSource(source, WatermarkStrategy.noWatermarks(), "binlog")
                .setParallelism(1)
                .executeAndCollect(100);
    }

    private static final class Describer implements ChangeDeserializer<String> {
        private transient String commit;

        @Override
        public void open() {
            commit = "commit on ";
        }

        @Override
        public void row(RowChange change, Collector<String> out) {
            out.collect(
                    change.table()
                            + change.primaryKey()
                            + ": "
                            + describe(change.before())
                            + " to "
                            + describe(change.after()));
        }

        @Override
        public void statement(SqlStatement statement, Collector<String> out) {
            out.collect(statement.sql() + " on " + statement.tables());
        }

        @Override
        public void commit(ChangeOrigin origin, Collector<String> out) {
            out.collect(commit + origin.channel());
        }

        @Override
        public TypeInformation<String> getProducedType() {
            return Types.STRING;
        }

        private static String describe(Map<String, Object> image) {
            List<String> cells = new ArrayList<>();
            if (image != null) {
                image.forEach(
                        (name, value) ->
                                cells.add(
                                        name
                                                + "="
                                                + (value == null
                                                        ? ""
                                                        : value.getClass().getSimpleName() + " ")
                                                + value));
            }
            return image == null ? "none" : String.join(", ", cells);
        }
    }
}

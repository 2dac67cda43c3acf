package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.List;
import java.util.Map;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.transformations.SourceTransformation;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.ExplainDetail;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.util.ExceptionUtils;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.assertj.core.extractor.Extractors;
import org.junit.jupiter.api.Test;

/** What the planner makes of a table. No job runs, so nothing connects. */
class BinlogTableFactoryTest {
    private static final SqlTable TABLE =
            new SqlTable(
                            "id INT, price DECIMAL(10, 2), d DATE, s STRING, file STRING METADATA, PRIMARY KEY (id) NOT ENFORCED",
                            Map.of(
                                    "connector",
                                    "mysql-binlog",
                                    "hostname",
                                    "127.0.0.1",
                                    "username",
                                    "cdc"))
                    .with("password", "hunter2")
                    .with("database-name", "shop")
                    .with("table-name", "t");

    @Test
    void theChangelogModeFollowsTheOptions() {
        assertThat(explain(TABLE, "SELECT * FROM t"))
                .contains("changelogMode=[I,UB,UA,D]")
                .doesNotContain("hunter2");
        assertThat(explain(TABLE.with("changelog-mode", "upsert"), "SELECT * FROM t"))
                .contains("ChangelogNormalize");
        assertThat(explain(TABLE.appendOnly(), "SELECT * FROM t")).contains("changelogMode=[I]");
    }

    @Test
    void aProjectionReachesTheSource() {
        assertThat(source(TABLE, "SELECT s, file FROM t").getSource())
                .extracting("format.fields", InstanceOfAssertFactories.list(OutputField.class))
                .extracting(OutputField::name)
                .containsExactly("s", "$metadata$file");
    }

    @Test
    void exactComparisonsReachTheSnapshotAndStayInTheJob() {
        String query =
                "SELECT * FROM t WHERE 5 < id AND price <= 9.5 AND d = DATE '2024-02-29' AND s > 'a'";
        assertThat(
                        settings(TABLE, query)
                                .snapshotCondition(definition(Kind.INT))
                                .orElseThrow()
                                .split(" AND "))
                .containsExactlyInAnyOrder("`ID` > 5", "`price` <= 9.5", "`d` = '2024-02-29'");
        assertThat(
                        settings(TABLE, "SELECT * FROM t WHERE id > 5")
                                .snapshotCondition(definition(Kind.YEAR)))
                .isEmpty();
        assertThat(explain(TABLE, query)).containsPattern("where=\\[.*price");
        assertThat(
                        settings(TABLE.with("scan.startup.mode", "latest-offset"), query)
                                .query()
                                .filters())
                .isEmpty();
    }

    @Test
    void watermarksAndParallelismReachTheSource() {
        SqlTable timed =
                columns(
                        "id INT, at_ TIMESTAMP_LTZ(3) METADATA FROM 'commit_ts', WATERMARK FOR at_ AS SOURCE_WATERMARK()");
        assertThat(settings(timed, "SELECT * FROM t").query().sourceWatermarks()).isTrue();
        SqlTable delayed =
                columns("id INT, at_ TIMESTAMP(3), WATERMARK FOR at_ AS at_")
                        .with("scan.watermark.idle-timeout", "1 s");
        assertThat(settings(delayed, "SELECT * FROM t").query().sourceWatermarks()).isFalse();
        assertThat(explain(delayed, "SELECT * FROM t"))
                .containsPattern("TableSourceScan.*watermark=");
        assertThat(settings(delayed, "SELECT * FROM t").query().mayTimeOut()).isTrue();
        SqlTable appended = columns("a INT, b INT").appendOnly().with("scan.parallelism", 7);
        assertThat(source(appended, "SELECT b FROM t").getParallelism()).isEqualTo(7);
        SqlTable changelog = TABLE.with("scan.parallelism", 1);
        assertThat(source(changelog, "SELECT s FROM t").getParallelism()).isEqualTo(2);
        assertThat(settings(changelog, "SELECT s FROM t").query().maxReaders()).isEqualTo(1);
    }

    @Test
    void theCheckpointSettingsOfTheEnvironmentAreSeen() {
        assertThat(settings(TABLE, "SELECT * FROM t").execution())
                .isEqualTo(ExecutionSettings.ALIGNED_CHECKPOINTS);
    }

    @Test
    void aRefusalNamesItsRemedyAndNoPassword() {
        refused(
                TABLE.with("ssl.key-password", "hunter2").with("ssl.mod", "required"),
                "The nearest is 'ssl.mode'");
        refused(TABLE.without("password").with("pasword", "hunter2"), "The nearest is 'password'");
        refused(
                TABLE.with("hostname", "mysql://cdc:hunter2@127.0.0.1"),
                "A URL is not a server address");
        refused(columns("id INT").with("changelog-mode", "upsert"), "Declare PRIMARY KEY");
        refused(
                columns("at_ TIMESTAMP(3), WATERMARK FOR at_ AS SOURCE_WATERMARK()"),
                "METADATA FROM 'commit_ts'");
        TableEnvironment batch = TableEnvironment.create(EnvironmentSettings.inBatchMode());
        batch.executeSql(TABLE.ddl("t"));
        assertThatThrownBy(() -> batch.explainSql("SELECT * FROM t"))
                .hasStackTraceContaining("'scan.startup.mode' = 'snapshot'");
    }

    private static SqlTable columns(String columns) {
        return new SqlTable(columns, TABLE.options());
    }

    private static TableDefinition definition(Kind idKind) {
        List<Column> columns =
                List.of(
                        new Column("ID", ColumnType.of(idKind), false, false),
                        new Column("price", ColumnType.of(Kind.DECIMAL, 10, 2), true, false),
                        new Column("d", ColumnType.of(Kind.DATE), true, false));
        return TableDefinition.of(new TableId("shop", "t"), columns, List.of(0), List.of());
    }

    private static void refused(SqlTable table, String remedy) {
        assertThatThrownBy(() -> explain(table, "SELECT * FROM t"))
                .satisfies(
                        e ->
                                assertThat(ExceptionUtils.stringifyException(e))
                                        .contains(remedy)
                                        .doesNotContain("hunter2"));
    }

    private static String explain(SqlTable table, String query) {
        return tables(table).explainSql(query, ExplainDetail.CHANGELOG_MODE);
    }

    private static SourceSettings settings(SqlTable table, String query) {
        return (SourceSettings)
                Extractors.byName("settings").apply(source(table, query).getSource());
    }

    private static SourceTransformation<?, ?, ?> source(SqlTable table, String query) {
        StreamTableEnvironment tables = tables(table);
        for (Transformation<?> step :
                tables.toChangelogStream(tables.sqlQuery(query))
                        .getTransformation()
                        .getTransitivePredecessors()) {
            if (step instanceof SourceTransformation<?, ?, ?> source) {
                return source;
            }
        }
        throw new AssertionError("The plan has no source");
    }

    private static StreamTableEnvironment tables(SqlTable table) {
        StreamExecutionEnvironment env = StreamExecutionEnvironment.createLocalEnvironment(2);
        env.enableCheckpointing(1000);
        StreamTableEnvironment tables = StreamTableEnvironment.create(env);
        tables.executeSql(table.ddl("t"));
        return tables;
    }
}

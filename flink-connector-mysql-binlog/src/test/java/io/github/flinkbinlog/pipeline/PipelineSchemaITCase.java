package io.github.flinkbinlog.pipeline;

import static io.github.flinkbinlog.pipeline.TestPipeline.running;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.schema.Column;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.types.DataType;
import org.apache.flink.cdc.common.types.DataTypes;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds what a pipeline's sink is told of types and DDL against the server. */
class PipelineSchemaITCase {
    static final String[] ORDERS = {
        "CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(9), b VARCHAR(9), n DECIMAL(5, 2))",
        "INSERT INTO t VALUES (1, 'a1', 'b1', 1.25), (2, 'a2', 'b2', 2.75)"
    };

    @TempDir Path savepoints;

    private static List<String> changes(TestPipeline pipeline) {
        return pipeline.sink().changes().stream().map(event -> event.getType().name()).toList();
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL_80", "MARIADB"})
    void typesAreThoseOfFlinkCdc(Flavor flavor) throws Exception {
        String row =
                ", 1, 255, 18446744073709551615, b'1000000001', 1.1, 1.25, 1e30, 2024, '2024-02-29', '23:59:59.123', '2024-02-29 01:02:03', '2024-02-29 01:02:03.000004', 'größe', 'ab', 'a,b', 'y', x'00ff', '{}')";
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(flavor),
                        """
                CREATE TABLE t (id INT PRIMARY KEY COMMENT 'the key', flag TINYINT(1) DEFAULT 1, tu TINYINT UNSIGNED,
                  bu BIGINT UNSIGNED, bits BIT(10), f FLOAT, fs FLOAT(5, 2), wide DECIMAL(40, 2), y YEAR, d DATE,
                  tm TIME(3), dt DATETIME DEFAULT CURRENT_TIMESTAMP, ts TIMESTAMP(6) NULL,
                  c CHAR(6) NOT NULL DEFAULT 'x', bin BINARY(3), s SET('a', 'b'), e ENUM('x', 'y'), bl BLOB, j JSON)
                  CHARSET utf8mb4 COMMENT 'all types'""",
                        "INSERT INTO t VALUES (1" + row)) {
            pipeline.options.put("include-comments.enabled", "true");
            pipeline.options.put("metadata.list", "op_ts, table_name");
            pipeline.start();
            pipeline.catchUp();
            pipeline.execute(
                    "INSERT INTO t VALUES (2" + row,
                    "INSERT INTO t (id) VALUES (3)",
                    "UPDATE t SET id = 4 WHERE id = 3");
            pipeline.awaitCopy();

            Schema schema = pipeline.sink().schema(pipeline.id("t"));
            assertThat(schema.getColumnDataTypes())
                    .map(DataType::asSummaryString)
                    .containsExactly(
                            "INT NOT NULL",
                            "BOOLEAN",
                            "SMALLINT",
                            "DECIMAL(20, 0)",
                            "BINARY(2)",
                            "FLOAT",
                            "DOUBLE",
                            "STRING",
                            "INT",
                            "DATE",
                            "TIME(3)",
                            "TIMESTAMP(0)",
                            "TIMESTAMP_LTZ(6)",
                            "CHAR(6) NOT NULL",
                            "BINARY(3)",
                            "ARRAY<STRING>",
                            "STRING",
                            "BYTES",
                            "STRING");
            assertThat(schema.getColumns())
                    .map(Column::getDefaultValueExpression)
                    .filteredOn(Objects::nonNull)
                    .containsExactly("1", "x");
            assertThat(schema.getColumns().get(0).getComment()).isEqualTo("the key");
            assertThat(schema.comment()).isEqualTo("all types");
            assertThat(schema.primaryKeys()).containsExactly("id");
            assertThat(pipeline.log.entries())
                    .map(SinkLog.Entry::event)
                    .filteredOn(
                            event ->
                                    event instanceof DataChangeEvent change
                                            && change.tableId().equals(pipeline.id("t")))
                    .map(event -> ((DataChangeEvent) event).meta())
                    .allMatch(meta -> meta.keySet().equals(Set.of("op_ts", "table_name")))
                    .filteredOn(meta -> meta.get("op_ts").equals("0"))
                    .hasSize(1);
            assertThat(
                            PipelineChain.dataSource(pipeline.options, Map.of())
                                    .getMetadataAccessor()
                                    .getTableSchema(pipeline.id("t")))
                    .isEqualTo(schema);
        }
    }

    @Test
    void ddlLeavesAsEventsAndOldRowsStayRight() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.EVOLVE, ORDERS)) {
            pipeline.execute(
                    "ALTER TABLE t MODIFY b VARCHAR(9) FIRST",
                    "INSERT INTO t (id, a, b) VALUES (3, 'a3', 'b3')",
                    "ALTER TABLE t ADD c INT AFTER id",
                    "ALTER TABLE t CHANGE a d VARCHAR(20)",
                    "ALTER TABLE t DROP c");
            pipeline.awaitCopy();
            assertThat(changes(pipeline))
                    .containsExactly(
                            "ADD_COLUMN", "RENAME_COLUMN", "ALTER_COLUMN_TYPE", "DROP_COLUMN");
            assertThat(pipeline.log.entries())
                    .as("rows that were read again")
                    .noneMatch(
                            entry ->
                                    entry.event() instanceof DataChangeEvent change
                                            && change.before() != null);

            pipeline.execute("ALTER TABLE t ADD e VARCHAR(3) NOT NULL DEFAULT 'x'");
            pipeline.awaitCopy();
            assertThat(pipeline.sink().schema(pipeline.id("t")).getColumn("e"))
                    .as("nullable, since old rows get their values later")
                    .contains(Column.physicalColumn("e", DataTypes.VARCHAR(3), null, "x"));
            pipeline.execute(
                    "ALTER TABLE t MODIFY n DECIMAL(5, 1), RENAME COLUMN b TO d, RENAME COLUMN d TO b",
                    "CREATE TABLE later (id INT PRIMARY KEY)",
                    "CREATE TABLE filled AS SELECT * FROM t");
            pipeline.awaitCopy();
            pipeline.execute(
                    "RENAME TABLE t TO renamed",
                    "TRUNCATE filled",
                    "DROP TABLE later",
                    "CREATE TABLE later (id INT PRIMARY KEY, other TEXT)",
                    "INSERT INTO later VALUES (1, 'again')");
            pipeline.awaitCopy();
            assertThat(pipeline.sink().repeatedInserts()).isZero();

            pipeline.execute("CREATE TABLE t (id INT PRIMARY KEY)");
            pipeline.assertStops(
                    pipeline.database + ".t",
                    "creates no table a second time",
                    "scan.unlogged-changes");
        }
    }

    @Test
    void anOnlineSchemaChangeIsAPlainAlter() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.EVOLVE, ORDERS)) {
            pipeline.execute(
                    "CREATE TABLE _t_gho LIKE t",
                    "ALTER TABLE _t_gho CHANGE a c VARCHAR(9), ADD d INT DEFAULT 7",
                    "INSERT INTO _t_gho (id, c, b, n) SELECT * FROM t",
                    "RENAME TABLE t TO _t_del, _t_gho TO t",
                    "DROP TABLE _t_del");
            pipeline.awaitCopy();

            assertThat(changes(pipeline)).containsExactly("RENAME_COLUMN", "ADD_COLUMN");
            assertThat(
                            pipeline.sink()
                                    .schema(pipeline.id("t"))
                                    .getColumn("d")
                                    .orElseThrow()
                                    .getDefaultValueExpression())
                    .isEqualTo("7");
        }
    }

    @Test
    void aTableWithNoKeyGoesThroughANarrowingThatKeepsItsValues() throws Exception {
        try (TestPipeline pipeline =
                running(
                        SchemaChangeBehavior.EVOLVE,
                        "CREATE TABLE t (a VARCHAR(20), b BIGINT, c DECIMAL(9, 2), d BIGINT UNSIGNED)",
                        "INSERT INTO t VALUES ('a', 1, 1.25, 1), ('a', 1, 1.25, 1)")) {
            pipeline.execute(
                    "ALTER TABLE t MODIFY a VARCHAR(5), MODIFY b SMALLINT NOT NULL, MODIFY c DECIMAL(4, 2), MODIFY d INT");
            pipeline.awaitCopy();

            pipeline.execute("ALTER TABLE t MODIFY c DECIMAL(4, 1)");
            pipeline.assertStops("no key by which to replace");
        }
    }

    @Test
    void aBinaryKeyStopsAParallelJobUnlessItLeavesAsText() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80),
                        "CREATE TABLE t (id BINARY(2), bits BIT(10), n INT, other BINARY(1), PRIMARY KEY (id, bits))",
                        "INSERT INTO t VALUES (x'00ff', 513, 0, x'0a')")) {
            pipeline.start();
            pipeline.assertStops(
                    pipeline.database + ".t has the binary column `id`", "'binary-keys'");
            assertThat(pipeline.log.size()).isZero();

            pipeline.flink.put("parallelism.default", "1");
            pipeline.start();
            pipeline.awaitCopy();
            pipeline.stop(savepoints);

            pipeline.flink.put("parallelism.default", "2");
            pipeline.start();
            pipeline.assertStops("'binary-keys'");

            pipeline.options.put("binary-keys", "keep");
            pipeline.start();
            pipeline.catchUp();
            pipeline.stop(savepoints);

            pipeline.options.put("binary-keys", "hex");
            pipeline.start();
            pipeline.assertStops("the values of its key", "'repair'");

            pipeline.options.put("scan.unlogged-changes", "repair");
            pipeline.start();
            pipeline.awaitRow("t", "00ff", "513", "0", "0a");
            pipeline.execute(
                    Collections.nCopies(50, "UPDATE t SET n = n + 1").toArray(String[]::new));
            pipeline.awaitRow("t", "00ff", "513", "50", "0a");
            assertThat(pipeline.sink().rows(pipeline.id("t"))).hasSize(1);
            assertThat(pipeline.sink().schema(pipeline.id("t")).getColumnDataTypes())
                    .map(DataType::asSummaryString)
                    .containsExactly(
                            "VARCHAR(4) NOT NULL", "DECIMAL(20, 0) NOT NULL", "INT", "BINARY(1)");
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "ALTER TABLE t RENAME COLUMN id TO number | key column `id` was renamed",
                "ALTER TABLE t DROP PRIMARY KEY, ADD PRIMARY KEY (a) | key is no longer [id]",
                "ALTER TABLE parts DROP PARTITION p0 | DROP PARTITION",
                "ALTER TABLE parts ADD b INT DEFAULT 1 | no key by which to replace"
            })
    void stopsAtWhatCanBeNeitherExpressedNorSentAgain(String ddl, String phrase) throws Exception {
        try (TestPipeline pipeline =
                running(
                        SchemaChangeBehavior.EVOLVE,
                        ORDERS[0],
                        ORDERS[1],
                        "CREATE TABLE parts (a INT) PARTITION BY LIST (a) (PARTITION p0 VALUES IN (0), PARTITION p1 VALUES IN (1))",
                        "INSERT INTO parts VALUES (0), (1), (1)")) {
            pipeline.save(savepoints);
            pipeline.execute(ddl);
            pipeline.assertStops(phrase, "scan.unlogged-changes");

            boolean repairable = ddl.contains("parts");
            pipeline.options.put("scan.unlogged-changes", repairable ? "repair" : "warn");
            pipeline.start();
            if (repairable) {
                pipeline.awaitCopy();
            } else {
                pipeline.execute("UPDATE t SET b = 'new' WHERE a = 'a2'");
                pipeline.catchUp();
                pipeline.await(
                        "the row has its old key",
                        () ->
                                pipeline.sink()
                                        .rows(pipeline.id("t"))
                                        .contains(List.of("2", "a2", "new", "2.75")));
            }
        }
    }

    @Test
    void aValueThatDoesNotFitNamesTheWayOn() throws Exception {
        try (TestPipeline pipeline =
                running(
                        SchemaChangeBehavior.EVOLVE,
                        "CREATE TABLE t (id INT PRIMARY KEY, flag BOOLEAN, span TIME)",
                        "INSERT INTO t VALUES (1, TRUE, '01:00')")) {
            pipeline.save(savepoints);
            pipeline.execute("INSERT INTO t VALUES (2, 2, '25:00')");
            pipeline.assertStops(
                    "`flag`", "holds 2", "'treat-tinyint1-as-boolean.enabled' to false");

            pipeline.options.put("treat-tinyint1-as-boolean.enabled", "false");
            pipeline.start();
            pipeline.assertStops(
                    "Add " + pipeline.database + ".t.span to 'treat-as-string.columns'");

            pipeline.options.put("treat-as-string.columns", pipeline.database + ".t.span");
            pipeline.start();
            pipeline.awaitCopy();
        }
    }
}

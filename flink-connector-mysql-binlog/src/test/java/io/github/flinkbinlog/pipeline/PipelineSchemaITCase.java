package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.CapturedLog;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.schema.Column;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.types.DataType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Holds what a pipeline's sink is told of types and DDL against the server. */
class PipelineSchemaITCase {
    private static final String[] ORDERS = {
        "CREATE TABLE t (id INT PRIMARY KEY, a VARCHAR(9), b VARCHAR(9), n DECIMAL(5, 2))",
        "INSERT INTO t VALUES (1, 'a1', 'b1', 1.25), (2, 'a2', 'b2', 2.75)"
    };

    @TempDir Path savepoints;

    private static TestPipeline running(SchemaChangeBehavior behavior, String... setUp)
            throws Exception {
        TestPipeline pipeline = new TestPipeline(TestServer.shared(Flavor.MYSQL_80), setUp);
        pipeline.behavior = behavior;
        pipeline.start();
        pipeline.catchUp();
        return pipeline;
    }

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
    void aLenientSinkGetsTheValuesOfARenamedColumnAndOfOneThatReturns() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.LENIENT, ORDERS)) {
            pipeline.execute("ALTER TABLE t RENAME COLUMN a TO c, DROP n");
            pipeline.await(
                    "c is filled",
                    () ->
                            pipeline.sink()
                                    .rows(pipeline.id("t"))
                                    .contains(Arrays.asList("2", null, "b2", null, "a2")));
            pipeline.save(savepoints);
            pipeline.execute("ALTER TABLE t ADD a VARCHAR(9) DEFAULT 'back'");
            pipeline.assertStops("still has a column `a`", "'warn'");

            pipeline.options.put("scan.unlogged-changes", "warn");
            pipeline.start();
            pipeline.await(
                    "a is filled",
                    () ->
                            pipeline.sink()
                                    .rows(pipeline.id("t"))
                                    .contains(Arrays.asList("2", "back", "b2", null, "a2")));
        }
    }

    /** The runtime converts each value of a column that a lenient sink has made nullable. */
    @Test
    void aLenientSinkGetsTheValuesOfNewNotNullColumns() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.LENIENT, ORDERS)) {
            pipeline.execute(
                    """
                    ALTER TABLE t ADD s SET('x', 'y') NOT NULL DEFAULT 'x,y', ADD d DATE NOT NULL DEFAULT '2024-02-29',
                      ADD tm TIME(3) NOT NULL DEFAULT '01:02:03.004', ADD bits BIT(10) NOT NULL DEFAULT 513,
                      ADD ts TIMESTAMP NOT NULL DEFAULT '2024-02-29 01:02:03', ADD flag BOOLEAN NOT NULL DEFAULT TRUE""");
            pipeline.awaitCopy();
        }
    }

    /** The runtime would turn each BIGINT into NULL for an INT column, and so merge all rows. */
    @Test
    void aSinkThatIgnoresSchemaChangesGetsKeysOfItsFirstType() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.IGNORE, ORDERS)) {
            pipeline.execute(
                    "ALTER TABLE t MODIFY id BIGINT", "INSERT INTO t (id) VALUES (3), (4)");
            pipeline.awaitCopy();

            pipeline.execute("INSERT INTO t (id) VALUES (5000000000)");
            pipeline.assertStops("holds 5000000000", "'schema.change.behavior'", "Start again");
        }
    }

    @Test
    void warnsOfABinaryKey() throws Exception {
        try (CapturedLog log = new CapturedLog();
                TestPipeline pipeline =
                        running(
                                SchemaChangeBehavior.EVOLVE,
                                "CREATE TABLE t (id BINARY(16) PRIMARY KEY)")) {
            assertThat(log.lines())
                    .filteredOn(line -> line.contains("binary key"))
                    .singleElement()
                    .asString()
                    .contains(pipeline.database + ".t ", "'parallelism'");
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

    @Test
    void withoutSchemaChangesRowsKeepTheFirstColumns() throws Exception {
        try (TestPipeline pipeline = new TestPipeline(TestServer.shared(Flavor.MYSQL_80), ORDERS)) {
            pipeline.options.put("schema-change.enabled", "false");
            pipeline.start();
            pipeline.catchUp();
            pipeline.execute(
                    "ALTER TABLE t ADD c INT FIRST, DROP n, RENAME COLUMN a TO d",
                    "INSERT INTO t VALUES (7, 3, 'a3', 'b3')");
            pipeline.await(
                    "the row arrives",
                    () ->
                            pipeline.sink()
                                    .rows(pipeline.id("t"))
                                    .contains(Arrays.asList("3", "a3", "b3", null)));

            assertThat(changes(pipeline)).isEmpty();
        }
    }
}

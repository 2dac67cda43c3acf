package io.github.flinkbinlog.pipeline;

import static io.github.flinkbinlog.pipeline.PipelineRunsITCase.table;
import static io.github.flinkbinlog.pipeline.PipelineSchemaITCase.ORDERS;
import static io.github.flinkbinlog.pipeline.TestPipeline.running;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import org.apache.flink.cdc.common.event.SchemaChangeEventType;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs pipelines whose sink gets only some schema events, or gets them through a route. */
class PipelineBehaviorITCase {
    @TempDir Path savepoints;

    @Test
    void aLenientSinkGetsTheValuesOfARenamedColumnAndOfOnesThatReturn() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.LENIENT, ORDERS)) {
            pipeline.execute("ALTER TABLE t RENAME COLUMN a TO c, DROP n");
            pipeline.awaitRow("t", "2", null, "b2", null, "a2");
            pipeline.stop(savepoints);

            pipeline.execute("ALTER TABLE t ADD a VARCHAR(9) NOT NULL DEFAULT 'back'");
            pipeline.start();
            pipeline.awaitRow("t", "2", "back", "b2", null, "a2");

            pipeline.execute("ALTER TABLE t DROP b", "ALTER TABLE t ADD b TEXT");
            pipeline.awaitRow("t", "2", "back", null, null, "a2");
        }
    }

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
    void tryEvolveGoesOnPastAnEventThatTheSinkRefuses() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.TRY_EVOLVE, ORDERS)) {
            pipeline.log.refuse(SchemaChangeEventType.DROP_COLUMN);
            pipeline.execute("ALTER TABLE t DROP a, ADD c INT DEFAULT 5");

            pipeline.awaitRow("t", "2", null, "b2", "2.75", "5");
        }
    }

    @Test
    void underExceptionOnlyARealSchemaChangeFailsTheJob() throws Exception {
        try (TestPipeline pipeline = running(SchemaChangeBehavior.EXCEPTION, ORDERS)) {
            pipeline.stop(savepoints);
            pipeline.execute(
                    "ALTER TABLE t MODIFY b VARCHAR(9) FIRST, ADD INDEX (a)",
                    "UPDATE t SET b = 'new'",
                    "CREATE TABLE later (id INT PRIMARY KEY)");
            pipeline.start();
            pipeline.awaitCopy();

            pipeline.execute("ALTER TABLE t ADD c INT");
            pipeline.assertStops("EXCEPTION mode");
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
            pipeline.awaitRow("t", "3", "a3", "b3", null);

            assertThat(pipeline.sink().changes()).isEmpty();
        }
    }

    /** One reader is busy with two tables when another reaches the third, which is wider. */
    @Test
    void aRouteMergesUnlikeTablesInAParallelSnapshot() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("part_1", "PRIMARY KEY", 600))) {
            pipeline.execute(
                    "CREATE TABLE part_2 LIKE part_1",
                    "CREATE TABLE part_3 (id INT PRIMARY KEY, extra TEXT, a VARCHAR(9), n INT NOT NULL)",
                    "INSERT INTO part_3 SELECT id + 1000, 'x', a, n FROM part_1 LIMIT 100");
            pipeline.routes.put(pipeline.database + ".part_\\d", pipeline.database + ".merged");

            pipeline.options.put("scan.rate-limit.rows-per-second", "200");
            pipeline.start();
            pipeline.catchUp();
            awaitMerged(pipeline, "id, a, n, NULL", "id, a, n, extra");

            pipeline.execute("ALTER TABLE part_3 ADD c INT DEFAULT 5");
            awaitMerged(pipeline, "id, a, n, NULL, NULL", "id, a, n, extra, c");
        }
    }

    private static void awaitMerged(TestPipeline pipeline, String ofFirst, String ofSecond) {
        List<List<String>> expected =
                pipeline.server.query(
                        "SELECT %2$s FROM %1$s.part_1 UNION ALL SELECT %3$s FROM %1$s.part_3"
                                .formatted(pipeline.database, ofFirst, ofSecond));
        pipeline.await(
                "the sink has both tables' rows",
                () ->
                        new HashSet<>(pipeline.sink().rows(pipeline.id("merged")))
                                .equals(new HashSet<>(expected)));
    }
}

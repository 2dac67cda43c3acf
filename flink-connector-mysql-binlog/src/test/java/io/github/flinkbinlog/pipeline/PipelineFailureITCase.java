package io.github.flinkbinlog.pipeline;

import static io.github.flinkbinlog.pipeline.PipelineRunsITCase.table;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Fails a task after DDL and before the next checkpoint. The runtime's coordinator keeps its
 * schemas through such a failure, while the stream goes back.
 */
class PipelineFailureITCase {
    /** Rows and DDL in turn. No statement changes a value, and one name is used twice. */
    private static final String[] HISTORY = {
        "UPDATE a SET a = 'new' WHERE id = 1",
        "ALTER TABLE a ADD c INT",
        "INSERT INTO a VALUES (7, 'a7', 7, 7)",
        "ALTER TABLE a RENAME COLUMN a TO b",
        "DELETE FROM a WHERE id = 2",
        "ALTER TABLE a MODIFY c BIGINT",
        "ALTER TABLE a ADD a DATE",
        "UPDATE a SET a = '2024-02-29' WHERE id = 7",
        "ALTER TABLE a DROP n"
    };

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);

    private static void startWithoutCheckpoints(TestPipeline pipeline) throws Exception {
        pipeline.flink.putAll(
                Map.of(
                        "execution.checkpointing.interval", "1 h",
                        "restart-strategy.type", "fixed-delay",
                        "restart-strategy.fixed-delay.attempts", "2",
                        "restart-strategy.fixed-delay.delay", "10 ms"));
        pipeline.start();
    }

    /** Each of two failures then takes the job back to where it is now. */
    private static void startWithOneCheckpoint(TestPipeline pipeline) throws Exception {
        startWithoutCheckpoints(pipeline);
        pipeline.catchUp();
        pipeline.checkpoint();
    }

    private static void crash(TestPipeline pipeline) {
        int attempts = pipeline.log.attempts();
        pipeline.log.crash();
        pipeline.execute("UPDATE a SET id = id + 100 ORDER BY id LIMIT 1");
        pipeline.await("the job has restarted", () -> pipeline.log.attempts() > attempts);
    }

    @ParameterizedTest
    @ValueSource(strings = {"PRIMARY KEY", ""})
    void losesAndRepeatsNothing(String key) throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", key, 5))) {
            pipeline.execute(table("b", "PRIMARY KEY", 5));
            startWithOneCheckpoint(pipeline);
            pipeline.execute(HISTORY);
            pipeline.execute(
                    "INSERT INTO b VALUES (9, 'x', 9)",
                    "ALTER TABLE b ADD c INT DEFAULT 5",
                    "CREATE TABLE later (id INT " + key + ", a INT)",
                    "INSERT INTO later VALUES (1, 1)",
                    "ALTER TABLE later RENAME COLUMN a TO b");
            for (int crashes = 1; crashes <= 2; crashes++) {
                pipeline.awaitCopy();
                crash(pipeline);
            }
            pipeline.awaitCopy();
            assertThat(pipeline.sink().changes()).as("each event, once").hasSize(7);
        }
    }

    @Test
    void filesAreReadAgainUnderTheLatestSchema() throws Exception {
        server.execute("FLUSH BINARY LOGS");
        String file = server.endPosition().file();
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "PRIMARY KEY", 5))) {
            pipeline.execute(HISTORY);
            pipeline.execute("INSERT INTO marker VALUES (1)");
            pipeline.readFile(file);
            pipeline.log.crashAtRowOf(pipeline.id("marker"));
            startWithoutCheckpoints(pipeline);
            pipeline.awaitEnd();

            assertThat(pipeline.log.attempts()).isEqualTo(2);
            assertThat(pipeline.differences()).isEmpty();
            assertThat(pipeline.sink().changes()).as("each event, once").hasSize(5);
        }
    }

    /** The source has emitted all statements by the time that the sink fails at the first. */
    @Test
    void aCoordinatorBehindATransformMayLackSeveralStatements() throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "PRIMARY KEY", 5))) {
            pipeline.execute(table("b", "", 5));
            pipeline.unchained = true;
            startWithOneCheckpoint(pipeline);
            pipeline.log.crashAfterSchemaChanges(1);
            pipeline.execute(HISTORY);
            pipeline.execute(
                    "ALTER TABLE b RENAME COLUMN a TO c",
                    "CREATE TABLE later (id INT PRIMARY KEY, a INT)",
                    "INSERT INTO later VALUES (1, 1)",
                    "ALTER TABLE later RENAME COLUMN a TO b",
                    "ALTER TABLE b ADD d INT");
            pipeline.await("the job has restarted", () -> pipeline.log.attempts() > 1);
            pipeline.awaitCopy();
        }
    }

    /** The checkpoint cannot tell that the coordinator has the rename, so a restore repeats it. */
    @Test
    void aRenameBeforeTheCheckpointIsNotAppliedToANewColumnOfThatName() throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "PRIMARY KEY", 5))) {
            pipeline.unchained = true;
            startWithOneCheckpoint(pipeline);
            pipeline.execute("ALTER TABLE a RENAME COLUMN a TO b");
            pipeline.awaitCopy();
            pipeline.checkpoint();
            pipeline.execute("ALTER TABLE a ADD a INT");
            pipeline.awaitCopy();
            crash(pipeline);
            pipeline.awaitCopy();
            assertThat(pipeline.sink().changes()).as("each event, once").hasSize(2);
        }
    }

    /** A transform's filter may read a delete, and no sink expects NULL in a NOT NULL column. */
    @Test
    void aRepeatedDeleteKeepsTheValuesThatFitItsNewColumns() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        server,
                        "CREATE TABLE a (id INT PRIMARY KEY, a VARCHAR(9), d DECIMAL(30, 2) NOT NULL, s VARCHAR(9) NOT NULL)",
                        "INSERT INTO a VALUES (1, 'a', 1, 'x'), (2, 'a', 2, 'x'), (3, 'too long', 1e25, 'x')")) {
            startWithOneCheckpoint(pipeline);
            pipeline.execute(
                    "DELETE FROM a WHERE id > 1",
                    "ALTER TABLE a MODIFY a VARCHAR(3), MODIFY d DECIMAL(20, 2) NOT NULL, MODIFY s SET('x') NOT NULL");
            pipeline.awaitCopy();
            crash(pipeline);
            pipeline.awaitCopy();

            List<Map<String, String>> deleted = new ArrayList<>();
            for (SinkLog.Entry entry : pipeline.log.entries()) {
                if (entry.event() instanceof DataChangeEvent change && change.after() == null) {
                    deleted.add(Cells.of(change.before(), entry.schema()));
                }
            }
            assertThat(deleted)
                    .extracting(
                            row ->
                                    "%s %s %s [%s]"
                                            .formatted(
                                                    row.get("id"),
                                                    row.get("a"),
                                                    row.get("d"),
                                                    row.get("s")))
                    .contains("2 a 2 []", "3 null 0 []");
        }
    }

    /** The reader announces the first schema for its snapshot, and then has to leave it behind. */
    @Test
    void aJobWithNoCheckpointTakesItsSnapshotAgain() throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "PRIMARY KEY", 5))) {
            startWithoutCheckpoints(pipeline);
            pipeline.catchUp();
            pipeline.execute(
                    "ALTER TABLE a ADD c INT DEFAULT 5 FIRST", "ALTER TABLE a MODIFY c BIGINT");
            pipeline.awaitCopy();
            crash(pipeline);
            pipeline.awaitCopy();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"fail", "repair"})
    void anOldRowThatNoLongerFitsStopsTheJobOrIsRepaired(String unloggedChanges) throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "", 5))) {
            pipeline.options.put("scan.unlogged-changes", unloggedChanges);
            startWithOneCheckpoint(pipeline);
            pipeline.execute(
                    "INSERT INTO a VALUES (7, 'too long', 7)",
                    "UPDATE a SET a = 'cut' WHERE id = 7",
                    "ALTER TABLE a MODIFY a VARCHAR(3)");
            pipeline.awaitCopy();
            crash(pipeline);

            if (unloggedChanges.equals("repair")) {
                pipeline.awaitCopy();
            } else {
                pipeline.assertStops(
                        "before the next checkpoint", "8 characters in the column `a`");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"PRIMARY KEY", ""})
    void failuresBetweenTheEventsOfOneStatementLoseNoColumnSilently(String key) throws Exception {
        try (TestPipeline pipeline = new TestPipeline(server, table("a", key, 5))) {
            startWithOneCheckpoint(pipeline);
            pipeline.log.crashAfterSchemaChanges(2);
            pipeline.execute("ALTER TABLE a RENAME COLUMN a TO n, RENAME COLUMN n TO a");

            if (key.isEmpty()) {
                pipeline.assertStops("used a column or its name twice", "'repair'");
            } else {
                pipeline.await("the job has restarted twice", () -> pipeline.log.attempts() > 2);
                pipeline.awaitCopy();
            }
        }
    }
}

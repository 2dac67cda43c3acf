package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.cdc.common.event.TableId;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Runs pipelines through snapshots with DDL in the middle, restores, batch mode, files and
 * channels.
 */
class PipelineRunsITCase {
    @TempDir Path folder;

    private static String[] table(String name, String key, int rows) {
        return new String[] {
            "CREATE TABLE " + name + " (id INT " + key + ", a VARCHAR(9), n INT NOT NULL)",
            IntStream.range(0, rows)
                    .mapToObj(i -> "(%d, 'a%1$d', %1$d)".formatted(i))
                    .collect(Collectors.joining(", ", "INSERT INTO " + name + " VALUES ", ""))
        };
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL_80", "MARIADB"})
    void aParallelSnapshotGoesThroughDdlAndARescaling(Flavor flavor) throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(TestServer.shared(flavor), table("a", "PRIMARY KEY", 2000))) {
            for (String name : List.of("b", "c", "d", "e")) {
                pipeline.execute(table(name, name.equals("e") ? "" : "PRIMARY KEY", 200));
            }
            pipeline.options.put("scan.incremental.snapshot.chunk.size", "100");
            pipeline.options.put("scan.rate-limit.rows-per-second", "200");
            pipeline.start();
            try (Writers writers =
                    new Writers(pipeline.server, pipeline.database, 1, PipelineRunsITCase::write)) {
                pipeline.await("the snapshot has begun", () -> pipeline.log.size() > 150);
                pipeline.execute(
                        "ALTER TABLE a ADD b INT DEFAULT 5 AFTER id",
                        "ALTER TABLE b DROP n",
                        "TRUNCATE c",
                        "DROP TABLE d",
                        "ALTER TABLE e ADD b INT DEFAULT 5");
                pipeline.await(
                        "rows with the new column were read", () -> pipeline.log.size() > 500);
                pipeline.stop(folder);
                assertThat(pipeline.sink().changes()).as("the stream has not started").isEmpty();

                pipeline.execute(
                        "ALTER TABLE a MODIFY n BIGINT NOT NULL",
                        "INSERT INTO c VALUES (1, 'new', 1)");
                pipeline.options.remove("scan.rate-limit.rows-per-second");
                pipeline.flink.put("parallelism.default", "3");
                pipeline.start();
                pipeline.catchUp();
            }
            pipeline.awaitCopy();
        }
    }

    /** Each of two failures then takes the job back to where it is now. */
    private static void startWithOneCheckpoint(TestPipeline pipeline) throws Exception {
        pipeline.flink.putAll(
                Map.of(
                        "execution.checkpointing.interval", "1 h",
                        "restart-strategy.type", "fixed-delay",
                        "restart-strategy.fixed-delay.attempts", "2",
                        "restart-strategy.fixed-delay.delay", "10 ms"));
        pipeline.start();
        pipeline.catchUp();
        pipeline.checkpoint();
    }

    static String write(Random random) {
        int id = random.nextInt(2500);
        return switch (random.nextInt(4)) {
            case 0 -> "INSERT INTO a (id, a, n) VALUES (" + id + ", 'new', 0)";
            case 1 -> "DELETE FROM a WHERE id = " + id;
            case 2 -> "UPDATE a SET id = " + random.nextInt(2500) + " WHERE id = " + id;
            default -> "UPDATE a SET n = n + 1 WHERE id = " + id;
        };
    }

    @ParameterizedTest
    @CsvSource({"batch", "streaming"})
    void aSnapshotAloneEnds(String mode) throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("a", "PRIMARY KEY", 500))) {
            pipeline.execute(table("b", "", 500));
            pipeline.execute(table("c", "PRIMARY KEY", 5));
            pipeline.execute(table("_left_out", "PRIMARY KEY", 5));
            pipeline.options.put("tables.exclude", "\\.*._left\\.*");
            pipeline.options.put("scan.startup.mode", "snapshot");
            pipeline.flink.put("execution.runtime-mode", mode);
            pipeline.start();
            pipeline.awaitEnd();

            assertThat(pipeline.differences()).isEmpty();
        }
    }

    /**
     * The runtime's coordinator keeps its schemas through the failure, and the stream goes back.
     */
    @Test
    void aFailureAfterDdlAndBeforeItsCheckpointLosesNothing() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("a", "PRIMARY KEY", 5))) {
            pipeline.execute(table("b", "PRIMARY KEY", 5));
            startWithOneCheckpoint(pipeline);
            pipeline.execute(
                    "UPDATE a SET a = 'new' WHERE id = 1",
                    "DELETE FROM a WHERE id = 2",
                    "ALTER TABLE a ADD c INT",
                    "ALTER TABLE a RENAME COLUMN a TO b",
                    "ALTER TABLE a MODIFY c BIGINT",
                    "INSERT INTO b VALUES (9, 'x', 9)",
                    "ALTER TABLE b ADD c INT DEFAULT 5");
            for (int crashes = 1; crashes <= 2; crashes++) {
                pipeline.awaitCopy();
                int attempts = pipeline.log.attempts();
                pipeline.log.crash();
                pipeline.execute("UPDATE a SET n = n + 1 WHERE id = 3");
                pipeline.await("the job has restarted", () -> pipeline.log.attempts() > attempts);
            }
            pipeline.awaitCopy();
        }
    }

    @Test
    void failuresBetweenTheEventsOfOneStatementLoseNoColumn() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("a", "PRIMARY KEY", 5))) {
            startWithOneCheckpoint(pipeline);
            pipeline.log.crashAfterSchemaChanges(2);
            pipeline.execute("ALTER TABLE a RENAME COLUMN a TO n, RENAME COLUMN n TO a");
            pipeline.await("the job has restarted twice", () -> pipeline.log.attempts() > 2);
            pipeline.awaitCopy();
        }
    }

    @Test
    void aRestoreAddsATable() throws Exception {
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("a", "PRIMARY KEY", 50))) {
            pipeline.options.put("tables.exclude", pipeline.database + ".a");
            pipeline.start();
            pipeline.catchUp();
            pipeline.stop(folder);
            pipeline.execute("ALTER TABLE a ADD b INT DEFAULT 5", "DELETE FROM a WHERE id = 1");
            pipeline.options.remove("tables.exclude");
            pipeline.options.put("scan.newly-added-table.enabled", "true");
            pipeline.start();
            pipeline.awaitCopy();
        }
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aStartInThePastHasTheSchemasOfThatTime(boolean files) throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        server.execute("FLUSH BINARY LOGS");
        FilePosition start = server.endPosition();
        try (TestPipeline pipeline = new TestPipeline(server, table("a", "PRIMARY KEY", 5))) {
            pipeline.execute(
                    "ALTER TABLE a RENAME COLUMN a TO b, ADD c DATE",
                    "INSERT INTO a VALUES (9, 'b', 9, '2024-01-01')");
            if (files) {
                pipeline.options.keySet().retainAll(Set.of("tables"));
                pipeline.options.put("path", server.dataFile(start.file()).toString());
            } else {
                pipeline.options.putAll(
                        Map.of(
                                "scan.startup.mode",
                                "specific-offset",
                                "scan.startup.specific-offset.file",
                                start.file(),
                                "scan.startup.specific-offset.pos",
                                "4",
                                "scan.bounded.mode",
                                "latest-offset"));
            }
            pipeline.start();
            pipeline.awaitEnd();

            assertThat(pipeline.differences()).isEmpty();
            assertThat(pipeline.sink().changes()).hasSize(2);
        }
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void channelsWithOneTableNameNeedTheirOwnIdsForDdl(boolean ownIds) throws Exception {
        TestServer other = TestServer.shared(Flavor.MARIADB);
        try (TestPipeline pipeline =
                new TestPipeline(
                        TestServer.shared(Flavor.MYSQL_80), table("a", "PRIMARY KEY", 1))) {
            String name = pipeline.database + "_shard";
            String[] shard = {
                "CREATE DATABASE " + name, "CREATE TABLE " + name + ".t (id INT PRIMARY KEY)"
            };
            pipeline.server.execute(shard);
            other.execute(shard);
            other.execute("INSERT INTO " + name + ".t VALUES (2)");
            pipeline.options.putAll(
                    Map.of(
                            "tables",
                            name + ".t",
                            "channels",
                            "eu;us",
                            "channels.us.hostname",
                            other.host(),
                            "channels.us.port",
                            Integer.toString(other.port()),
                            "table-id.include-channel",
                            Boolean.toString(ownIds)));
            TableId eu = ownIds ? TableId.tableId("eu", name, "t") : TableId.tableId(name, "t");
            pipeline.start();
            pipeline.server.execute("INSERT INTO " + name + ".t VALUES (1)");
            pipeline.await(
                    "both channels are read",
                    () ->
                            pipeline.sink().ids().stream()
                                            .mapToInt(id -> pipeline.sink().rows(id).size())
                                            .sum()
                                    == 2);
            pipeline.server.execute("ALTER TABLE " + name + ".t ADD b INT DEFAULT 5");

            if (ownIds) {
                pipeline.await(
                        "the column is filled",
                        () -> pipeline.sink().rows(eu).contains(List.of("1", "5")));
                assertThat(pipeline.sink().rows(TableId.tableId("us", name, "t")))
                        .containsExactly(List.of("2"));
            } else {
                pipeline.assertStops("the channel us has too", "table-id.include-channel");
            }
        }
    }
}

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

    static String[] table(String name, String key, int rows) {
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
                pipeline.readFile(start.file());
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

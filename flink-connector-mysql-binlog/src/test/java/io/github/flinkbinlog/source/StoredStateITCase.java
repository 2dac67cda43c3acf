package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Restores the savepoints that are kept of each format version. Their server is made anew with the
 * same history and GTIDs, so to the job it is a promoted replica.
 */
class StoredStateITCase {
    private static final Path KEPT = Path.of("src/test/resources/savepoints");
    private static final String SOURCE = "11111111-2222-3333-4444-555555555555";
    private static final int ROWS = 600;

    /** Never change these, as the kept savepoints have read them. */
    private static final List<String> HISTORY =
            List.of(
                    "CREATE DATABASE shop",
                    "CREATE TABLE shop.t (k VARCHAR(9) PRIMARY KEY, u BIGINT, v BIGINT)",
                    "INSERT INTO shop.t SELECT CONCAT('k', n), n, 0 FROM "
                            + KeyedTable.numbers(ROWS)
                            + " s",
                    "ALTER TABLE shop.t MODIFY v BIGINT FIRST",
                    "UPDATE shop.t SET v = u ORDER BY k");

    private static void play(TestServer server, int from, int to) {
        for (int i = from; i < to; i++) {
            server.execute("SET gtid_next = '" + SOURCE + ":" + (i + 1) + "'", HISTORY.get(i));
        }
    }

    private static Mirror mirror(TestServer server) {
        return new Mirror(server, "shop", "t").option("scan.incremental.snapshot.chunk.size", 100);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "v1-mid-snapshot",
                "v1-mid-stream",
                "v2-mid-snapshot",
                "v2-mid-stream",
                "v2-mid-repair"
            })
    void restores(String name) throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80);
                Mirror mirror = mirror(server)) {
            play(server, 0, HISTORY.size());
            server.execute(
                    "ALTER TABLE shop.t MODIFY u BIGINT FIRST",
                    "DELETE FROM shop.t WHERE u % 7 = 0");
            mirror.repairing(name.endsWith("repair"))
                    .restore(KEPT.resolve(name).toAbsolutePath().toString(), 3)
                    .awaitEqualTo(server, "shop", "t");
        }
    }

    /** Run once for a new format version, with {@code -Dsavepoints.write=v2}. */
    @Test
    @EnabledIfSystemProperty(named = "savepoints.write", matches = "v\\d+")
    void write(@TempDir Path folder) throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80);
                Mirror mirror = mirror(server)) {
            play(server, 0, 3);
            mirror.flink("parallelism.default", 1)
                    .option("scan.rate-limit.rows-per-second", 150)
                    .start()
                    .awaitCheckpointed(130);
            keep(mirror.savepoint(folder), "mid-snapshot");
            assertThat(mirror.records()).isLessThan(ROWS);
            mirror.awaitRecords(ROWS);
            play(server, 3, HISTORY.size());
            keep(mirror.awaitRecords(ROWS + 100).savepoint(folder), "mid-stream");
            assertThat(mirror.records()).isLessThan(3 * ROWS);
        }
    }

    /** Keeps a savepoint from the middle of a comparison, as {@link #write} does. */
    @Test
    @EnabledIfSystemProperty(named = "savepoints.write", matches = "v\\d+")
    void writeInMidRepair(@TempDir Path folder) throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80);
                Mirror mirror = mirror(server).repairing(true)) {
            play(server, 0, 3);
            // Keyed state goes into the one file that is kept.
            mirror.flink("execution.checkpointing.data-inline-threshold", "1 mb")
                    .flink("parallelism.default", 1)
                    .option("scan.rate-limit.rows-per-second", 150)
                    .start()
                    .awaitRecords(ROWS);
            play(server, 3, 4);
            server.execute(
                    "SET binlog_format = STATEMENT, gtid_next = '" + SOURCE + ":5'",
                    HISTORY.get(4));
            keep(mirror.awaitRecords(ROWS + 200).savepoint(folder), "mid-repair");
            assertThat(mirror.records()).isLessThan(2 * ROWS);
        }
    }

    private static void keep(String savepoint, String name) throws IOException {
        Path target =
                Files.createDirectories(
                        KEPT.resolve(System.getProperty("savepoints.write") + "-" + name));
        Files.copy(
                Path.of(URI.create(savepoint)).resolve("_metadata"),
                target.resolve("_metadata"),
                StandardCopyOption.REPLACE_EXISTING);
    }
}

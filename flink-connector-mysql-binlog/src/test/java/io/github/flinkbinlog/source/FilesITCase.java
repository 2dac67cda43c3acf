package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tables that read a server's files by {@code path}. */
class FilesITCase {
    private static final String COLUMNS = "id INT, name STRING, n BIGINT";
    private static final String PLACED =
            COLUMNS
                    + ", kind STRING METADATA FROM 'row_kind', f STRING METADATA FROM 'file', p BIGINT METADATA FROM 'position'";

    @TempDir Path folder;

    private static SqlTable files(Path path, String database, String columns) {
        return new SqlTable(
                columns,
                Map.of(
                        "connector",
                        "mysql-binlog",
                        "path",
                        path.toString(),
                        "database-name",
                        database,
                        "table-name",
                        "t"));
    }

    private static void rotate(TestServer server) {
        server.execute("FLUSH BINARY LOGS");
    }

    /** Copies the closed files from one on, every other one as an archive. */
    private void archive(TestServer server, String from) throws IOException {
        List<Path> files = server.binlogFiles();
        for (Path file : files.subList(0, files.size() - 1)) {
            String name = file.getFileName().toString();
            boolean zip = FilePosition.fileNumber(name) % 2 == 0;
            Path target = folder.resolve(zip ? name + ".gz" : name);
            if (FilePosition.compareFiles(name, from) >= 0 && !Files.exists(target)) {
                Path hidden = folder.resolve(".copy");
                try (OutputStream out =
                        zip
                                ? new GZIPOutputStream(Files.newOutputStream(hidden))
                                : Files.newOutputStream(hidden)) {
                    Files.copy(file, out);
                }
                Files.move(hidden, target);
            }
        }
    }

    @EveryFlavor
    void aTableReadByPathEqualsTheSameOneReadLive(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        rotate(server);
        FilePosition start = server.endPosition();
        String db = server.newDatabase();
        server.executeIn(
                db,
                "DROP TABLE IF EXISTS t",
                "CREATE TABLE t (n INT UNSIGNED, id INT PRIMARY KEY, name VARCHAR(9) CHARACTER SET latin1)",
                "INSERT INTO t VALUES (4000000000, 1, 'é'), (2, 2, NULL)",
                "FLUSH BINARY LOGS",
                "ALTER TABLE t MODIFY n INT UNSIGNED AFTER name",
                "UPDATE t SET n = n + 1",
                "XA START 'f'",
                "INSERT INTO t VALUES (3, 'xa', 3)",
                "XA END 'f'",
                "XA PREPARE 'f'",
                "XA COMMIT 'f'",
                "FLUSH BINARY LOGS",
                "DELETE FROM t WHERE id = 2",
                "FLUSH BINARY LOGS");
        archive(server, start.file());
        try (RunningQuery live =
                        SqlTable.of(server, db, "t", PLACED)
                                .from(start)
                                .bounded()
                                .appendOnly()
                                .start();
                RunningQuery serial = files(folder, db, PLACED).appendOnly().start();
                RunningQuery parallel =
                        files(folder, db, PLACED)
                                .appendOnly()
                                .with("scan.parallel-files.enabled", true)
                                .start();
                RunningQuery folded = files(folder, db, COLUMNS).start()) {
            List<String> expected = live.awaitEnd().texts();
            assertThat(expected).hasSize(8);
            assertThat(serial.awaitEnd().texts()).isEqualTo(expected);
            assertThat(parallel.awaitEnd().texts()).containsExactlyInAnyOrderElementsOf(expected);
            folded.awaitEnd().awaitEqualTo(server, db, "SELECT id, name, n FROM t");
        }
    }

    @Test
    void withNoNamesInTheLogColumnsBindByPositionAndNewFilesAreFollowed() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR(9), n BIGINT)",
                "FLUSH BINARY LOGS");
        String first = server.endPosition().file();
        server.executeIn(db, "INSERT INTO t VALUES (1, 'a', -5)", "FLUSH BINARY LOGS");
        archive(server, first);
        try (RunningQuery query =
                files(folder, db, COLUMNS).with("scan.bounded.mode", "unbounded").start()) {
            query.awaitRows(1);
            server.executeIn(db, "UPDATE t SET name = 'b'", "FLUSH BINARY LOGS");
            archive(server, first);
            query.awaitEqualTo(server, db, "SELECT * FROM t");
        }
        try (RunningQuery query = files(folder, db, "id INT, name DATE, n BIGINT").start()) {
            assertThat(query.awaitFailure()).contains("name");
        }
    }

    @Test
    void aBoundedReadFailsIfTheFilesEndBeforeItsEnd() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        rotate(server);
        String first = server.endPosition().file();
        String db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (id INT, name VARCHAR(9), n BIGINT)",
                "INSERT INTO t VALUES (1, 'a', 1)",
                "FLUSH BINARY LOGS");
        archive(server, first);
        String archivedGtids = server.executedGtids();
        server.executeIn(db, "INSERT INTO t VALUES (2, 'b', 2)");
        FilePosition end = server.endPosition();
        SqlTable table = files(folder, db, COLUMNS).with("scan.bounded.mode", "specific-offset");
        SqlTable toFile = table.with("scan.bounded.specific-offset.file", end.file());
        String position = "scan.bounded.specific-offset.pos";
        String gtids = "scan.bounded.specific-offset.gtid-set";

        assertThat(failureOf(toFile.with(position, end.position())))
                .contains("is to end at " + end);
        assertThat(failureOf(table.with(gtids, server.executedGtids())))
                .contains(
                        "lacks "
                                + GtidSet.parse(server.executedGtids())
                                        .subtract(GtidSet.parse(archivedGtids)));
        assertThat(
                        failureOf(
                                table.with("scan.bounded.mode", "timestamp")
                                        .with(
                                                "scan.bounded.timestamp-millis",
                                                System.currentTimeMillis() + 60_000)))
                .contains("the server went on to " + end.file());
        for (SqlTable reachable :
                List.of(toFile.with(position, 4), table.with(gtids, archivedGtids))) {
            try (RunningQuery query = reachable.start()) {
                assertThat(query.awaitEnd().texts()).containsExactly("+I[1, a, 1]");
            }
        }
    }

    private static String failureOf(SqlTable table) {
        try (RunningQuery query = table.start()) {
            return query.awaitFailure();
        }
    }

    @Test
    void aMisspeltColumnIsRefused() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        rotate(server);
        String first = server.endPosition().file();
        String db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (id INT, price INT)",
                "INSERT INTO t VALUES (1, 2)",
                "FLUSH BINARY LOGS");
        archive(server, first);
        try (RunningQuery query = files(folder, db, "id INT, pirce INT").start()) {
            assertThat(query.awaitFailure()).contains("pirce");
        }
    }

    @Test
    void definitionsComeFromADumpOrAServer() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_57);
        String db = server.newDatabase();
        String create = "CREATE TABLE t (n TINYINT UNSIGNED, id INT, name CHAR(1) CHARSET latin1)";
        server.executeIn(db, create, "FLUSH BINARY LOGS");
        String file = server.endPosition().file();
        server.executeIn(db, "INSERT INTO t VALUES (200, 1, 'é')", "FLUSH BINARY LOGS");
        archive(server, file);
        SqlTable live = SqlTable.of(server, db, "t", COLUMNS);
        SqlTable table = live.without("hostname").with("path", folder);
        Path dump = Files.writeString(folder.resolve("schema.sql"), create);
        for (SqlTable described :
                List.of(
                        files(folder, db, COLUMNS).with("schema.path", dump),
                        table.with("schema.hostname", server.host()))) {
            try (RunningQuery query = described.start()) {
                assertThat(query.awaitEnd().texts()).containsExactly("+I[1, é, 200]");
            }
        }
    }
}

package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each usual mistake stops the job with its cause and its remedy. */
class ErrorsITCase {
    private static TestServer server;

    private String database;
    private SqlTable table;

    @BeforeAll
    static void startServer() {
        server = TestServer.start(Flavor.MYSQL_57);
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @BeforeEach
    void createTable() {
        database = server.newDatabase();
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, price INT, note TEXT)",
                "INSERT INTO t VALUES (1, 300, 'needle')");
        table = SqlTable.of(server, database, "t", "id INT, price INT");
    }

    @Test
    void aWrongPassword() {
        assertThat(failure(table.with("password", "hunter2")))
                .contains("Access denied", "password")
                .doesNotContain("hunter2");
    }

    @Test
    void aMissingGrant() {
        server.execute("CREATE USER weak", "GRANT SELECT, REPLICATION CLIENT ON *.* TO weak");
        assertThat(failure(table.with("username", "weak").without("password")))
                .containsPattern("GRANT .*REPLICATION SLAVE");
    }

    @Test
    void aBinlogThatIsOff() {
        try (TestServer silent = TestServer.start(Flavor.MARIADB, "--skip-log-bin")) {
            assertThat(failure(table.with("port", silent.port()))).containsPattern("log[-_]bin");
        }
    }

    @Test
    void aFormatOtherThanRow() {
        server.execute("SET GLOBAL binlog_format = STATEMENT");
        try {
            assertThat(failure(table)).containsPattern("SET .*binlog_format ?= ?'?ROW");
        } finally {
            server.execute("SET GLOBAL binlog_format = ROW");
        }
    }

    @Test
    void aPurgedOffset() {
        FilePosition gone = server.endPosition();
        server.execute("FLUSH BINARY LOGS");
        Await.until(
                "no dump holds the old file",
                () -> {
                    server.execute("PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
                    return server.binlogFiles().size() == 1;
                });
        assertThat(failure(table.from(gone))).contains(gone.file(), "purged", "scan.startup.mode");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '~',
            quoteCharacter = '"',
            value = {
                "tt ~ The nearest names are DB.t,",
                "DB.t ~ Set 'database-name' = 'DB' and 'table-name' = 't'",
                "t,ord$hist ~ not a list. Set 'table-name' = 't|ord\\$hist'",
                "ord% ~ not a LIKE pattern",
                "v ~ DB.v is a view"
            })
    void patternsThatMatchNoTable(String pattern, String cause) {
        server.executeIn(
                database, "CREATE TABLE ord$hist (id INT)", "CREATE VIEW v AS SELECT * FROM t");
        assertThat(failure(table.with("table-name", pattern.replace("DB", database))))
                .contains("'table-name'", cause.replace("DB", database))
                .doesNotContain("GRANT");
    }

    @Test
    void aMisspeltColumn() {
        assertThat(failure(new SqlTable("id INT, pirce INT", table.options())))
                .contains("`pirce`", "[id, price, note]");
    }

    @Test
    void aTypeThatCannotFit() {
        assertThat(failure(new SqlTable("id INT, note DATE", table.options())))
                .contains("Declare `note` as STRING");
        assertThat(failure(new SqlTable("id INT, price TINYINT", table.options())))
                .contains("`price` of " + database + ".t", "holds 300", "Declare `price` as");
    }

    @Test
    void aBadChecksum(@TempDir Path folder) throws IOException {
        Path log = server.dataFile(server.endPosition().file());
        byte[] bytes = Files.readAllBytes(log);
        bytes[new String(bytes, StandardCharsets.ISO_8859_1).lastIndexOf("needle")] = 'N';
        SqlTable damaged =
                table.without("hostname")
                        .with("path", Files.write(folder.resolve(log.getFileName()), bytes));
        assertThat(failure(damaged))
                .contains(log.getFileName().toString(), "checksum", "verify-checksums");
        try (RunningQuery query = damaged.with("verify-checksums", false).start()) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[1, 300]");
        }
    }

    private static String failure(SqlTable table) {
        try (RunningQuery query = table.start()) {
            return query.awaitFailure();
        }
    }
}

package io.github.flinkbinlog.change.visibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The low offset never passes a transaction that is logged but not yet visible. */
class WindowScannerITCase {
    @ParameterizedTest
    @ValueSource(strings = {"OFF", "ON"})
    void staysBeforeACommitInFlight(String gtidMode) throws Exception {
        try (TestServer server =
                        TestServer.start(
                                Flavor.MYSQL_80, "--gtid-mode=" + gtidMode, "--sync-binlog=1");
                ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            String db = server.newDatabase();
            server.executeIn(
                    db,
                    "CREATE TABLE t (n INT)",
                    "INSERT INTO t VALUES (1)",
                    "SET GLOBAL binlog_group_commit_sync_delay = 1000000");
            WindowScanner scanner = new WindowScanner(log, null);
            String rows = "SELECT COUNT(*) FROM " + db + ".t";

            // A commit stays in flight for a second, which a slow machine can miss. Then it tries
            // again.
            Await.until(
                    "a commit is caught in flight",
                    () -> {
                        FilePosition before = server.endPosition();
                        String rowsBefore = server.queryValue(rows);
                        assertThat(scanner.catchUp().position()).isEqualTo(before);
                        CompletableFuture<?> insert =
                                CompletableFuture.runAsync(
                                        () -> server.executeIn(db, "INSERT INTO t VALUES (2)"));
                        Await.until(
                                "the insert is logged", () -> !server.endPosition().equals(before));
                        CommitHorizon horizon = CommitHorizon.read(log.server());
                        boolean inFlight = server.queryValue(rows).equals(rowsBefore);
                        if (inFlight) {
                            WindowScanner.Window window =
                                    scanner.scan(
                                            horizon, server.endPosition(), new TableId(db, "t"));
                            assertThat(window.low().position()).isEqualTo(before);
                            assertThat(window.mayHaveRows()).isTrue();
                        }
                        insert.get();
                        return inFlight;
                    });

            assertThat(scanner.catchUp().position()).isEqualTo(server.endPosition());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"OFF", "ON"})
    void staysBeforeAnXaCommitThatARotationOvertakes(String gtidMode) throws Exception {
        try (TestServer server =
                        TestServer.start(
                                Flavor.MYSQL_57, "--gtid-mode=" + gtidMode, "--sync-binlog=1");
                ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                Connection writer = server.connect(server.newDatabase());
                Statement sql = writer.createStatement()) {
            sql.execute("CREATE TABLE t (n INT)");
            String rows = "SELECT COUNT(*) FROM " + writer.getCatalog() + ".t";
            WindowScanner scanner = new WindowScanner(log, null);

            Await.until(
                    "a commit is caught in flight",
                    () -> {
                        server.execute("SET GLOBAL binlog_group_commit_sync_delay = 0");
                        prepare(sql);
                        server.execute("SET GLOBAL binlog_group_commit_sync_delay = 1000000");
                        FilePosition before = server.endPosition();
                        String rowsBefore = server.queryValue(rows);
                        FutureTask<Boolean> commit =
                                new FutureTask<>(() -> sql.execute("XA COMMIT 'x'"));
                        new Thread(commit).start();
                        Await.until(
                                "the commit is logged", () -> !server.endPosition().equals(before));
                        server.execute("FLUSH BINARY LOGS");
                        CommitHorizon horizon = CommitHorizon.read(log.server());
                        boolean inFlight = server.queryValue(rows).equals(rowsBefore);
                        commit.get();
                        if (inFlight) {
                            assertThat(
                                            scanner.scan(horizon, server.endPosition(), null)
                                                    .low()
                                                    .position())
                                    .isEqualTo(before);
                        }
                        return inFlight;
                    });

            assertThat(scanner.catchUp().position()).isEqualTo(server.endPosition());
        }
    }

    @Test
    void needsNoFileFromBeforeGtidsWereSwitchedOn() throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_57, "--gtid-mode=ON_PERMISSIVE");
                ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                Connection busy = server.connect("");
                Statement sql = busy.createStatement()) {
            server.execute(
                    "SET gtid_next = ANONYMOUS",
                    "CREATE DATABASE old",
                    "SET gtid_next = AUTOMATIC",
                    "SET GLOBAL gtid_mode = ON");
            server.newDatabase();
            sql.execute("SET gtid_next = '" + new UUID(1, 1) + ":1'");
            assertThat(server.queryValue("SELECT @@GLOBAL.gtid_owned")).isNotEmpty();

            assertThat(new WindowScanner(log, null).catchUp().position())
                    .isEqualTo(server.endPosition());
        }
    }

    @Test
    void staysBeforeAnXaCommitThatMariaDbStillListed() throws Exception {
        TestServer server = TestServer.shared(Flavor.MARIADB);
        String db = server.newDatabase();
        server.executeIn(db, "CREATE TABLE t (n INT)");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                Connection writer = server.connect(db);
                Statement sql = writer.createStatement()) {
            prepare(sql);
            sql.execute("XA COMMIT 'x'");
            prepare(sql);
            FilePosition prepared = server.endPosition();
            WindowScanner scanner = new WindowScanner(log, null);
            assertThat(scanner.catchUp().position())
                    .as("the name is listed for its second use only")
                    .isEqualTo(prepared);

            CommitHorizon horizon = CommitHorizon.read(log.server());
            sql.execute("XA COMMIT 'x'");
            server.execute("FLUSH BINARY LOGS");
            WindowScanner.Window window =
                    scanner.scan(
                            horizon.atViewOf(log.server()),
                            server.endPosition(),
                            new TableId(db, "t"));
            assertThat(window.low().position()).isEqualTo(prepared);
            assertThat(window.mayHaveRows()).isTrue();

            assertThat(scanner.catchUp().position())
                    .isGreaterThanOrEqualTo(window.high().position());
        }
    }

    @Test
    void staysBeforeACommitWithAriaUntilItHasAged() throws Exception {
        try (TestServer server = TestServer.start(Flavor.MARIADB);
                ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            String db = server.newDatabase();
            server.executeIn(
                    db,
                    "CREATE TABLE t (n INT)",
                    "CREATE TABLE aria (n INT) ENGINE = Aria",
                    "CREATE TABLE myisam (n INT) ENGINE = MyISAM",
                    "INSERT INTO myisam VALUES (1)",
                    "INSERT INTO aria VALUES (1)");
            FilePosition before = server.endPosition();
            server.executeIn(
                    db, "BEGIN", "INSERT INTO t VALUES (1)", "SELECT * FROM aria", "COMMIT");
            WindowScanner scanner = new WindowScanner(log, null);
            WindowScanner.Window window =
                    scanner.scan(
                            CommitHorizon.read(log.server()),
                            server.endPosition(),
                            new TableId(db, "t"));
            assertThat(window.low().position()).isEqualTo(before);
            assertThat(window.mayHaveRows()).isTrue();

            assertThat(scanner.catchUp().position()).isEqualTo(server.endPosition());
        }
    }

    private static void prepare(Statement sql) throws SQLException {
        sql.execute("XA START 'x'");
        sql.execute("INSERT INTO t VALUES (1)");
        sql.execute("XA END 'x'");
        sql.execute("XA PREPARE 'x'");
    }
}

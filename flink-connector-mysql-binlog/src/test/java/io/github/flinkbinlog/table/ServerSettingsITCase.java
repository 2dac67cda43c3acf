package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.GlobalSettings;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The server's global settings neither change a snapshot's values nor stop it. */
class ServerSettingsITCase {
    /** When the clocks of the test's time zone go back from +09:00 to +08:00, at 00:30. */
    private static final long CLOCK_CHANGE = 1_700_062_200;

    private TestServer server;
    private String database;
    private GlobalSettings globals;

    private void open(Flavor flavor) {
        server = TestServer.shared(flavor);
        database = server.newDatabase();
        globals = new GlobalSettings(server);
    }

    @AfterEach
    void restoreGlobals() {
        globals.close();
    }

    /** The key is a TIMESTAMP, and ranges end on both sides of the hour that repeats. */
    @EveryFlavor
    void aVirtualColumnIsComputedInTheServersTimeZone(Flavor flavor) {
        open(flavor);
        server.executeIn(
                "mysql",
                "SET sql_log_bin = 0",
                "INSERT INTO time_zone VALUES (9000, 'N')",
                "INSERT INTO time_zone_name VALUES ('Test/Shifting', 9000)",
                "INSERT INTO time_zone_transition_type VALUES"
                        + " (9000, 0, 32400, 1, 'S'), (9000, 1, 28800, 0, 'W')",
                "INSERT INTO time_zone_transition VALUES"
                        + (" (9000, 1600000000, 0), (9000, " + CLOCK_CHANGE + ", 1)"));
        List<String> rows = new ArrayList<>(List.of("(0, 0)", "(FROM_UNIXTIME(1), 0)"));
        for (int minutes = -130; minutes <= 130; minutes += 20) {
            rows.add("(FROM_UNIXTIME(" + (CLOCK_CHANGE + 60 * minutes) + ".25), 0)");
        }
        server.executeIn(
                database,
                "SET time_zone = '+00:00', sql_mode = ''",
                "CREATE TABLE t (at TIMESTAMP(2) NOT NULL DEFAULT 0 PRIMARY KEY, v INT,"
                        + " local_hour INT AS (HOUR(at)) VIRTUAL)",
                "INSERT INTO t (at, v) VALUES " + String.join(", ", rows));
        globals.set("time_zone", "'Test/Shifting'").set("sql_mode", "''");

        String expected =
                "SELECT CONCAT(at), v, HOUR(IFNULL(CONVERT_TZ(at, '+00:00', 'Test/Shifting'), 0)) FROM t";
        assertSnapshotIsRetracted("`at` TIMESTAMP_LTZ(2), v INT, local_hour INT", expected);
    }

    @EveryFlavor
    void aVirtualColumnIsComputedUnderTheServersSqlMode(Flavor flavor) {
        open(flavor);
        server.executeIn(
                database,
                "SET sql_mode = 'ALLOW_INVALID_DATES'",
                "CREATE TABLE t (id INT PRIMARY KEY, v INT, c CHAR(5), s VARCHAR(10),"
                        + " padded INT AS (CHAR_LENGTH(c)) VIRTUAL,"
                        + " day VARCHAR(10) AS (CAST(s AS DATE)) VIRTUAL)",
                "INSERT INTO t (id, v, c, s) VALUES (1, 0, 'a', '2023-02-30'), (2, 0, '', '2023-02-03')");
        globals.set("sql_mode", "'ANSI_QUOTES,PAD_CHAR_TO_FULL_LENGTH'");

        assertSnapshotIsRetracted(
                "id INT, v INT, c STRING, padded INT, `day` STRING",
                "SELECT id, v, RTRIM(c), padded, day FROM t");
    }

    @EveryFlavor
    void aKeyOfInvalidDatesIsReadUnderAStrictSqlMode(Flavor flavor) {
        open(flavor);
        server.executeIn(
                database,
                "SET sql_mode = 'ALLOW_INVALID_DATES'",
                "CREATE TABLE t (d DATE PRIMARY KEY, v INT, twice INT AS (2 * v) VIRTUAL)",
                "INSERT INTO t (d, v) VALUES (0, 1), ('2023-00-00', 2), ('2023-01-00', 3),"
                        + " ('2023-02-01', 4), ('2023-02-29', 5), ('2023-02-30', 6), ('2023-03-01', 7)");
        globals.set("sql_mode", "'TRADITIONAL'");

        try (RunningQuery query = inSmallRanges("d STRING, twice INT").start()) {
            query.awaitEqualTo(server, database, "SELECT CONCAT(d), twice FROM t");
        }
    }

    @EveryFlavor
    void settingsThatLimitASessionDoNotApply(Flavor flavor) {
        open(flavor);
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT)",
                "INSERT INTO t VALUES (1, 0), (2, 0), (3, 0), (4, 0), (5, 0)");
        globals.set(
                "init_connect",
                "'SET sql_select_limit = 1, max_join_size = 1, completion_type = 2, autocommit = 0,"
                        + " sql_buffer_result = 1, sql_safe_updates = 1, character_set_results = latin1'");

        assertSnapshotIsRetracted("id INT, v INT", "SELECT id, v FROM t");
    }

    @Test
    void aVersionedTableIsReadAsOfNow() {
        open(Flavor.MARIADB);
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY) WITH SYSTEM VERSIONING",
                "INSERT INTO t VALUES (1)");
        globals.set("init_connect", "'SET system_versioning_asof = FROM_UNIXTIME(1600000000)'");

        try (RunningQuery query = table("id INT").with("scan.startup.mode", "snapshot").start()) {
            assertThat(query.awaitEnd().texts()).containsExactly("+I[1]");
        }
    }

    @EveryFlavor
    void largeRowsAreSortedWithASmallSortBuffer(Flavor flavor) {
        open(flavor);
        server.executeIn(
                database,
                "CREATE TABLE t (a VARCHAR(3000), b INT, v INT, doc JSON, PRIMARY KEY (a(700), b DESC), KEY (v))",
                "INSERT INTO t VALUES ('x', 1, 0, '{}'), ('y', 1, 0, '[]'), ('z', 1, 0, '1'),"
                        + " ('x', 2, 0, JSON_ARRAY(REPEAT('x', 400000)))");
        globals.set("sort_buffer_size", "32768");

        assertSnapshotIsRetracted("a STRING, b INT, v INT, doc STRING", "SELECT * FROM t");
    }

    @Test
    void aFilterOnAnotherIndexNeedsNoSortMemory() {
        open(Flavor.MYSQL_80);
        List<String> rows = new ArrayList<>(List.of("(0, 1, JSON_ARRAY(REPEAT('x', 400000)))"));
        for (int id = 1; id < 2000; id++) {
            rows.add("(" + id + ", " + id + ", '{}')");
        }
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT, doc JSON, KEY (v))",
                "INSERT INTO t VALUES " + String.join(", ", rows),
                "ANALYZE TABLE t");

        String select = "SELECT * FROM t WHERE v < 3";
        try (RunningQuery query = table("id INT, v INT, doc STRING").start(select)) {
            query.awaitEqualTo(server, database, select);
        }
    }

    @Test
    void aLockedTableIsWaitedForPastLockWaitTimeout() throws SQLException {
        open(Flavor.MYSQL_80);
        server.executeIn(
                database, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
        globals.set("lock_wait_timeout", "1");
        String waiting =
                "SELECT 1 FROM information_schema.PROCESSLIST WHERE STATE LIKE '%metadata lock'"
                        + (" AND TIME > 2 AND INFO LIKE '%`" + database + "`%'");
        try (Connection batchJob = server.connect(database);
                Statement statement = batchJob.createStatement()) {
            statement.execute("LOCK TABLES t WRITE");
            try (RunningQuery query = table("id INT").start()) {
                Await.until("the snapshot has waited", () -> !server.query(waiting).isEmpty());
                statement.execute("UNLOCK TABLES");
                assertThat(query.awaitRows(1).texts()).containsExactly("+I[1]");
            }
        }
    }

    /** An update's logged row must equal the snapshot's, or folding the changelog fails. */
    private void assertSnapshotIsRetracted(String columns, String expected) {
        try (RunningQuery query = inSmallRanges(columns).start()) {
            query.awaitEqualTo(server, database, expected);
            server.executeIn(database, "SET sql_mode = DEFAULT", "UPDATE t SET v = v + 1");
            query.awaitEqualTo(server, database, expected);
        }
    }

    private SqlTable inSmallRanges(String columns) {
        return table(columns).with("scan.incremental.snapshot.chunk.size", 2);
    }

    private SqlTable table(String columns) {
        return SqlTable.of(server, database, "t", columns);
    }
}

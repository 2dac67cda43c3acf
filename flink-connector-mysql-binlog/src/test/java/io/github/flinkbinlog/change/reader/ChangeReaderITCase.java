package io.github.flinkbinlog.change.reader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.json.RowJson;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Reads committed changes from real servers, with no Flink. */
class ChangeReaderITCase {
    private static final String TABLE = "CREATE TABLE t (id INT PRIMARY KEY, v INT, pad TEXT)";

    /** The changes as text, and the stored progress after each step that gave any. */
    private static final class Recording implements ChangeHandler {
        final List<String> changes = new ArrayList<>();
        final Map<Integer, byte[]> progress = new TreeMap<>();

        @Override
        public void change(Change change, Transaction transaction) {
            changes.add(
                    change.operation()
                            + " "
                            + text(
                                    change,
                                    change.after() == null ? change.before() : change.after()));
        }

        private static String text(Change change, Row row) {
            ByteBuilder json = new ByteBuilder();
            new RowJson().write(change.table(), row, json);
            return json.toString().replaceAll("[\"{}]|,\"pad.*", "");
        }

        @Override
        public void statement(LoggedStatement statement, Transaction transaction) {
            changes.add(statement.effects().get(0).kind().name());
        }

        @Override
        public void commit(Origin origin) {
            changes.add("COMMIT");
        }
    }

    private static ResumeState locate(TestServer server, String db, LogBoundary start)
            throws IOException {
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            return new StartLocator(log).locate(start, new TableFilter(db, "t.*"));
        }
    }

    private static Recording read(TestServer server, ResumeState from, StopCondition end)
            throws IOException {
        Recording recording = new Recording();
        try (ServerBinlog log =
                        ServerBinlog.connect(
                                server.serverSettings(),
                                from.offset(),
                                from.emittedGtids(),
                                List.of());
                ChangeReader reader =
                        new ChangeReader(log, from, from.schemas().filter(), end, true)) {
            while (reader.step(recording) != ChangeReader.Step.ENDED) {
                ByteBuilder bytes = new ByteBuilder();
                reader.progress().writeTo(bytes);
                recording.progress.put(recording.changes.size(), bytes.toByteArray());
            }
        }
        return recording;
    }

    private static List<String> changes(TestServer server, String db, LogBoundary start)
            throws IOException {
        return read(server, locate(server, db, start), StopCondition.LOG_END).changes;
    }

    private static LogBoundary at(FilePosition position) {
        return new LogBoundary.AtPosition(position, 0, 0);
    }

    @EveryFlavor
    void resumesExactlyAfterEveryChange(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(db, TABLE, "CREATE TABLE other (n INT)");
        ResumeState start = locate(server, db, new LogBoundary.Latest());
        server.executeIn(
                db,
                "INSERT INTO t SELECT n, 0, REPEAT('p', 5000) FROM "
                        + KeyedTable.numbers(4)
                        + " s ORDER BY n",
                "ALTER TABLE t MODIFY v INT FIRST",
                "CREATE TABLE t2 LIKE t",
                "FLUSH BINARY LOGS",
                flavor == Flavor.MYSQL_80 ? "SET binlog_transaction_compression = ON" : "DO 0",
                "BEGIN",
                "UPDATE t SET v = 1 WHERE id < 2",
                "INSERT INTO other VALUES (1)",
                "INSERT INTO t2 VALUES (7, 7, '')",
                "DELETE FROM t WHERE id = 3",
                "COMMIT",
                "XA START 'gone'",
                "DELETE FROM t",
                "XA END 'gone'",
                "XA PREPARE 'gone'",
                "XA ROLLBACK 'gone'",
                "XA START 'a', 'b', 3",
                "UPDATE t SET v = 2 WHERE id > 0",
                "XA END 'a', 'b', 3",
                "XA PREPARE 'a', 'b', 3",
                "XA COMMIT 'a', 'b', 3",
                "XA START 'one'",
                "DELETE FROM t2",
                "XA END 'one'",
                "XA COMMIT 'one' ONE PHASE");
        Recording whole = read(server, start, StopCondition.LOG_END);
        assertThat(whole.changes)
                .containsExactly(
                        "INSERT id:0,v:0",
                        "INSERT id:1,v:0",
                        "INSERT id:2,v:0",
                        "INSERT id:3,v:0",
                        "COMMIT",
                        "RESHAPED",
                        "COMMIT",
                        "CREATED",
                        "COMMIT",
                        "UPDATE v:1,id:0",
                        "UPDATE v:1,id:1",
                        "INSERT v:7,id:7",
                        "DELETE v:0,id:3",
                        "COMMIT",
                        "UPDATE v:2,id:1",
                        "UPDATE v:2,id:2",
                        "COMMIT",
                        "DELETE v:7,id:7",
                        "COMMIT");
        for (Map.Entry<Integer, byte[]> stop : whole.progress.entrySet()) {
            assertThat(
                            read(
                                            server,
                                            ResumeState.readFrom(new ByteCursor(stop.getValue())),
                                            StopCondition.LOG_END)
                                    .changes)
                    .isEqualTo(whole.changes.subList(stop.getKey(), whole.changes.size()));
        }
    }

    @EveryFlavor
    void findsAnXaTransactionThatWasPreparedFilesBeforeTheStart(Flavor flavor) throws Exception {
        try (TestServer server = TestServer.start(flavor)) {
            String db = server.newDatabase();
            server.executeIn(db, TABLE);
            ResumeState start;
            try (Connection xa = server.connect(db)) {
                for (String sql :
                        List.of(
                                "XA START 'x'",
                                "INSERT INTO t VALUES (1, 1, '')",
                                "XA END 'x'",
                                "XA PREPARE 'x'")) {
                    xa.createStatement().execute(sql);
                }
                server.execute("FLUSH BINARY LOGS", "FLUSH BINARY LOGS");
                start = locate(server, db, new LogBoundary.Latest());
                xa.createStatement().execute("XA COMMIT 'x'");
            }
            assertThat(read(server, start, StopCondition.LOG_END).changes)
                    .containsExactly("INSERT id:1,v:1", "COMMIT");
            Await.until(
                    "the old files are purged",
                    () -> {
                        server.execute(
                                "PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
                        return server.query("SHOW BINARY LOGS").size() == 1;
                    });
            assertThatThrownBy(() -> read(server, start, StopCondition.LOG_END))
                    .hasMessageContainingAll("XA transaction", "purged");
        }
    }

    @EveryFlavor
    void rowsThatWereLoggedAndThenRolledBackNeverAppear(Flavor flavor) throws IOException {
        try (TestServer server =
                TestServer.start(
                        flavor, "--loose-gtid-mode=OFF", "--loose-enforce-gtid-consistency=OFF")) {
            String db = server.newDatabase();
            server.executeIn(db, TABLE);
            FilePosition start = server.endPosition();
            server.executeIn(
                    db,
                    "BEGIN",
                    "INSERT INTO t VALUES (1, 0, '')",
                    "SAVEPOINT `Pé``t`",
                    "INSERT INTO t VALUES (2, 0, '')",
                    "CREATE TEMPORARY TABLE scratch (n INT)",
                    "ROLLBACK TO `pe``T`",
                    "INSERT INTO t VALUES (3, 0, '')",
                    "COMMIT",
                    "BEGIN",
                    "INSERT INTO t VALUES (4, 0, '')",
                    "DROP TEMPORARY TABLE scratch",
                    "ROLLBACK",
                    "BEGIN",
                    "SAVEPOINT early",
                    "INSERT INTO t VALUES (5, 0, '')",
                    "CREATE TEMPORARY TABLE scratch (n INT)",
                    "ROLLBACK TO early",
                    "INSERT INTO t VALUES (6, 0, '')",
                    "COMMIT");
            assertThat(changes(server, db, at(start)))
                    .filteredOn(change -> !change.equals("COMMIT"))
                    .containsExactly("INSERT id:1,v:0", "INSERT id:3,v:0", "INSERT id:6,v:0");
        }
    }

    @EveryFlavor
    void aReadUpToAGtidSetEndsExactlyThere(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(db, TABLE);
        GtidSet from = GtidSet.parse(server.executedGtids());
        server.executeIn(db, "INSERT INTO t VALUES (1, 0, '')");
        GtidSet written = GtidSet.parse(server.executedGtids()).subtract(from);
        server.executeIn(db, "INSERT INTO t VALUES (2, 0, '')");
        assertThat(
                        read(
                                        server,
                                        locate(server, db, new LogBoundary.AtGtids(from, 0, 0)),
                                        StopCondition.of(
                                                new LogBoundary.AtGtids(written, 0, 0), true))
                                .changes)
                .containsExactly("INSERT id:1,v:0", "COMMIT");
    }

    @Test
    void startsInsideATransactionAsFlinkCdcCountsIt() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = server.newDatabase();
        server.executeIn(db, TABLE);
        FilePosition start = server.endPosition();
        server.executeIn(
                db,
                "BEGIN",
                "INSERT INTO t VALUES (1, 0, '')",
                "INSERT INTO t VALUES (2, 0, ''), (3, 0, '')",
                "COMMIT");
        // GTID, BEGIN, map, rows, map, rows, XID.
        List<FilePosition> events =
                server
                        .query(
                                "SHOW BINLOG EVENTS IN '"
                                        + start.file()
                                        + "' FROM "
                                        + start.position())
                        .stream()
                        .map(row -> new FilePosition(row.get(0), Long.parseLong(row.get(1))))
                        .toList();
        assertThat(changes(server, db, new LogBoundary.AtPosition(events.get(1), 4, 1)))
                .containsExactly("INSERT id:3,v:0", "COMMIT");
        assertThat(changes(server, db, at(events.get(4))))
                .containsExactly("INSERT id:2,v:0", "INSERT id:3,v:0", "COMMIT");
        assertThatThrownBy(
                        () ->
                                changes(
                                        server,
                                        db,
                                        at(new FilePosition(start.file(), start.position() + 1))))
                .hasMessageContaining("No event starts at");
    }

    @Test
    void oldRowsTakeTheirOwnDefinitionFromTheLogOrAreRefused() throws IOException {
        try (TestServer server = TestServer.start(Flavor.MYSQL_57)) {
            String db = server.newDatabase();
            server.executeIn(db, TABLE, "FLUSH BINARY LOGS");
            FilePosition start = server.endPosition();
            server.executeIn(
                    db,
                    "INSERT INTO t VALUES (1, 2, '')",
                    "ALTER TABLE t MODIFY v INT FIRST",
                    "INSERT INTO t VALUES (4, 3, '')");
            assertThat(changes(server, db, at(start)))
                    .containsSubsequence("INSERT id:1,v:2", "INSERT v:4,id:3");
            server.execute("PURGE BINARY LOGS TO '" + start.file() + "'");
            assertThatThrownBy(() -> locate(server, db, at(start)))
                    .hasMessageContainingAll(db + ".t", "binlog_row_metadata");
        }
    }

    @Test
    void anIncidentStopsTheRead() throws IOException {
        try (TestServer server =
                TestServer.start(
                        Flavor.MYSQL_57,
                        "--max-binlog-stmt-cache-size=4096",
                        "--binlog-stmt-cache-size=4096")) {
            String db = server.newDatabase();
            server.executeIn(db, TABLE + " ENGINE = MyISAM");
            FilePosition start = server.endPosition();
            // The rows stay in the table, but no longer fit the log's cache.
            assertThatThrownBy(
                            () ->
                                    server.executeIn(
                                            db,
                                            "INSERT INTO t SELECT n, 0, REPEAT('p', 5000) FROM "
                                                    + KeyedTable.numbers(10)
                                                    + " s"))
                    .hasStackTraceContaining("max_binlog_stmt_cache_size");
            assertThatThrownBy(() -> changes(server, db, at(start)))
                    .hasMessageContainingAll("incident", "new snapshot");
        }
    }

    @Test
    void ddlInAGtidSetWithAHoleStillShapesTheRowsAfterIt() throws IOException {
        try (TestServer server = TestServer.start(Flavor.MYSQL_57)) {
            String db = server.newDatabase();
            server.executeIn(
                    db,
                    TABLE,
                    "INSERT INTO t VALUES (1, 2, '')",
                    "CREATE TABLE other (n INT)",
                    "ALTER TABLE t MODIFY v INT FIRST",
                    "INSERT INTO t VALUES (4, 3, '')");
            String uuid = server.queryValue("SELECT @@server_uuid");
            LogBoundary withoutOther =
                    new LogBoundary.AtGtids(GtidSet.parse(uuid + ":1-3:5"), 0, 0);
            LogBoundary withoutRow =
                    new LogBoundary.AtGtids(GtidSet.parse(uuid + ":1-2:4-5"), 0, 0);
            assertThat(changes(server, db, withoutOther))
                    .containsExactly("INSERT v:4,id:3", "COMMIT");
            assertThatThrownBy(() -> locate(server, db, withoutRow))
                    .hasMessageContainingAll(uuid + ":5", db + ".t");
            assertThat(changesInFiles(server.binlogFiles(), db, withoutRow))
                    .containsExactly("INSERT id:1,v:2", "COMMIT", "INSERT v:4,id:3", "COMMIT");
        }
    }

    @Test
    void historyIsLeftOutWhenOnlyTheTableMapIsKnown() throws IOException {
        try (TestServer server = TestServer.start(Flavor.MARIADB, "--binlog-row-metadata=FULL")) {
            String db = server.newDatabase();
            server.executeIn(
                    db,
                    TABLE + " WITH SYSTEM VERSIONING",
                    "CREATE TABLE t_keyless (id INT, v INT, pad TEXT UNIQUE) WITH SYSTEM VERSIONING",
                    "FLUSH BINARY LOGS");
            for (String table : List.of("t", "t_keyless")) {
                server.executeIn(
                        db,
                        "INSERT INTO " + table + " VALUES (1, 2, '')",
                        "UPDATE " + table + " SET v = 3",
                        "DELETE FROM " + table);
                List<Path> newest = List.of(server.dataFile(server.endPosition().file()));
                server.execute("FLUSH BINARY LOGS");
                assertThat(changesInFiles(newest, db, new LogBoundary.Earliest()))
                        .filteredOn(change -> !change.equals("COMMIT"))
                        .containsExactly("INSERT id:1,v:2", "UPDATE id:1,v:3", "DELETE id:1,v:3");
            }
        }
    }

    private static List<String> changesInFiles(List<Path> files, String db, LogBoundary start)
            throws IOException {
        FileBinlog log =
                new FileBinlog(
                        new LogFiles(
                                FileOpener.local(),
                                files.stream().map(Path::toString).toArray(String[]::new)),
                        true);
        ResumeState from = new StartLocator(log).locate(start, new TableFilter(db, "t.*"));
        Recording recording = new Recording();
        try (ChangeReader reader =
                new ChangeReader(log, from, from.schemas().filter(), StopCondition.LOG_END, true)) {
            ChangeReader.Step step;
            do {
                step = reader.step(recording);
            } while (step != ChangeReader.Step.ENDED);
        }
        return recording.changes;
    }
}

package io.github.flinkbinlog.change.shared;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Readers that share a dump emit exactly what each would emit alone. */
class SharedDumpITCase {
    private final List<RecordingReader> readers = new ArrayList<>();

    @AfterEach
    void closeReaders() throws InterruptedException {
        for (RecordingReader reader : readers) {
            reader.close();
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("mysql-binlog dump"));
    }

    @EveryFlavor
    void sharingChangesNoRowNoStatementAndNoState(Flavor flavor) throws Exception {
        TestServer server = TestServer.shared(flavor);
        String db = createTables(server, 4);
        ServerSettings settings = server.serverSettings();
        List<RecordingReader> shared = new ArrayList<>();
        List<RecordingReader> alone = new ArrayList<>();
        for (String tables : List.of("t0", "t1", "t[12]", "new.*", "none")) {
            ResumeState start = RecordingReader.now(settings, db, tables);
            shared.add(reader(settings, start, true));
            alone.add(reader(settings, start, false));
        }
        readers.forEach(RecordingReader::start);

        server.executeIn(db, randomWork(flavor, new Random(1)));
        FilePosition end = server.endPosition();

        for (int i = 0; i < shared.size(); i++) {
            assertThat(shared.get(i).awaitPosition(end).emitted())
                    .isEqualTo(alone.get(i).awaitPosition(end).emitted());
            assertThat(shared.get(i).progress()).isEqualTo(alone.get(i).progress());
        }
        assertThat(shared.subList(0, 4)).allMatch(reader -> reader.emitted().size() > 10);
        assertThat(connects(shared)).isEqualTo(1);
        awaitOneDump(shared);
    }

    private static String[] randomWork(Flavor flavor, Random random) {
        List<String> sql = new ArrayList<>();
        sql.add(flavor.isMariaDb() ? "DO 0" : "SET binlog_rows_query_log_events = ON");
        for (int i = 0; i < 200; i++) {
            String first = insert(random.nextInt(4), 3 * i);
            String second = insert(random.nextInt(4), 3 * i + 1);
            String third =
                    "UPDATE t"
                            + random.nextInt(4)
                            + " a, t3 b SET a.v = "
                            + i
                            + ", b.w = "
                            + i
                            + " WHERE a.id = b.id OR a.id + b.id < 40";
            String xa = " 'x" + i + "'";
            sql.addAll(
                    switch (random.nextInt(10)) {
                        case 0 -> List.of("BEGIN", first, second, third, "COMMIT");
                        // The table without transactions makes the server log the rollback.
                        case 1 ->
                                List.of(
                                                "BEGIN",
                                                first,
                                                "SAVEPOINT s",
                                                second,
                                                "CREATE TEMPORARY TABLE IF NOT EXISTS tmp (a INT)",
                                                "ROLLBACK TO s",
                                                third,
                                                "COMMIT")
                                        .stream()
                                        .filter(
                                                step ->
                                                        flavor != Flavor.MYSQL_57
                                                                || !step.contains("TEMPORARY"))
                                        .toList();
                        case 2 ->
                                List.of(
                                        "XA START" + xa,
                                        first,
                                        second,
                                        "XA END" + xa,
                                        "XA PREPARE" + xa,
                                        (random.nextBoolean() ? "XA COMMIT" : "XA ROLLBACK") + xa);
                        case 3 ->
                                List.of(
                                        "ALTER TABLE t"
                                                + random.nextInt(4)
                                                + " ADD c"
                                                + i
                                                + " INT");
                        // Whether the column's default counts as a change depends on the INSERT.
                        case 4 ->
                                List.of(
                                        "CREATE TABLE new" + i + " (id INT)",
                                        random.nextBoolean()
                                                ? "INSERT INTO new" + i + " VALUES (1)"
                                                : first,
                                        "ALTER TABLE new" + i + " ADD d INT DEFAULT 5");
                        case 5 -> List.of(i % 4 == 0 ? "FLUSH BINARY LOGS" : first);
                        case 6 ->
                                List.of(
                                        flavor == Flavor.MYSQL_80
                                                ? "SET binlog_transaction_compression = " + i % 2
                                                : "DO 0",
                                        third);
                        default -> List.of(first, second);
                    });
        }
        sql.add(insert(3, 1000));
        return sql.toArray(String[]::new);
    }

    @Test
    void readersAtDifferentOffsetsEndOnOneDump() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = createTables(server, 1);
        ServerSettings settings = server.serverSettings();
        List<ResumeState> starts = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            starts.add(RecordingReader.now(settings, db, "t0"));
            server.executeIn(db, i == 3 ? "FLUSH BINARY LOGS" : "DO 0", insert(0, i));
        }
        // The first reads alone until it has company, and each of the others comes late.
        int[] order = {5, 7, 0, 6, 2, 1, 4, 3};
        for (int i : order) {
            reader(settings, starts.get(i), true).start().awaitPosition(server.endPosition());
        }
        awaitOneDump(readers);
        server.executeIn(db, insert(0, 8));

        for (int i = 0; i < order.length; i++) {
            assertThat(readers.get(i).awaitPosition(server.endPosition()).emitted())
                    .hasSize(9 - order[i])
                    .doesNotHaveDuplicates();
        }
        Await.until(
                "a dump, its companion and at most a monitor are left",
                () -> server.userSessions().size() <= 3);
    }

    @Test
    void aStalledReaderHoldsUpNoOtherAndJoinsAgain() throws Exception {
        TestServer server = TestServer.shared(Flavor.MARIADB);
        String db = createTables(server, 2);
        startReaders(server.serverSettings(), db, 2);
        awaitOneDump(readers);
        RecordingReader slow = readers.get(0);
        RecordingReader quick = readers.get(1);

        slow.stall(true);
        for (int i = 0; i < 20; i++) {
            server.executeIn(
                    db,
                    "INSERT INTO t0 (id, text) SELECT seq + "
                            + 100 * i
                            + ", REPEAT('x', 10000) FROM seq_1_to_100");
        }
        server.executeIn(db, insert(1, 1));
        assertThat(quick.awaitPosition(server.endPosition()).emitted()).hasSize(1);
        assertThat(quick.member().dumpReaders()).isEqualTo(1);

        slow.stall(false);
        assertThat(slow.awaitPosition(server.endPosition()).emitted())
                .hasSize(2000)
                .doesNotHaveDuplicates();
        awaitOneDump(readers);
    }

    @EveryFlavor
    void allReadersFailOverTogether(Flavor flavor) throws Exception {
        try (TestServer source = TestServer.start(flavor);
                TestServer replica = TestServer.start(flavor)) {
            replica.replicateFrom(source);
            String db = createTables(source, 6);
            replica.execute("FLUSH LOCAL BINARY LOGS");
            ServerSettings settings = source.serverSettings(source.address(), replica.address());
            ResumeState early = RecordingReader.now(settings, db, "t0");
            startReaders(settings, db, 6);
            insertIntoAll(source, db, 1);
            readers.forEach(reader -> reader.awaitPosition(source.endPosition()));

            source.dumpThreads().forEach(id -> source.execute("KILL " + id));
            insertIntoAll(source, db, 2);
            readers.forEach(reader -> reader.awaitPosition(source.endPosition()));
            assertThat(connects(readers))
                    .as("one at the start, and one after the KILL")
                    .isLessThan(5);

            replica.steer("STOP REPLICA", "START REPLICA");
            replica.awaitGtids(source.executedGtids());
            source.kill();
            replica.promote();
            insertIntoAll(replica, db, 3);
            // This one comes with an older offset of the former server.
            reader(settings, early, true).start();

            for (RecordingReader reader : readers) {
                assertThat(reader.awaitPosition(replica.endPosition()).emitted())
                        .hasSize(3)
                        .doesNotHaveDuplicates();
            }
            awaitOneDump(readers);
        }
    }

    @Test
    void oneReadersErrorOrWrongOffsetStopsNoOther() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_57);
        String db = createTables(server, 3);
        ServerSettings settings = server.serverSettings();
        startReaders(settings, db, 3);
        awaitOneDump(readers);

        // The same file and position, but in a log that was reset since.
        ResumeState here = RecordingReader.now(settings, db, "t0");
        LogOffset at = here.offset();
        EventFingerprint other =
                new EventFingerprint(at.priorEvent().position(), at.priorEvent().fingerprint() + 1);
        LogOffset wrong =
                new LogOffset(
                        at.server(), at.position(), other, at.gtids(), true, false, at.prepared());
        RecordingReader misplaced =
                reader(settings, new ResumeState(wrong, here.schemas(), List.of()), true).start();
        Await.until("it waits for the dump", () -> misplaced.member().dumpReaders() == 4);
        readers.get(0).failAtNextRow();
        server.executeIn(db, insert(0, 1), insert(1, 1), insert(2, 1));

        assertThat(misplaced.awaitFailure())
                .hasMessageContaining("a restored backup or a reset log");
        assertThat(misplaced.emitted()).isEmpty();
        assertThat(readers.get(0).awaitFailure()).hasMessage("this table's own error");
        assertThat(readers.subList(1, 3))
                .allMatch(
                        reader -> reader.awaitPosition(server.endPosition()).emitted().size() == 1);
    }

    @Test
    void readersThatADumpRefusesShareAnotherAmongThemselves() throws Exception {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80)) {
            String db = createTables(server, 6);
            ServerSettings settings = server.serverSettings();
            startReaders(settings, db, 2);
            awaitOneDump(readers);
            // Later starts have these GTIDs, which the running dump will never meet.
            server.execute("SET GLOBAL gtid_purged = '+11111111-2222-3333-4444-555555555555:1-9'");
            ResumeState start = RecordingReader.now(settings, db, "t5");
            for (int i = 0; i < 6; i++) {
                reader(settings, start, true);
            }
            List<RecordingReader> late = readers.subList(2, 8);
            late.forEach(RecordingReader::start);
            insertIntoAll(server, db, 1);

            assertThat(readers)
                    .allMatch(
                            reader ->
                                    reader.awaitPosition(server.endPosition()).emitted().size()
                                            == 1);
            Await.until(
                    "they share",
                    () -> late.stream().allMatch(reader -> reader.member().dumpReaders() >= 6));
        }
    }

    @Test
    void readersThatStartInsideAnXaTransactionEachFindItsRows() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = createTables(server, 8);
        server.executeIn(
                db,
                "XA START 'shared'",
                insert(0, 1),
                insert(7, 1),
                "XA END 'shared'",
                "XA PREPARE 'shared'");
        startReaders(server.serverSettings(), db, 8);
        Await.until(
                "the prepared transaction is free to commit",
                () -> {
                    try {
                        server.execute("XA COMMIT 'shared'");
                        return true;
                    } catch (IllegalStateException stillAttached) {
                        return false;
                    }
                });

        assertThat(readers)
                .extracting(reader -> reader.awaitPosition(server.endPosition()).emitted().size())
                .containsExactly(1, 0, 0, 0, 0, 0, 0, 1);
    }

    @Test
    void aReaderWithAWrongPasswordGetsNothingFromTheDumpOfOthers() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = createTables(server, 2);
        ServerSettings right = server.serverSettings();
        startReaders(right, db, 2);
        awaitOneDump(readers);
        Credentials own = right.credentials();
        ServerSettings wrong =
                new ServerSettings(
                        right.hosts(),
                        new Credentials(
                                own.username(),
                                new Password("wrong"),
                                own.tls(),
                                own.connectTimeout()),
                        null,
                        right.heartbeatInterval(),
                        null,
                        true);

        assertThat(reader(wrong, RecordingReader.now(right, db, "t0"), true).start().awaitFailure())
                .hasMessageContaining("Access denied");
    }

    @Test
    void metricsShowWhichSourcesShareAndAnOptionTurnsThatOff() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = server.newDatabase();
        KeyedTable.PLAIN.create(server, db, 10);
        try (Mirror first = new Mirror(server, db, "t").start();
                Mirror second = new Mirror(server, db, "t").start();
                Mirror apart =
                        new Mirror(server, db, "t")
                                .option("scan.shared-dump.enabled", false)
                                .start()) {
            List<Mirror> all = List.of(first, second, apart);
            all.forEach(mirror -> mirror.awaitRecords(10));
            Await.until(
                    "two share",
                    () -> FlinkCluster.gauges(first.job(), "sharedDumpReaders").contains(2));
            server.executeIn(db, "UPDATE t SET v = v + 1");
            all.forEach(mirror -> mirror.awaitEqualTo(server, db, "t"));

            assertThat(dumpNames(first)).hasSize(1).isEqualTo(dumpNames(second));
            assertThat(dumpNames(apart)).isEmpty();
            Await.until("two dumps are left", () -> server.dumpThreads().size() == 2);
        }
    }

    private static List<Object> dumpNames(Mirror mirror) {
        return FlinkCluster.gauges(mirror.job(), "sharedDump").stream()
                .filter(name -> !name.equals(""))
                .toList();
    }

    private RecordingReader reader(ServerSettings settings, ResumeState from, boolean shares) {
        RecordingReader reader = new RecordingReader(settings, from, shares);
        readers.add(reader);
        return reader;
    }

    private void startReaders(ServerSettings settings, String db, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            reader(settings, RecordingReader.now(settings, db, "t" + i), true);
        }
        readers.forEach(RecordingReader::start);
    }

    private static int connects(List<RecordingReader> some) {
        return some.stream().mapToInt(reader -> reader.connects.get()).sum();
    }

    private static void awaitOneDump(List<RecordingReader> some) {
        Await.until(
                "all readers share one dump",
                () ->
                        some.stream()
                                .allMatch(reader -> reader.member().dumpReaders() == some.size()));
    }

    private static String createTables(TestServer server, int count) {
        String db = server.newDatabase();
        server.executeIn(
                db,
                IntStream.range(0, count)
                        .mapToObj(
                                i ->
                                        "CREATE TABLE t"
                                                + i
                                                + " (id INT PRIMARY KEY, v INT, w INT, text TEXT)")
                        .toArray(String[]::new));
        return db;
    }

    private static void insertIntoAll(TestServer server, String db, int id) {
        server.executeIn(
                db,
                IntStream.range(0, 6).mapToObj(table -> insert(table, id)).toArray(String[]::new));
    }

    private static String insert(int table, int id) {
        return "INSERT INTO t" + table + " (id, v) VALUES (" + id + ", 0)";
    }
}

package io.github.flinkbinlog.change.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.HandlingConsumer;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.json.MessageWriter;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.BinlogArchive;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.LogFiles;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reading goes through an archive to the server, with every row once, or says why it cannot. */
class ArchiveITCase {
    private static final List<Integer> ALL_ROWS = List.of(1, 2, 3, 4, 5, 6, 50, 7);
    private static final Pattern ID = Pattern.compile("\"id\":(\\d+)");

    /** Servers whose logs the tests may purge. */
    private record Pair(TestServer primary, TestServer replica) {}

    private static final Map<Flavor, Pair> PAIRS = new EnumMap<>(Flavor.class);

    @TempDir Path folder;

    private TestServer server;
    private String db;
    private TableFilter tables;
    private ResumeState start;
    private GtidSet startGtids;

    /** The files with the rows 1 and 2, 3 and 4, and 5 and 6. */
    private final List<String> files = new ArrayList<>();

    private static Pair pair(Flavor flavor) {
        return PAIRS.computeIfAbsent(
                flavor,
                unused -> {
                    Pair pair = new Pair(TestServer.start(flavor), TestServer.start(flavor));
                    pair.replica().replicateFrom(pair.primary());
                    return pair;
                });
    }

    @AfterAll
    static void stopServers() {
        for (Pair pair : PAIRS.values()) {
            pair.replica().close();
            pair.primary().close();
        }
        PAIRS.clear();
    }

    private void createTable(TestServer on) throws IOException {
        server = on;
        server.execute("FLUSH LOCAL BINARY LOGS");
        db = server.newDatabase();
        tables = new TableFilter(db, "t");
        server.executeIn(db, "CREATE TABLE t (id INT PRIMARY KEY)");
        startGtids = GtidSet.parse(server.executedGtids());
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            start = new StartLocator(log).locate(new LogBoundary.Latest(), tables);
        }
    }

    private void writeRowsToBePurged() {
        server.executeIn(
                db, "XA START 'x'", "INSERT INTO t VALUES (50)", "XA END 'x'", "XA PREPARE 'x'");
        for (int id = 1; id < 7; id += 2) {
            if (id > 1) {
                server.execute("FLUSH LOCAL BINARY LOGS");
            }
            files.add(server.endPosition().file());
            server.executeIn(db, "INSERT INTO t VALUES (" + id + "), (" + (id + 1) + ")");
        }
    }

    /** The DDL cannot be undone, so a fresh start needs the CREATE TABLE from the archive. */
    private void writeRowsToBeKept() {
        server.executeIn(
                db,
                "XA COMMIT 'x'",
                "ALTER TABLE t MODIFY id BIGINT, ADD c INT FIRST",
                "INSERT INTO t VALUES (0, 7)");
    }

    private BinlogArchive archiveOf(TestServer source, String name) throws IOException {
        return new BinlogArchive(folder.resolve(name)).copyFrom(source);
    }

    private static void catchUp(Pair pair) {
        pair.replica().awaitGtids(pair.primary().executedGtids());
    }

    @EveryFlavor
    void eitherServersArchiveLeadsToEitherServer(Flavor flavor) throws IOException {
        Pair pair = pair(flavor);
        createTable(pair.primary());
        // All servers but MySQL 8 log whole seconds.
        long startMillis = (System.currentTimeMillis() / 1000 + 1) * 1000;
        Await.until("the next second", () -> System.currentTimeMillis() > startMillis + 20);
        writeRowsToBePurged();
        catchUp(pair);
        BinlogArchive primarys = archiveOf(pair.primary(), "primary");
        BinlogArchive replicas = archiveOf(pair.replica(), "replica");
        BinlogArchive.purge(pair.primary());
        BinlogArchive.purge(pair.replica());
        writeRowsToBeKept();
        catchUp(pair);

        for (TestServer host : List.of(pair.primary(), pair.replica())) {
            for (BinlogArchive archive : List.of(primarys, replicas)) {
                Job job = new Job(host, archive);
                assertThat(job.readRestoringAfterEachRow(start)).as("%s", job).isEqualTo(ALL_ROWS);
                for (LogBoundary bound :
                        List.of(
                                new LogBoundary.AtGtids(startGtids, 0, 0),
                                new LogBoundary.AtTime(startMillis))) {
                    assertThat(job.read(job.locate(bound)))
                            .as("%s from %s", job, bound)
                            .isEqualTo(ALL_ROWS);
                }
            }
        }
        LogBoundary position = new LogBoundary.AtPosition(new FilePosition(files.get(1), 4), 0, 0);
        Job own = new Job(server, primarys);
        assertThat(own.read(own.locate(position))).containsExactly(3, 4, 5, 6, 50, 7);
        assertThatThrownBy(() -> new Job(server, replicas).locate(position))
                .hasMessageContaining("another server wrote it");
        assertThatThrownBy(
                        () ->
                                ServerBinlog.connect(
                                        server.serverSettings(),
                                        start.offset(),
                                        startGtids,
                                        List.of()))
                .hasMessageContainingAll("has purged", "'archive.path'");
    }

    @EveryFlavor
    void aPartlyCopiedFileMattersOnlyIfTheServerHasPurgedIt(Flavor flavor) throws IOException {
        Pair pair = pair(flavor);
        createTable(pair.primary());
        writeRowsToBePurged();
        FilePosition lastRow = server.endPosition();
        GtidSet purged = GtidSet.parse(server.executedGtids());
        catchUp(pair);
        BinlogArchive archive = archiveOf(server, "primary");
        pair.replica().execute("FLUSH LOCAL BINARY LOGS");
        byte[] lastPurged = Files.readAllBytes(server.dataFile(lastRow.file()));
        BinlogArchive.purge(pair.primary());
        BinlogArchive.purge(pair.replica());
        writeRowsToBeKept();
        catchUp(pair);
        FilePosition end = server.endPosition();
        byte[] kept = Files.readAllBytes(server.dataFile(end.file()));

        for (TestServer host : List.of(pair.primary(), pair.replica())) {
            Job job = new Job(host, archive);
            archive.putPart(lastRow.file(), lastPurged, lastPurged.length);
            for (long length : List.of(0L, 30L, end.position() - 5)) {
                archive.putPart(end.file(), kept, length);
                assertThat(job.read(start)).as("%s with %d bytes", job, length).isEqualTo(ALL_ROWS);
            }
            Files.delete(archive.folder().resolve(end.file()));

            // The GTIDs show that only the closing rotate event is lost.
            archive.putPart(lastRow.file(), lastPurged, lastRow.position() + 3);
            assertThat(job.read(start)).as("%s", job).isEqualTo(ALL_ROWS);

            // The last event is the commit, which is 31 bytes long.
            for (int cut : List.of(5, 31)) {
                archive.putPart(lastRow.file(), lastPurged, lastRow.position() - cut);
                assertThatThrownBy(() -> job.read(start))
                        .hasMessageContainingAll(
                                "lacks", lastRow.file(), purged.toString().replaceAll(":.*-", ":"));
                assertThat(job.rows).isEmpty();
            }
        }
    }

    @EveryFlavor
    void aGapIsNamedUnlessItLiesBeforeTheOffset(Flavor flavor) throws IOException {
        Pair pair = pair(flavor);
        createTable(pair.primary());
        String irrelevant = server.endPosition().file();
        server.execute("FLUSH LOCAL BINARY LOGS");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            start = new StartLocator(log).locate(new LogBoundary.Latest(), tables);
        }
        writeRowsToBePurged();
        catchUp(pair);
        BinlogArchive archive = archiveOf(server, "primary");
        BinlogArchive.purge(server);
        writeRowsToBeKept();
        Job job = new Job(server, archive);

        Files.delete(archive.file(irrelevant));
        assertThat(job.read(start)).isEqualTo(ALL_ROWS);
        for (String file : files) {
            Path aside = Files.move(archive.file(file), folder.resolve("aside"));
            assertThatThrownBy(() -> job.read(start))
                    .hasMessageContainingAll(
                            "has purged", "lacks " + file, "and so the transactions");
            assertThat(job.rows).isEmpty();
            Files.move(aside, archive.file(file));
        }
    }

    @EveryFlavor
    void theArchiveOfAnotherHistoryIsRefused(Flavor flavor) throws IOException {
        Pair pair = pair(flavor);
        createTable(pair.primary());
        writeRowsToBePurged();
        catchUp(pair);
        BinlogArchive mixed = archiveOf(server, "primary");
        BinlogArchive.purge(server);
        writeRowsToBeKept();

        TestServer stranger = TestServer.shared(flavor);
        stranger.newDatabase();
        BinlogArchive strangers = archiveOf(stranger, "stranger");
        Job job = new Job(server, strangers);
        assertThatThrownBy(() -> job.read(start))
                .hasMessageContainingAll("has purged", "The archive in 'archive.path'");
        assertThat(job.rows).isEmpty();

        byte[] foreign = Files.readAllBytes(stranger.dataFile(stranger.endPosition().file()));
        mixed.putPart(files.get(1), foreign, foreign.length);
        assertThatThrownBy(() -> new Job(server, mixed).read(start))
                .hasMessageContainingAll("is not an archive of", files.get(1));
    }

    @Test
    void withoutGtidsTheArchiveIsReadByPositionAcrossARestart() throws IOException {
        try (TestServer plain = TestServer.start(Flavor.MYSQL_57, "--gtid-mode=OFF")) {
            createTable(plain);
            writeRowsToBePurged();
            server.restart();
            BinlogArchive archive = new BinlogArchive(folder);
            for (Path file : server.binlogFiles()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
            BinlogArchive.purge(server);
            writeRowsToBeKept();
            Job job = new Job(server, archive);
            assertThat(job.readRestoringAfterEachRow(start)).isEqualTo(ALL_ROWS);
            assertThat(
                            job.read(
                                    job.locate(
                                            new LogBoundary.AtPosition(
                                                    start.offset().position(), 0, 0))))
                    .isEqualTo(ALL_ROWS);

            Files.delete(folder.resolve(files.get(1)));
            Files.delete(folder.resolve(files.get(2)));
            assertThatThrownBy(() -> job.read(start))
                    .hasMessageContaining("lacks " + files.get(1) + " to " + files.get(2));

            // After a reset, files of the same names hold other transactions.
            ResumeState beforeReset = start;
            server.resetBinlog();
            createTable(plain);
            writeRowsToBePurged();
            server.execute("FLUSH LOCAL BINARY LOGS");
            BinlogArchive.purge(server);
            assertThat(start.offset().position().file())
                    .isEqualTo(beforeReset.offset().position().file());
            assertThatThrownBy(() -> job.read(start)).hasMessageContaining("from before a reset");
        }
    }

    /** Reads the ids of the table's rows, up to the server's present end. */
    private final class Job implements HandlingConsumer {
        private final TestServer host;
        private final Archive archive;
        private final List<Integer> rows = new ArrayList<>();
        private ResumeState progress;
        private int stopAtRows;
        private boolean ended;

        Job(TestServer host, BinlogArchive files) {
            this.host = host;
            archive =
                    new Archive(
                            new LogFiles(FileOpener.local(), files.folder().toString()),
                            true,
                            notice -> {});
        }

        ResumeState locate(LogBoundary bound) throws IOException {
            try (ServerBinlog log = archive.connect(host.serverSettings())) {
                return new StartLocator(log).locate(bound, tables);
            }
        }

        List<Integer> read(ResumeState from) throws IOException {
            return read(from, Integer.MAX_VALUE / 2);
        }

        List<Integer> readRestoringAfterEachRow(ResumeState from) throws IOException {
            return read(from, 1);
        }

        private List<Integer> read(ResumeState from, int rowsPerRun) throws IOException {
            rows.clear();
            progress = from;
            ended = false;
            while (!ended) {
                stopAtRows = rows.size() + rowsPerRun;
                new ReadLoop(this, new RetryPolicy(0, notice -> {}), true).run();
            }
            return List.copyOf(rows);
        }

        @Override
        public Binlog open() throws IOException {
            return archive.open(
                    host.serverSettings(), progress.offset(), progress.emittedGtids(), List.of());
        }

        @Override
        public ResumeState progress() {
            return progress;
        }

        @Override
        public StopCondition end(Binlog log) {
            return StopCondition.LOG_END;
        }

        @Override
        public void change(Change change, Transaction transaction) {
            ByteBuilder json = new ByteBuilder();
            new MessageWriter(MessageFormat.MESSAGE).write(change, json);
            Matcher id = ID.matcher(new String(json.toByteArray(), StandardCharsets.UTF_8));
            assertThat(id.find()).isTrue();
            rows.add(Integer.valueOf(id.group(1)));
        }

        @Override
        public boolean isFull() {
            return isStopped();
        }

        @Override
        public void flush(ChangeReader reader, boolean last) {
            progress = reader.progress();
            ended = last;
        }

        @Override
        public void lost(IOException cause) throws IOException {
            throw cause;
        }

        @Override
        public boolean isStopped() {
            return rows.size() >= stopAtRows;
        }

        @Override
        public String toString() {
            return archive.files() + " and " + host;
        }
    }
}

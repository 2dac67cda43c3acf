package io.github.flinkbinlog.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ServerLoad;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The readers of one server take turns, and none can keep the others waiting. */
class SnapshotQuotaITCase {
    private static final int ONE_READER = SnapshotSettings.CONNECTIONS_PER_READER;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private TestServer server;
    private String db;

    @AfterEach
    void stop() throws InterruptedException {
        threads.shutdownNow();
        assertThat(threads.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }

    @EveryFlavor
    void manyReadersStayUnderTheCap(Flavor flavor) throws Exception {
        use(flavor);
        KeyRange range = table("t", "PRIMARY KEY");
        ServerLoad load = new ServerLoad(server);

        List<Future<Integer>> reads = new ArrayList<>();
        for (int i = 0; i < 24; i++) {
            reads.add(read(range, 2 * ONE_READER, new Sink(false)));
        }

        for (Future<Integer> read : reads) {
            assertThat(read.get(2, TimeUnit.MINUTES)).isEqualTo(3);
        }
        // The server counts a closed connection until that connection's thread has run again.
        assertThat(load.peakConnections()).isBetween(2L, 2L * ONE_READER + 4);
        load.awaitNoSessions();
    }

    @ParameterizedTest
    @ValueSource(strings = {"PRIMARY KEY", ""})
    void aReaderWhoseSinkStallsMakesRoomAndGoesOnLater(String key) throws Exception {
        use(Flavor.MARIADB);
        Sink stalled = new Sink(true);
        Future<Integer> first = read(table("a", key), ONE_READER, stalled);
        assertThat(stalled.flushing.await(1, TimeUnit.MINUTES)).isTrue();

        Future<Integer> second = read(table("b", key), ONE_READER, new Sink(false));

        assertThat(second.get(1, TimeUnit.MINUTES)).isEqualTo(3);
        new ServerLoad(server).awaitNoSessions();
        stalled.resumed.countDown();
        assertThat(first.get(1, TimeUnit.MINUTES)).isEqualTo(3);
    }

    @Test
    void aReaderWhoseTableIsLockedMakesRoomAndGoesOnLater() throws Exception {
        use(Flavor.MYSQL_80);
        KeyRange locked = table("a", "PRIMARY KEY");
        KeyRange free = table("b", "PRIMARY KEY");
        try (Connection writer = server.connect(db);
                Statement sql = writer.createStatement()) {
            sql.execute("LOCK TABLES a WRITE");
            Future<Integer> first = read(locked, ONE_READER, new Sink(false));
            Await.until(
                    "the view waits for the table",
                    () ->
                            !server.query(
                                            "SELECT 1 FROM information_schema.PROCESSLIST WHERE STATE LIKE '%metadata lock'")
                                    .isEmpty());

            assertThat(read(free, ONE_READER, new Sink(false)).get(1, TimeUnit.MINUTES))
                    .isEqualTo(3);
            sql.execute("UNLOCK TABLES");
            assertThat(first.get(1, TimeUnit.MINUTES)).isEqualTo(3);
        }
    }

    private void use(Flavor flavor) {
        server = TestServer.shared(flavor);
        db = server.newDatabase();
    }

    private KeyRange table(String name, String key) throws IOException {
        server.executeIn(
                db,
                "CREATE TABLE " + name + " (k INT " + key + ")",
                "INSERT INTO " + name + " VALUES (1), (2), (3)");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            return RangePlanner.whole(
                    new ServerCatalog(log.connection()).definition(new TableId(db, name)));
        }
    }

    /** Returns the number of rows that were read. */
    private Future<Integer> read(KeyRange range, int maxConnections, Sink sink) {
        SnapshotSettings settings =
                new SnapshotSettings(
                        100,
                        maxConnections,
                        column -> true,
                        table -> Optional.empty(),
                        true,
                        false);
        return threads.submit(
                () -> {
                    try (RangeReader reader = new RangeReader(server.serverSettings(), settings)) {
                        reader.read(
                                range,
                                rest ->
                                        new RangeReader.Connected(
                                                ServerBinlog.connect(server.serverSettings()),
                                                null),
                                sink);
                        return sink.rows;
                    }
                });
    }

    /** Takes one row at a time. */
    private static final class Sink implements RangeOutput {
        private final CountDownLatch flushing = new CountDownLatch(1);
        private final CountDownLatch resumed;
        private int rows;

        Sink(boolean stalled) {
            resumed = new CountDownLatch(stalled ? 1 : 0);
        }

        @Override
        public void row(Change insert) {
            rows++;
        }

        @Override
        public boolean isFull() {
            return true;
        }

        @Override
        public boolean awaitRoom(long deadline) {
            return resumed.getCount() == 0;
        }

        @Override
        public void flush(KeyRange progress) throws IOException {
            flushing.countDown();
            try {
                resumed.await();
            } catch (InterruptedException e) {
                throw new InterruptedIOException();
            }
        }
    }
}

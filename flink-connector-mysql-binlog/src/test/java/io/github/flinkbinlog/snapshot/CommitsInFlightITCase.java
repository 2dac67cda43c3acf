package io.github.flinkbinlog.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** A range holds exactly what commits before its offset, also where the log runs ahead. */
class CommitsInFlightITCase {
    private static final int WRITERS = 8;
    private static final long SPAN = 1_000_000;
    private static final long MOST_COMMITS = 4000;

    private volatile boolean stopped;

    @EveryFlavor
    void xaTransactions(Flavor flavor) throws Exception {
        check(TestServer.shared(flavor), true, flavor.isMariaDb() ? 200 : 30);
    }

    @Test
    void transactionsThatAlsoWriteToAria() throws Exception {
        check(
                TestServer.shared(Flavor.MARIADB),
                false,
                100,
                "CREATE TABLE audit (n INT) ENGINE = Aria",
                "CREATE TRIGGER audited AFTER UPDATE ON t FOR EACH ROW INSERT INTO audit VALUES (1)");
    }

    @Test
    void groupsWhoseThreadsCommitForThemselves() throws Exception {
        try (TestServer server =
                TestServer.start(Flavor.MARIADB, "--binlog-optimize-thread-scheduling=0")) {
            check(server, false, 100);
        }
    }

    private void check(TestServer server, boolean xa, int views, String... setup) throws Exception {
        String db = server.newDatabase();
        server.executeIn(db, "CREATE TABLE t (k BIGINT PRIMARY KEY)");
        server.executeIn(db, setup);
        List<FutureTask<Void>> writers = new ArrayList<>();
        for (int i = 0; i < WRITERS; i++) {
            long first = i * SPAN;
            server.executeIn(db, "INSERT INTO t VALUES (" + first + ")");
            writers.add(new FutureTask<>(() -> countUp(server, db, first, xa)));
        }
        server.execute("FLUSH BINARY LOGS");
        String file = server.endPosition().file();

        List<Reading> readings = new ArrayList<>();
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                RangeReader reader = new RangeReader(server.serverSettings(), Reading.SETTINGS)) {
            ServerCatalog catalog = new ServerCatalog(log.server().connection());
            KeyRange range = RangePlanner.whole(catalog.definition(new TableId(db, "t")));
            for (int i = 0; i < views; i++) {
                readings.add(new Reading(range.key()));
                readings.get(i).read(reader, range, server);
                if (i == 0) {
                    writers.forEach(writer -> new Thread(writer).start());
                }
            }
        } finally {
            stopped = true;
        }
        for (FutureTask<Void> writer : writers) {
            writer.get();
        }

        NavigableMap<Long, Integer> commits = commitsByEnd(server, file);
        assertThat(commitsIn(readings.get(readings.size() - 1)))
                .isGreaterThan(commitsIn(readings.get(0)));
        for (Reading reading : readings) {
            assertThat(reading.keys()).hasSize(WRITERS);
            assertThat(commitsIn(reading))
                    .as("commits before %d", reading.position())
                    .isEqualTo((long) commits.floorEntry(reading.position()).getValue());
        }
    }

    /** How many updates have been committed at each place of a file. */
    private static NavigableMap<Long, Integer> commitsByEnd(TestServer server, String file) {
        NavigableMap<Long, Integer> commits = new TreeMap<>(Map.of(0L, 0));
        boolean updates = false;
        for (List<String> event : server.query("SHOW BINLOG EVENTS IN '" + file + "'")) {
            updates |= event.get(2).startsWith("Update_rows");
            String info = event.get(5);
            if (info.startsWith("XA COMMIT") || (updates && info.startsWith("COMMIT"))) {
                commits.put(Long.valueOf(event.get(4)), commits.size());
                updates = false;
            }
        }
        return commits;
    }

    /** Raises one key by one in each transaction. XA ones all have the same name. */
    private Void countUp(TestServer server, String db, long first, boolean xa) throws Exception {
        String xid = "'" + db + first + "', X'ff00', 7";
        try (Connection connection = server.connect(db);
                Statement sql = connection.createStatement()) {
            sql.execute("SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED");
            for (long key = first; !stopped && key < first + MOST_COMMITS; key++) {
                String update = "UPDATE t SET k = k + 1 WHERE k = " + key;
                for (String text :
                        xa
                                ? List.of(
                                        "XA START " + xid,
                                        update,
                                        "XA END " + xid,
                                        "XA PREPARE " + xid,
                                        "XA COMMIT " + xid)
                                : List.of(update)) {
                    sql.execute(text);
                }
            }
        }
        return null;
    }

    private static long commitsIn(Reading reading) {
        return reading.keys().stream().mapToLong(key -> Long.parseLong(key) % SPAN).sum();
    }
}

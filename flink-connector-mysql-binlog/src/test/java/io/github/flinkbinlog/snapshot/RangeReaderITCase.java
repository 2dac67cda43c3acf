package io.github.flinkbinlog.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** A view that the server will not read through is replaced by another. */
class RangeReaderITCase {
    @EveryFlavor
    void aTableMayBeRebuiltAsItsViewOpens(Flavor flavor) throws Exception {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(
                db, "CREATE TABLE t (k INT PRIMARY KEY)", "INSERT INTO t VALUES (1), (2), (3)");
        String waiting =
                "SELECT 1 FROM information_schema.PROCESSLIST"
                        + " WHERE STATE LIKE '%metadata lock' AND INFO LIKE '%`"
                        + db
                        + "`%'";
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                RangeReader reader = new RangeReader(server.serverSettings(), Reading.SETTINGS);
                Connection writer = server.connect(db);
                Statement statement = writer.createStatement()) {
            ServerCatalog catalog = new ServerCatalog(log.server().connection());
            KeyRange range = RangePlanner.whole(catalog.definition(new TableId(db, "t")));
            Reading reading = new Reading(range.key());
            FutureTask<List<String>> read =
                    new FutureTask<>(
                            () -> {
                                reading.read(reader, range, server);
                                return reading.keys();
                            });

            statement.execute("LOCK TABLES t WRITE");
            new Thread(read).start();
            Await.until("the view waits for the table", () -> !server.query(waiting).isEmpty());
            statement.execute("OPTIMIZE TABLE t");
            statement.execute("UNLOCK TABLES");

            assertThat(read.get(1, TimeUnit.MINUTES)).containsExactly("1", "2", "3");
        }
    }

    @EveryFlavor
    void waitsForATableThatIsBetweenTheTwoRenamesOfAnOnlineSwap(Flavor flavor) throws Exception {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(
                db,
                "CREATE TABLE t (id INT PRIMARY KEY)",
                "INSERT INTO t VALUES (1), (2)",
                "CREATE TABLE _t_gho LIKE t",
                "INSERT INTO _t_gho SELECT * FROM t");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings());
                RangeReader reader = new RangeReader(server.serverSettings(), Reading.SETTINGS)) {
            KeyRange range =
                    RangePlanner.whole(
                            new ServerCatalog(log.connection()).definition(new TableId(db, "t")));
            Reading reading = new Reading(range.key());
            FutureTask<List<String>> read =
                    new FutureTask<>(
                            () -> {
                                reading.read(reader, range, server);
                                return reading.keys();
                            });

            server.executeIn(db, "RENAME TABLE t TO _t_del");
            long before = rollbacksAndCommits(server);
            new Thread(read).start();
            Await.until(
                    "a few views have missed the table",
                    () -> read.isDone() || rollbacksAndCommits(server) > before + 3);
            server.executeIn(db, "RENAME TABLE _t_gho TO t");

            assertThat(read.get(1, TimeUnit.MINUTES)).containsExactly("1", "2");
        }
    }

    private static long rollbacksAndCommits(TestServer server) {
        return server
                .query("SHOW GLOBAL STATUS WHERE variable_name IN ('Com_rollback', 'Com_commit')")
                .stream()
                .mapToLong(row -> Long.parseLong(row.get(1)))
                .sum();
    }
}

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
}

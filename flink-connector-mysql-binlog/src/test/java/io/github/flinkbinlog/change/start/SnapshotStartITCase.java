package io.github.flinkbinlog.change.start;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** The stream that follows a snapshot starts where every table's definition is known. */
class SnapshotStartITCase {
    @EveryFlavor
    void ddlThatCannotBeUndoneMayRunMeanwhile(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        server.executeIn(db, "CREATE TABLE t (k INT PRIMARY KEY, u INT, v INT)");
        TableFilter tables = new TableFilter(db, "t");
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            for (int i = 0; i < 6; i++) {
                String alter = "ALTER TABLE t MODIFY " + (i % 2 == 0 ? "u" : "v") + " INT FIRST";
                var ddl = CompletableFuture.runAsync(() -> server.executeIn(db, alter));
                do {
                    ResumeState start = StartLocator.beforeSnapshot(log, tables);
                    assertThat(start.schemas().definition(new TableId(db, "t"))).isNotNull();
                } while (!ddl.isDone());
                ddl.join();
            }
        }
    }
}

package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.CapturedLog;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An operator can follow a job by its log at INFO. */
class JobLogITCase {
    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String database = server.newDatabase();

    @Test
    void tellsOfTheSnapshotTheStreamDdlAndARetry() {
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY)",
                "INSERT INTO t VALUES (1), (2), (3)");
        String host = server.address().toString();
        SqlTable table =
                SqlTable.of(server, database, "t", "id INT")
                        .with("heartbeat.interval", "200 ms")
                        .with("scan.parallelism", 1);

        try (CapturedLog log = new CapturedLog();
                RunningQuery query = table.start()) {
            Await.until("the stream has caught up", () -> log.text().contains("Caught up"));
            int linesBeforeRows = log.lines().size();
            server.executeIn(database, "INSERT INTO t VALUES (4), (5)");
            query.awaitRows(5);
            assertThat(log.lines()).as("rows are not logged").hasSize(linesBeforeRows);

            server.executeIn(database, "ALTER TABLE t ADD note INT", "INSERT INTO t VALUES (6, 0)");
            query.awaitRows(6);
            server.dumpThreads().forEach(thread -> server.execute("KILL " + thread));
            server.executeIn(database, "INSERT INTO t VALUES (7, 0)");
            query.awaitRows(7);

            assertThat(log.text())
                    .containsSubsequence(
                            "Channel default starts without state at ",
                            "with a snapshot of 1 table.",
                            "Started the snapshot of " + database + ".t.",
                            "Connected to " + host + " for a snapshot.",
                            "Finished the snapshot of " + database + ".t: 3 rows in ",
                            "Reading the binlog of "
                                    + host
                                    + " from "
                                    + server.endPosition().file(),
                            "Caught up with the binlog of " + host,
                            "to the definition of " + database + ".t.",
                            "Reading the binlog failed, and will be tried again: ",
                            "Reading the binlog of " + host + " from ")
                    .doesNotContain(TestServer.PASSWORD);
        }
    }

    @Test
    void tellsOnceOfTheEndOfATableThatReadersShare() {
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY)",
                "INSERT INTO t VALUES (1), (2), (3), (4), (5)");
        SqlTable table =
                SqlTable.of(server, database, "t", "id INT")
                        .with("scan.startup.mode", "snapshot")
                        .with("scan.incremental.snapshot.chunk.size", 2);

        try (CapturedLog log = new CapturedLog();
                RunningQuery query = table.start()) {
            query.awaitEnd();

            assertThat(log.lines())
                    .filteredOn(line -> line.contains("the snapshot of " + database))
                    .isEqualTo(
                            List.of(
                                    "Started the snapshot of " + database + ".t.",
                                    "Finished the snapshot of " + database + ".t: 3 ranges."));
        }
    }
}

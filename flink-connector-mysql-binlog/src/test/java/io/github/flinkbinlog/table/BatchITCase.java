package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What only batch jobs do. */
class BatchITCase {
    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String db = server.newDatabase();
    private final SqlTable table = SqlTable.of(server, db, "t", "u INT, v INT");

    @Test
    void aLimitStopsTheRead() {
        KeyedTable.PLAIN.create(server, db, 5000);
        SqlTable snapshot = table.with("scan.startup.mode", "snapshot");
        // Reading this far would fail the job, as the value does not fit an INT.
        server.executeIn(db, "UPDATE t SET v = 1 << 40 WHERE u = 9000");
        Map<String, String> batch = Map.of("execution.runtime-mode", "batch");
        try (RunningQuery query =
                snapshot.start(FlinkCluster.tables(batch), "SELECT * FROM t LIMIT 2 OFFSET 30")) {
            assertThat(query.awaitEnd().rows()).hasSize(2);
        }
        try (RunningQuery query = snapshot.start(FlinkCluster.tables(batch), "SELECT * FROM t")) {
            assertThat(query.awaitFailure()).contains("1099511627776");
        }
    }

    @Test
    void speculativeExecutionIsAllowed() {
        KeyedTable.PLAIN.create(server, db, 2000);
        Map<String, String> speculative =
                Map.of(
                        "execution.runtime-mode",
                        "batch",
                        "execution.batch.speculative.enabled",
                        "true");
        SqlTable snapshot = table.with("scan.startup.mode", "snapshot");
        for (SqlTable source : new SqlTable[] {snapshot, table.appendOnly().bounded()}) {
            try (RunningQuery query =
                    source.start(
                            FlinkCluster.tables(speculative), "SELECT COUNT(*), MAX(u) FROM t")) {
                assertThat(query.awaitEnd().texts()).containsExactly("+I[2000, 3998]");
            }
        }
    }
}

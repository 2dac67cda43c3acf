package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.ServerLoad;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;
import org.apache.flink.util.CloseableIterator;
import org.junit.jupiter.api.Test;

/** A SQL job over many tables, as the server sees it. */
class ManyTablesITCase {
    private static final int TABLES = 20;
    private static final int ROWS = 40;
    private static final int CAP = 6;

    /** The JobManager's four, and some that the server has not seen closed yet. */
    private static final int BESIDE_THE_CAP = 8;

    @Test
    void eightyReadersStayUnderTheSnapshotsCap() throws Exception {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String db = server.newDatabase();
        TableEnvironment flink =
                FlinkCluster.tables(
                        Map.of(
                                "parallelism.default",
                                "4",
                                "execution.checkpointing.interval",
                                "2 s"));
        List<String> selects = new ArrayList<>();
        for (int i = 0; i < TABLES; i++) {
            String name = "t" + i;
            server.executeIn(
                    db,
                    "CREATE TABLE " + name + " (id INT PRIMARY KEY)",
                    "INSERT %s SELECT n + %d FROM %s s"
                            .formatted(name, i * ROWS, KeyedTable.numbers(ROWS)));
            flink.executeSql(
                    SqlTable.of(server, db, name, "id INT")
                            .with("scan.startup.mode", "snapshot")
                            .with("scan.incremental.snapshot.chunk.size", ROWS / 4)
                            .with("scan.snapshot.max-connections", CAP)
                            .ddl(name));
            selects.add("SELECT id FROM " + name);
        }
        ServerLoad load = new ServerLoad(server);

        List<Object> ids = new ArrayList<>();
        try (CloseableIterator<Row> rows =
                flink.executeSql(String.join(" UNION ALL ", selects)).collect()) {
            rows.forEachRemaining(row -> ids.add(row.getField(0)));
        }

        assertThat(ids)
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.range(0, TABLES * ROWS).boxed().toList());

        assertThat(load.peakConnections()).isBetween(1L, (long) CAP + BESIDE_THE_CAP);
    }
}

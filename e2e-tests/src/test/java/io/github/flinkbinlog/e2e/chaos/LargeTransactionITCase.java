package io.github.flinkbinlog.e2e.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** A transaction larger than the TaskManager's heap passes, and checkpoints complete inside it. */
class LargeTransactionITCase {
    private static final long BYTES = Long.getLong("transaction.megabytes", 400) << 20;
    private static final int ROWS = 5_000;
    private static final int PAYLOAD_BYTES = 2_000;

    /** An update logs each row twice, so a small table gives a large transaction. */
    private static final int UPDATES = (int) (BYTES / (2L * ROWS * PAYLOAD_BYTES)) + 1;

    @Test
    void passesPlainAndCompressed() throws IOException {
        var settings = Map.of("execution.checkpointing.interval", "250 ms");
        try (TestServer server = TestServer.start(Flavor.MYSQL_80);
                FlinkCluster cluster = FlinkCluster.start("1.20.3", settings)) {
            String database = server.newDatabase();
            KeyedTable.PLAIN.create(server, database, ROWS);
            server.executeIn(
                    database,
                    "ALTER TABLE t ADD payload VARBINARY(%d)".formatted(PAYLOAD_BYTES),
                    "UPDATE t SET payload = HEX(RANDOM_BYTES(%d))".formatted(PAYLOAD_BYTES / 2));
            // However fast the machine, a transaction's rows span several checkpoint intervals.
            String limit = "scan.rate-limit.rows-per-second=" + 2 * UPDATES * ROWS / 3;
            RunningFold fold =
                    new RunningFold(
                            cluster,
                            database,
                            RunningFold.ONE_SOURCE,
                            1,
                            "hostname=" + server.address(),
                            limit);
            fold.awaitEqualTo(server);

            assertThat(pass(server, database, fold, "OFF")).isGreaterThan(BYTES);
            assertThat(pass(server, database, fold, "ON")).isLessThan(BYTES / 2);
            assertThat(fold.job().failures()).isEmpty();
        }
    }

    /** Commits one transaction, follows it through the job, and returns its size in the log. */
    private static long pass(
            TestServer server, String database, RunningFold fold, String compression)
            throws IOException {
        long first = fold.checkpointed().log();
        long last = first + 2L * ROWS * UPDATES;
        long sizeBefore = logSize(server);
        List<String> statements = new ArrayList<>();
        statements.add("SET binlog_transaction_compression = " + compression);
        statements.add("BEGIN");
        statements.addAll(Collections.nCopies(UPDATES, "UPDATE t SET v = v + 1"));
        statements.add("COMMIT");
        server.executeIn(database, statements.toArray(String[]::new));
        long committed = System.nanoTime();

        Set<Long> checkpoints = new HashSet<>();
        fold.await(
                "a checkpoint holds the whole transaction",
                () -> {
                    long records = fold.checkpointed().log();
                    checkpoints.add(records);
                    return records >= last;
                });
        Duration taken = Duration.ofNanos(System.nanoTime() - committed);
        checkpoints.removeAll(List.of(first, last));
        assertThat(checkpoints).as("checkpoints inside the transaction").hasSizeGreaterThan(1);
        fold.awaitEqualTo(server);
        assertThat(fold.checkpointed().log()).isEqualTo(last);

        long size = logSize(server) - sizeBefore;
        System.out.printf(
                "Compression %s: %d bytes of log, %d records, %d ms, %d checkpoints inside%n",
                compression, size, last - first, taken.toMillis(), checkpoints.size());
        return size;
    }

    private static long logSize(TestServer server) {
        return server.query("SHOW BINARY LOGS").stream()
                .mapToLong(file -> Long.parseLong(file.get(1)))
                .sum();
    }
}

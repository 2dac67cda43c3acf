package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.time.Duration;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;

/** Times single rows from their INSERT to the sink, and then the CPU of the idle job. */
final class LatencyPart {
    private static final String COLUMNS = "id BIGINT, name STRING";
    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(10);

    private final Scale scale;
    private final TestServer server;
    private final Report report =
            new Report(
                    "Latency",
                    "Source",
                    "Transactions/s",
                    "p50, ms",
                    "p99, ms",
                    "Maximum, ms",
                    "The INSERT's own p99, ms",
                    "Idle CPU, % of a core");

    private LatencyPart(Scale scale, TestServer server) {
        this.scale = scale;
        this.server = server;
    }

    static void run(Scale scale) throws Exception {
        try (TestServer server = Dataset.startMySql()) {
            LatencyPart part = new LatencyPart(scale, server);
            part.measure("Flink CDC", LatencyPart::flinkCdc);
            part.measure(
                    "Flink CDC, polling every 5 ms",
                    table -> flinkCdc(table).with("debezium.poll.interval.ms", 5));
            part.measure("mysql-binlog", table -> table.with("ssl.mode", "disabled"));
            part.report.row("Flink with no job", "", "", "", "", "", part.idlePercent());
        }
    }

    private static SqlTable flinkCdc(SqlTable table) {
        return new SqlTable(COLUMNS + ", PRIMARY KEY (id) NOT ENFORCED", table.options())
                .with("connector", "mysql-cdc")
                .with("server-time-zone", "UTC");
    }

    private void measure(String name, UnaryOperator<SqlTable> source) throws Exception {
        String database = server.newDatabase();
        server.executeIn(database, "CREATE TABLE t (id BIGINT PRIMARY KEY, name VARCHAR(32))");
        SqlTable table =
                SqlTable.of(server, database, "t", COLUMNS).appendOnly().from(server.endPosition());
        int warmUp = (int) scale.seconds(8).toMillis();
        int rows = warmUp + (int) scale.seconds(10).toMillis();
        Query query = Query.of(source.apply(table), Ids.below(rows));

        PacedWriter writer = new PacedWriter(rows);
        Tally tally = new Tally();
        long[] arrived = new long[rows];
        LongConsumer clock = id -> arrived[(int) id] = System.nanoTime();
        try (MeasuredJob job = new MeasuredJob(query, CHECKPOINT_INTERVAL);
                Connection connection = server.connect(database)) {
            job.start(() -> clock.andThen(tally.newSink()));
            // The load starts only when the job is seen to follow the log.
            writer.write(connection, 0, 1);
            tally.await(job, Ids.below(1));
            writer.write(connection, 1, rows);
            tally.await(job, query.expected());

            double[] millis = writer.millisUntil(arrived, warmUp);
            report.row(
                    name,
                    writer.transactionsPerSecond(warmUp),
                    percentile(millis, 50),
                    percentile(millis, 99),
                    percentile(millis, 100),
                    percentile(writer.commitMillis(warmUp), 99),
                    idlePercent());
        }
    }

    private double idlePercent() throws InterruptedException {
        Thread.sleep(scale.seconds(2).toMillis());
        long cpu = Timing.cpuNanos();
        long start = System.nanoTime();
        Thread.sleep(scale.seconds(10).toMillis());
        return 100.0 * (Timing.cpuNanos() - cpu) / (System.nanoTime() - start);
    }

    private static double percentile(double[] sorted, int percent) {
        return sorted[(int) Math.ceil(sorted.length * percent / 100.0) - 1];
    }
}

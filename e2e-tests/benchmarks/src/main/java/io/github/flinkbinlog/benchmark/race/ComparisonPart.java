package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Dataset;
import io.github.flinkbinlog.benchmark.Footprint;
import io.github.flinkbinlog.benchmark.Report;
import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.util.FileUtils;

/**
 * What it costs a repairing job to compare an unchanged table, and how that grows with the table.
 */
public final class ComparisonPart {
    /** The interval between the heap's checkpoints is 5 seconds for each 2,000,000 rows. */
    private static final int ROWS_PER_INTERVAL_SECOND = 400_000;

    private static final int MIN_INTERVAL_SECONDS = 5;

    private record Table(OrderTables tables, JobInput input) {
        static Table write(OrderTables tables, double factor) {
            JobInput rows = RaceWorkload.SNAPSHOT.writeTo(tables, new Scale(factor));
            return new Table(tables, RepairPart.repairing(rows));
        }
    }

    /** A table's first snapshot, and then a comparison that finds no difference. */
    private record Comparison(
            long rows, double snapshotSeconds, double seconds, long stateBytes, long heapBytes) {
        double microsPerRow() {
            return 1e6 * seconds / rows;
        }
    }

    private ComparisonPart() {}

    public static void onHeap(Scale scale) throws Exception {
        run(StateBackend.HEAP, scale);
    }

    public static void onRocksDb(Scale scale) throws Exception {
        run(StateBackend.ROCKSDB, scale);
    }

    private static void run(StateBackend backend, Scale scale) throws Exception {
        // On the heap, a row is compared in less time than the server takes to fetch it from disk.
        String bufferPool = backend == StateBackend.HEAP ? "5G" : "1G";
        try (TestServer server = Dataset.startMySql("--innodb-buffer-pool-size=" + bufferPool);
                OrderTables few = new OrderTables(server, 1);
                OrderTables usual = new OrderTables(server, 1);
                OrderTables many = new OrderTables(server, 1)) {
            Table small = Table.write(few, scale.factor() / 10);
            Table medium = Table.write(usual, scale.factor());
            Table large = Table.write(many, scale.factor() * 10);
            measure(backend, small, medium, large);
        }
    }

    private static void measure(StateBackend backend, Table small, Table medium, Table large)
            throws Exception {
        Report report =
                new Report(
                        "Comparing an unchanged table: " + backend,
                        "Rows",
                        "First snapshot, s",
                        "Comparison, s",
                        "Against the snapshot",
                        "Comparison, µs a row",
                        "State, bytes a row",
                        "Heap, MB");
        // The first job waits for the JIT compiler, which would flatter the growth.
        compare(small, backend);
        print(report, compare(small, backend));

        // The machine's speed drifts, so the medium table is compared for a while on both sides of
        // the large one.
        List<Comparison> usual = new ArrayList<>(compareForAWhile(report, medium, backend));
        Comparison tenfold = print(report, compare(large, backend));
        usual.addAll(compareForAWhile(report, medium, backend));
        double usualMicros =
                usual.stream().mapToDouble(Comparison::microsPerRow).average().orElseThrow();
        System.out.printf(
                "%nAt ten times the rows, a row takes %s the time.%n",
                Report.times(tenfold.microsPerRow() / usualMicros));
    }

    private static List<Comparison> compareForAWhile(
            Report report, Table table, StateBackend backend) throws Exception {
        List<Comparison> runs = new ArrayList<>();
        for (int i = 0; i < (backend == StateBackend.HEAP ? 3 : 1); i++) {
            runs.add(print(report, compare(table, backend)));
        }
        return runs;
    }

    /** The job fails if the comparison emits a record, since that would be one too many. */
    private static Comparison compare(Table table, StateBackend backend) throws Exception {
        long rows = table.input().records();
        long heapBefore = Footprint.settledHeap();
        try (StatementSetJob job = new StatementSetJob(table.input(), settings(backend, rows))) {
            Moment last = job.await(job.arrivals().last());
            double snapshotSeconds = last.secondsSince(job.arrivals().first().get());
            job.awaitGauge("connectionState", "STREAMING");

            // The log does not show which rows a statement changed, so this causes a comparison.
            table.tables().execute("SET binlog_format = STATEMENT", "DELETE FROM t0 WHERE id < 0");
            Moment caused = Moment.now();
            job.awaitGauge("repairBucketsSwept", (long) RepairRecord.BUCKETS);
            double seconds = Moment.now().secondsSince(caused);

            job.awaitGauge("rereadRowsRead", rows);
            long stateBytes = savepointBytes(job);
            long heapBytes = Footprint.settledHeap() - heapBefore;
            job.requireRunning();
            return new Comparison(rows, snapshotSeconds, seconds, stateBytes, heapBytes);
        }
    }

    /**
     * The heap backend writes all of its state in each checkpoint. With a fixed interval, those of
     * the large table would follow each other with no pause, so the interval grows with the table.
     */
    private static Map<String, String> settings(StateBackend backend, long rows) {
        Map<String, String> settings = backend.settings();
        long seconds = backend == StateBackend.HEAP ? rows / ROWS_PER_INTERVAL_SECOND : 0;
        settings.put(
                "execution.checkpointing.interval", Math.max(MIN_INTERVAL_SECONDS, seconds) + " s");
        return settings;
    }

    private static long savepointBytes(StatementSetJob job) throws Exception {
        Path folder = Files.createTempDirectory("savepoints-");
        try {
            return sizeOf(job.savepoint(folder, SavepointFormatType.NATIVE));
        } finally {
            FileUtils.deleteDirectory(folder.toFile());
        }
    }

    private static long sizeOf(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }

    private static Comparison print(Report report, Comparison run) {
        report.row(
                run.rows(),
                run.snapshotSeconds(),
                run.seconds(),
                Report.times(run.seconds() / run.snapshotSeconds()),
                run.microsPerRow(),
                (double) run.stateBytes() / run.rows(),
                run.heapBytes() / 1e6);
        return run;
    }
}

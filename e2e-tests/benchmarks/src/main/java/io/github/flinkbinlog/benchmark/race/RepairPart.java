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
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.util.FileUtils;

/** What {@code 'scan.unlogged-changes' = 'repair'} costs, on each of Flink's state backends. */
public final class RepairPart {
    private enum Backend {
        HEAP("Heap", "hashmap"),
        ROCKSDB("RocksDB", "rocksdb");

        private final String title;
        private final String type;

        Backend(String title, String type) {
            this.title = title;
            this.type = type;
        }

        Map<String, String> settings() {
            // The two settings of RocksDB are those that the manual asks for.
            return Map.of(
                    "state.backend.type",
                    type,
                    "execution.checkpointing.incremental",
                    "true",
                    "state.backend.rocksdb.memory.partitioned-index-filters",
                    "true",
                    "state.backend.rocksdb.use-bloom-filter",
                    "true");
        }
    }

    /** A table's first snapshot, and then a comparison that finds no difference. */
    private record Comparison(
            long rows, double snapshotSeconds, double seconds, long stateBytes, long heapBytes) {}

    private final Scale scale;
    private final TestServer server;
    private final Path savepoints;

    private RepairPart(Scale scale, TestServer server, Path savepoints) {
        this.scale = scale;
        this.server = server;
        this.savepoints = savepoints;
    }

    public static void run(Scale scale) throws Exception {
        Path savepoints = Files.createTempDirectory("savepoints-");
        try (TestServer server = Dataset.startMySql()) {
            RepairPart part = new RepairPart(scale, server, savepoints);
            part.raceOnBulk();
            part.compareUnchangedTables();
        } finally {
            FileUtils.deleteDirectory(savepoints.toFile());
        }
    }

    /** A repairing job cannot start at an offset, so it is restored from before the backlog. */
    private void raceOnBulk() throws Exception {
        Report report =
                new Report(
                        "Bulk with repair",
                        "Source",
                        "Records/s",
                        "Against Flink CDC",
                        "Whole job, s",
                        "CPU µs a record");
        try (OrderTables tables = new OrderTables(server, 1)) {
            JobInput empty = repairing(JobInput.snapshot(tables, 0));
            Path savepoint;
            try (StatementSetJob job = new StatementSetJob(empty, Map.of())) {
                job.awaitGauge("connectionState", "STREAMING");
                savepoint = job.savepoint(savepoints, SavepointFormatType.CANONICAL);
            }
            JobInput backlog = RaceWorkload.BULK.writeTo(tables, scale);
            JobRun peer = JobRun.median(Connector.FLINK_CDC.reading(backlog), Map.of(), scale);
            printRun(report, Connector.FLINK_CDC.toString(), peer, peer);
            for (Backend backend : Backend.values()) {
                Map<String, String> settings = new HashMap<>(backend.settings());
                settings.put("execution.state-recovery.path", savepoint.toUri().toString());
                JobRun own = JobRun.median(backlog.withTables(empty.tables()), settings, scale);
                own.requireSameRecordsAs(peer);
                printRun(report, "Repair, " + backend.title, own, peer);
            }
        }
    }

    private static void printRun(Report report, String source, JobRun run, JobRun peer) {
        report.row(
                source,
                run.recordsPerSecond(),
                run == peer ? "" : Report.times(run.recordsPerSecond() / peer.recordsPerSecond()),
                run.wholeSeconds(),
                run.cpuMicrosPerRecord());
    }

    private void compareUnchangedTables() throws Exception {
        Report report =
                new Report(
                        "Comparing an unchanged table",
                        "Backend",
                        "Rows",
                        "First snapshot, s",
                        "Comparison, s",
                        "Against the snapshot",
                        "Comparison, µs a row",
                        "Against a tenth of the rows",
                        "State, bytes a row",
                        "Heap, MB");
        try (OrderTables few = new OrderTables(server, 1);
                OrderTables many = new OrderTables(server, 1)) {
            JobInput small =
                    repairing(RaceWorkload.SNAPSHOT.writeTo(few, new Scale(scale.factor() / 10)));
            JobInput large = repairing(RaceWorkload.SNAPSHOT.writeTo(many, scale));
            for (Backend backend : Backend.values()) {
                // The first job waits for the JIT compiler, which would flatter the growth.
                compare(few, small, backend);
                Comparison tenth = compare(few, small, backend);
                printComparison(report, backend, tenth, tenth);
                printComparison(report, backend, compare(many, large, backend), tenth);
            }
        }
    }

    /** The job fails if the comparison emits a record, since that would be one too many. */
    private Comparison compare(OrderTables tables, JobInput input, Backend backend)
            throws Exception {
        long heapBefore = Footprint.settledHeap();
        try (StatementSetJob job = new StatementSetJob(input, backend.settings())) {
            Moment last = job.await(job.arrivals().last());
            double snapshotSeconds = last.secondsSince(job.arrivals().first().get());
            job.awaitGauge("connectionState", "STREAMING");

            // The log does not show which rows a statement changed, so this causes a comparison.
            tables.execute("SET binlog_format = STATEMENT", "DELETE FROM t0 WHERE id < 0");
            Moment caused = Moment.now();
            job.awaitGauge("repairBucketsSwept", (long) RepairRecord.BUCKETS);
            double seconds = Moment.now().secondsSince(caused);

            job.awaitGauge("rereadRowsRead", input.records());
            long stateBytes = sizeOf(job.savepoint(savepoints, SavepointFormatType.NATIVE));
            long heapBytes = Footprint.settledHeap() - heapBefore;
            job.requireRunning();
            return new Comparison(input.records(), snapshotSeconds, seconds, stateBytes, heapBytes);
        }
    }

    private static void printComparison(
            Report report, Backend backend, Comparison run, Comparison tenth) {
        double microsPerRow = 1e6 * run.seconds() / run.rows();
        report.row(
                backend.title,
                run.rows(),
                run.snapshotSeconds(),
                run.seconds(),
                Report.times(run.seconds() / run.snapshotSeconds()),
                microsPerRow,
                run == tenth
                        ? ""
                        : Report.times(microsPerRow * tenth.rows() / (1e6 * tenth.seconds())),
                (double) run.stateBytes() / run.rows(),
                run.heapBytes() / 1e6);
    }

    private static JobInput repairing(JobInput input) {
        return input.withTables(
                Connector.OWN.reading(input).tables().stream()
                        .map(table -> table.with("scan.unlogged-changes", "repair"))
                        .toList());
    }

    private static long sizeOf(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile)
                    .mapToLong(file -> file.toFile().length())
                    .sum();
        }
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Dataset;
import io.github.flinkbinlog.benchmark.Report;
import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.util.FileUtils;

/**
 * What {@code 'scan.unlogged-changes' = 'repair'} costs a backlog, on each of Flink's state
 * backends.
 */
public final class RepairPart {
    private RepairPart() {}

    public static void run(Scale scale) throws Exception {
        Path savepoints = Files.createTempDirectory("savepoints-");
        try (TestServer server = Dataset.startMySql()) {
            raceOnBulk(scale, server, savepoints);
        } finally {
            FileUtils.deleteDirectory(savepoints.toFile());
        }
    }

    /** A repairing job cannot start at an offset, so it is restored from before the backlog. */
    private static void raceOnBulk(Scale scale, TestServer server, Path savepoints)
            throws Exception {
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
            for (StateBackend backend : StateBackend.values()) {
                Map<String, String> settings = backend.settings();
                settings.put("execution.state-recovery.path", savepoint.toUri().toString());
                JobRun own = JobRun.median(backlog.withTables(empty.tables()), settings, scale);
                own.requireSameRecordsAs(peer);
                printRun(report, "Repair, " + backend, own, peer);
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

    static JobInput repairing(JobInput input) {
        return input.withTables(
                Connector.OWN.reading(input).tables().stream()
                        .map(table -> table.with("scan.unlogged-changes", "repair"))
                        .toList());
    }
}

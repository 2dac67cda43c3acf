package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Dataset;
import io.github.flinkbinlog.benchmark.Report;
import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.testing.TestServer;
import java.util.Map;
import javax.annotation.Nullable;

/** Spreads the same rows over 20 SQL tables and over 200, and reports what the tables cost. */
public final class ManyTablesPart {
    private static final int FEW_TABLES = 20;

    private final Scale scale;
    private final Report report =
            new Report(
                    "Many tables",
                    "Start",
                    "Tables",
                    "Dumps",
                    "Peak connections",
                    "Sent against the log",
                    "Records/s",
                    "CPU µs a record",
                    "CPU against 20 tables",
                    "First record, s",
                    "Whole job, s");

    private record Runs(JobRun backlog, JobRun snapshot) {}

    private ManyTablesPart(Scale scale) {
        this.scale = scale;
    }

    public static void run(Scale scale) throws Exception {
        ManyTablesPart part = new ManyTablesPart(scale);
        // The limit must not hide how many connections a job asks for.
        try (TestServer server = Dataset.startMySql("--max-connections=2000")) {
            Runs few = part.measure(server, FEW_TABLES);
            Runs many = part.measure(server, 10 * FEW_TABLES);
            part.print("Backlog", few.backlog(), null);
            part.print("Backlog", many.backlog(), few.backlog());
            part.print("Snapshot", few.snapshot(), null);
            part.print("Snapshot", many.snapshot(), few.snapshot());
        }
    }

    private Runs measure(TestServer server, int tableCount) throws Exception {
        try (OrderTables tables = new OrderTables(server, tableCount)) {
            JobInput backlog = RaceWorkload.MANY.writeTo(tables, scale);
            JobInput snapshot = JobInput.snapshot(tables, backlog.recordsPerTable());
            Runs runs =
                    new Runs(
                            JobRun.median(Connector.OWN.reading(backlog), Map.of(), scale),
                            JobRun.median(Connector.OWN.reading(snapshot), Map.of(), scale));
            // The log has only inserts, so it contains the same records as the snapshot.
            runs.backlog().requireSameRecordsAs(runs.snapshot());
            return runs;
        }
    }

    private void print(String start, JobRun run, @Nullable JobRun few) {
        report.row(
                start,
                run.input().tables().size(),
                run.load().dumps(),
                run.load().peakConnections(),
                run.sentAgainstLog(),
                run.recordsPerSecond(),
                run.cpuMicrosPerRecord(),
                few == null
                        ? ""
                        : Report.times(run.cpuMicrosPerRecord() / few.cpuMicrosPerRecord()),
                run.firstRecordSeconds(),
                run.wholeSeconds());
    }
}

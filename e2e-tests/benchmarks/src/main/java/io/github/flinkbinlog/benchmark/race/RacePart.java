package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Dataset;
import io.github.flinkbinlog.benchmark.Report;
import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.benchmark.Selection;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Runs the same SQL job on this connector and on Flink CDC, for each of {@code -Dworkloads}. */
public final class RacePart {
    private record Race(
            RaceWorkload workload, JobRun own, JobRun peer, double wireRecordsPerSecond) {}

    private RacePart() {}

    public static void run(Scale scale) throws Exception {
        List<RaceWorkload> workloads = Selection.of("workloads", RaceWorkload.values());
        Report report =
                new Report(
                        "Race, TLS " + (Connector.usesTls() ? "on" : "off"),
                        "Workload",
                        "Source",
                        "Records",
                        "Records/s",
                        "Whole job, s",
                        "First record, s",
                        "CPU µs a record",
                        "Dumps",
                        "Sent, MB",
                        "Sent against the log",
                        "Checksum");
        List<Race> races = new ArrayList<>();
        try (TestServer server = Dataset.startMySql()) {
            for (RaceWorkload workload : workloads) {
                try (OrderTables tables = new OrderTables(server, workload.tableCount())) {
                    JobInput input = workload.writeTo(tables, scale);
                    JobRun peer = measure(report, workload, Connector.FLINK_CDC, input, scale);
                    JobRun own = measure(report, workload, Connector.OWN, input, scale);
                    own.requireSameRecordsAs(peer);
                    races.add(new Race(workload, own, peer, Wire.recordsPerSecond(input, scale)));
                }
            }
        }
        printRatios(races);
    }

    private static JobRun measure(
            Report report, RaceWorkload workload, Connector connector, JobInput input, Scale scale)
            throws Exception {
        JobRun run = JobRun.median(connector.reading(input), Map.of(), scale);
        report.row(
                workload,
                connector,
                input.records(),
                run.recordsPerSecond(),
                run.wholeSeconds(),
                run.firstRecordSeconds(),
                run.cpuMicrosPerRecord(),
                run.load().dumps(),
                run.load().bytesSent() / 1e6,
                run.sentAgainstLog(),
                Long.toHexString(run.checksum()));
        return run;
    }

    private static void printRatios(List<Race> races) {
        Report report =
                new Report(
                        "Against Flink CDC",
                        "Workload",
                        "Speed, first to last record",
                        "Speed, from the submission",
                        "Wait for the first record",
                        "Share of the wire");
        for (Race race : races) {
            report.row(
                    race.workload(),
                    Report.times(race.own().recordsPerSecond() / race.peer().recordsPerSecond()),
                    Report.times(race.peer().wholeSeconds() / race.own().wholeSeconds()),
                    Report.times(
                            race.own().firstRecordSeconds() / race.peer().firstRecordSeconds()),
                    Math.round(100 * race.own().recordsPerSecond() / race.wireRecordsPerSecond())
                            + "%");
        }
    }
}

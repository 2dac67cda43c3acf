package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;

/** Reads the same rows over a plain connection and an encrypted one. */
final class TlsPart {
    private TlsPart() {}

    static void run(Scale scale) throws Exception {
        Report report =
                new Report(
                        "TLS",
                        "Read",
                        "Rows/s, off",
                        "Rows/s, on",
                        "On against off",
                        "CPU ns a row, off",
                        "CPU ns a row, on");
        try (TestServer server = Dataset.startMySql()) {
            Dataset dataset = Workload.of(Shape.mixed(10), scale.count(1_000_000)).writeTo(server);
            compare(report, "Log", dataset.stream(), dataset.ids(), scale);
            compare(report, "Snapshot", dataset.snapshot(), dataset.ids(), scale);
        }
    }

    private static void compare(Report report, String name, SqlTable table, Ids ids, Scale scale)
            throws Exception {
        // TLS goes first, so that what is left of the JVM's warm-up cannot hide its cost.
        Timing on = Timing.of(Query.of(table.with("ssl.mode", "required"), ids), scale);
        Timing off = Timing.of(Query.of(table.with("ssl.mode", "disabled"), ids), scale);
        report.row(
                name,
                off.rowsPerSecond(),
                on.rowsPerSecond(),
                Report.times(on.rowsPerSecond() / off.rowsPerSecond()),
                off.cpuNanosPerRow(),
                on.cpuNanosPerRow());
    }
}

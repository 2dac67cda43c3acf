package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.TestServer;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Prints one binlog file with the tool's {@code changes} and with {@code mysqlbinlog -vv}, and
 * compares the CPU time of the two processes.
 */
final class ToolPart {
    /** Runs its arguments with no output, and prints their user and system seconds. */
    private static final String TIMED =
            "LC_NUMERIC=C; TIMEFORMAT='%U %S'; time \"$@\" >/dev/null 2>&1";

    /** The machine's speed drifts, so each turn runs the two programs for about equally long. */
    private static final int OWN_RUNS_PER_TURN = 3;

    private ToolPart() {}

    static void run(Scale scale) throws Exception {
        if (new ProcessBuilder("bash", "-c", "command -v mysqlbinlog").start().waitFor() != 0) {
            throw new IllegalStateException(
                    "The part 'tool' needs MySQL's mysqlbinlog on the PATH.");
        }
        Report report =
                new Report(
                        "The tool against mysqlbinlog",
                        "Log",
                        "MB",
                        "Rows",
                        "CPU s",
                        "mysqlbinlog's CPU s",
                        "Against it");

        try (TestServer server = Dataset.startMySql()) {
            Workload bulk = Workload.of(Shape.mixed(10), scale.count(2_800_000));
            compare(report, "Bulk", bulk.writeTo(server), scale);
            Workload small = Workload.of(Shape.mixed(10), scale.count(560_000)).inTransactionsOf(1);
            compare(report, "Small transactions", small.writeTo(server), scale);
        }
    }

    private static void compare(Report report, String name, Dataset dataset, Scale scale)
            throws Exception {
        Path file = dataset.files().get(0);
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> tool =
                List.of(java, "-jar", System.getProperty("sql.jar"), "changes", file.toString());
        List<String> peer = List.of("mysqlbinlog", "--no-defaults", "-vv", file.toString());
        int rows = dataset.workload().rows();
        requireLines(tool, "{", rows);
        requireLines(peer, "### INSERT", rows);
        List<Double> own = new ArrayList<>();
        List<Double> peers = new ArrayList<>();
        for (int turn = 0; turn < scale.repetitions(5); turn++) {
            for (int run = 0; run < OWN_RUNS_PER_TURN; run++) {
                own.add(cpuSeconds(tool));
            }
            peers.add(cpuSeconds(peer));
        }
        report.row(
                name,
                Files.size(file) / 1_000_000,
                rows,
                mean(own),
                mean(peers),
                Report.times(mean(own) / mean(peers)));
    }

    /** This run is not timed. It also brings the file into the page cache. */
    private static void requireLines(List<String> command, String start, long expected)
            throws IOException {
        Process process =
                new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
        try (BufferedReader out = process.inputReader()) {
            long found = out.lines().filter(line -> line.startsWith(start)).count();
            if (found != expected) {
                throw new IllegalStateException(
                        command + " printed " + found + " rows of " + expected + ".");
            }
        }
    }

    private static double cpuSeconds(List<String> command)
            throws IOException, InterruptedException {
        Process shell =
                new ProcessBuilder(
                                Stream.concat(
                                                Stream.of("bash", "-c", TIMED, "bash"),
                                                command.stream())
                                        .toList())
                        .start();
        String times = shell.errorReader().readLine();
        if (shell.waitFor() != 0) {
            throw new IllegalStateException(command + " failed.");
        }
        return Stream.of(times.split(" ")).mapToDouble(Double::parseDouble).sum();
    }

    private static double mean(List<Double> values) {
        return values.stream().mapToDouble(Double::doubleValue).average().orElseThrow();
    }
}

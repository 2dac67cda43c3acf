package io.github.flinkbinlog.benchmark;

import static java.util.Objects.requireNonNull;

import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Has a server write five logs, and runs {@link DecoderBenchmark} on each. */
final class DecoderPart {
    private record Log(String name, Path file, Workload workload) {}

    /** One pass over a log. */
    private record Pass(double seconds, double allocatedBytes) {
        Pass orFaster(Pass other) {
            return other.seconds < seconds ? other : this;
        }
    }

    private DecoderPart() {}

    static void run(Scale scale) throws IOException, RunnerException {
        try (TestServer server = Dataset.startMySql("--binlog-row-metadata=FULL")) {
            List<Log> logs =
                    List.of(
                            write(server, "Narrow", Shape.mixed(5), scale.count(300_000)),
                            write(server, "Wide", Shape.mixed(100), scale.count(20_000)),
                            write(server, "Text", Shape.text(), scale.count(20_000)),
                            write(server, "JSON", Shape.json(), scale.count(40_000)),
                            write(
                                    server,
                                    "Compressed",
                                    Shape.mixed(10),
                                    scale.count(150_000),
                                    "SET binlog_transaction_compression = ON"));
            // Its background flushing would take CPU from the passes.
            server.kill();
            Report report =
                    new Report(
                            "Decoder",
                            "Log",
                            "Rows/s",
                            "Peer's rows/s",
                            "Against the peer",
                            "MB/s",
                            "CRC-only MB/s",
                            "Bytes allocated a cell",
                            "Peer's bytes a cell");
            for (Log log : logs) {
                measure(report, log, scale);
            }
        }
    }

    private static Log write(
            TestServer server, String name, Shape shape, int rows, String... sessionSettings) {
        Dataset dataset = Workload.of(shape, rows).writeTo(server, sessionSettings);
        return new Log(name, dataset.files().get(0), dataset.workload());
    }

    private static void measure(Report report, Log log, Scale scale)
            throws IOException, RunnerException {
        Pass own = pass("own", log, 2, scale);
        Pass peer = pass("peer", log, 2, scale);
        // In turns, so that a busy spell of the machine cannot fall on one side alone.
        for (int round = 1; round < scale.repetitions(3); round++) {
            own = own.orFaster(pass("own", log, 2, scale));
            peer = peer.orFaster(pass("peer", log, 2, scale));
        }
        Pass checksums = pass("checksums", log, 1, scale);
        double rows = log.workload().rows();
        double cells = rows * log.workload().shape().width();
        double megabytes = Files.size(log.file()) / 1e6;
        report.row(
                log.name(),
                rows / own.seconds(),
                rows / peer.seconds(),
                Report.times(peer.seconds() / own.seconds()),
                megabytes / own.seconds(),
                megabytes / checksums.seconds(),
                own.allocatedBytes() / cells,
                peer.allocatedBytes() / cells);
    }

    private static Pass pass(String method, Log log, int iterations, Scale scale)
            throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(scale.seconds(1).toMillis());
        RunResult result =
                new Runner(
                                new OptionsBuilder()
                                        .include("DecoderBenchmark\\." + method + "$")
                                        .param("file", log.file().toString())
                                        .param("rows", Integer.toString(log.workload().rows()))
                                        .mode(Mode.AverageTime)
                                        .timeUnit(TimeUnit.SECONDS)
                                        .forks(1)
                                        .warmupIterations(scale.repetitions(iterations))
                                        .warmupTime(iteration)
                                        .measurementIterations(scale.repetitions(iterations))
                                        .measurementTime(iteration)
                                        .addProfiler(GCProfiler.class)
                                        .shouldFailOnError(true)
                                        .verbosity(VerboseMode.SILENT)
                                        .build())
                        .runSingle();
        return new Pass(
                result.getPrimaryResult().getScore(),
                requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
    }
}

package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.util.FileUtils;

/** Runs each kind of parallel read with one reader, and with two. */
final class ScaleOutPart {
    private static final int PIECES = 8;

    private ScaleOutPart() {}

    static void run(Scale scale) throws Exception {
        Report report =
                new Report("Scale-out", "Read", "Rows/s, 1 reader", "Rows/s, 2 readers", "Gain");
        Workload workload = Workload.of(Shape.mixed(10), scale.count(1_200_000)).overFiles(PIECES);
        Path folder = Files.createTempDirectory("binlogs-");
        // Files have no server to name their columns.
        try (TestServer first = Dataset.startMySql("--binlog-row-metadata=FULL");
                TestServer second = Dataset.startMySql("--binlog-row-metadata=FULL")) {
            Dataset dataset = workload.writeTo(first);
            compare(report, "Snapshot ranges", ranges(dataset), scale);
            compare(report, "Parallel files", files(dataset, folder), scale);
            compare(report, "Two channels", channels(dataset, workload.writeTo(second)), scale);
        } finally {
            FileUtils.deleteDirectory(folder.toFile());
        }
    }

    private static Query ranges(Dataset dataset) {
        int rangeRows = Math.max(1, dataset.workload().rows() / PIECES);
        return Query.of(
                dataset.snapshot().with("scan.incremental.snapshot.chunk.size", rangeRows),
                dataset.ids());
    }

    private static Query files(Dataset dataset, Path folder) throws IOException {
        for (Path file : dataset.files()) {
            Files.copy(file, folder.resolve(file.getFileName()));
        }
        return Query.of(
                dataset.snapshot()
                        .without("hostname", "port", "username", "password", "ssl.mode")
                        .with("path", folder)
                        .with("scan.parallel-files.enabled", true),
                dataset.ids());
    }

    private static Query channels(Dataset a, Dataset b) {
        SqlTable table =
                a.stream()
                        .with("database-name", a.database() + "|" + b.database())
                        .with("channels", "a;b")
                        .with("channels.b.port", b.server().port())
                        .with("channels.b.scan.startup.specific-offset.file", b.start().file())
                        .with("channels.b.scan.startup.specific-offset.pos", b.start().position());
        return Query.of(table, a.ids().plus(b.ids()));
    }

    private static void compare(Report report, String name, Query query, Scale scale)
            throws Exception {
        // Two go first, so that what is left of the JVM's warm-up cannot pass for a gain.
        double two = Timing.of(query.atParallelism(2), scale).rowsPerSecond();
        double one = Timing.of(query, scale).rowsPerSecond();
        report.row(name, one, two, Report.times(two / one));
    }
}

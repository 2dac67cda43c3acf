package io.github.flinkbinlog.e2e.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.e2e.cluster.Job;
import io.github.flinkbinlog.e2e.job.FoldJob;
import io.github.flinkbinlog.e2e.job.FoldReport;
import io.github.flinkbinlog.e2e.job.FoldReport.Counts;
import io.github.flinkbinlog.e2e.job.FoldedRows;
import io.github.flinkbinlog.e2e.job.SinkFaults;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;

/**
 * A {@link FoldJob} on the tables of a database. Every wait fails as soon as the job finds fault.
 */
final class RunningFold {
    /** The patterns of a job whose one source reads every table. */
    static final List<String> ONE_SOURCE = List.of(".*");

    private final FlinkCluster cluster;
    private final String database;

    /** By the table pattern of each source. */
    private final Map<String, FoldReport> reports = new LinkedHashMap<>();

    private final List<String> arguments = new ArrayList<>();
    private int parallelism;
    private Job job;

    RunningFold(
            FlinkCluster cluster,
            String database,
            List<String> patterns,
            int parallelism,
            String... options)
            throws IOException {
        this.cluster = cluster;
        this.database = database;
        this.parallelism = parallelism;
        String folder = Files.createTempDirectory(cluster.folder(), "fold").toString();
        for (String pattern : patterns) {
            FoldReport report = FoldReport.of(folder, reports.size());
            Files.createDirectory(Path.of(report.folder()));
            reports.put(pattern, report);
        }
        arguments.addAll(List.of(folder, String.join(",", patterns), "database-name=" + database));
        arguments.addAll(List.of("username=" + TestServer.USER, "password=" + TestServer.PASSWORD));
        arguments.addAll(List.of(options));
        job = cluster.run(List.of("--parallelism", "" + parallelism), FoldJob.class, arguments);
    }

    Job job() {
        return job;
    }

    int parallelism() {
        return parallelism;
    }

    int sources() {
        return reports.size();
    }

    /** The sink of the source that reads this table. */
    SinkFaults sinkOf(String table) {
        return new SinkFaults(reportOf(table).folder());
    }

    private FoldReport reportOf(String table) {
        return reports.get(
                reports.keySet().stream().filter(table::matches).findAny().orElseThrow());
    }

    /** The sum over all sources. */
    Counts checkpointed() throws IOException {
        Counts sum = Counts.NONE;
        for (FoldReport report : reports.values()) {
            sum = sum.plus(report.checkpointed());
        }
        return sum;
    }

    /** Whether a checkpoint contains records from every source's stream. */
    boolean isStreaming() throws IOException {
        for (FoldReport report : reports.values()) {
            if (report.checkpointed().log() == 0) {
                return false;
            }
        }
        return true;
    }

    /** Goes on from a savepoint with so many readers, and returns what the savepoint contains. */
    Counts rescale(int readers) throws IOException {
        String savepoint = job.stopWithSavepoint();
        requireSound();
        Counts saved = checkpointed();
        parallelism = readers;
        List<String> options = List.of("--fromSavepoint", savepoint, "--parallelism", "" + readers);
        job = cluster.run(options, FoldJob.class, arguments);
        return saved;
    }

    /** Waits until a checkpoint has more records of every source than the last one has now. */
    void awaitProgress() throws IOException {
        Map<FoldReport, Long> before = new LinkedHashMap<>();
        for (FoldReport report : reports.values()) {
            before.put(report, report.checkpointed().total());
        }
        before.forEach(
                (report, total) ->
                        await(
                                "a checkpoint of " + report + " has over " + total + " records",
                                () -> report.checkpointed().total() > total));
    }

    /** Waits until this entry of the ledger has reached its sink, which needs no checkpoint. */
    void awaitLedgerEntry(long entry) {
        FoldReport ledger = reportOf(FoldedRows.LEDGER);
        await("the ledger's entry " + entry + " arrives", () -> ledger.lastLedgerEntry() >= entry);
    }

    /** Waits until the metrics show a dump that exactly so many sources share. */
    void awaitDumpSharedBy(int sources) {
        await(
                sources + " sources share a dump",
                () ->
                        Collections.frequency(job.metric("sharedDumpReaders"), "" + sources)
                                == sources);
    }

    /** Waits until the folds equal SELECT on a quiet server, and returns the number of rows. */
    int awaitEqualTo(TestServer server) throws IOException {
        Set<String> expected = new HashSet<>();
        for (List<String> table : server.query("SHOW TABLES IN " + database)) {
            String select = "SELECT '%2$s', u, v, CRC32(payload) FROM %1$s.%2$s";
            server.query(select.formatted(database, table.get(0)))
                    .forEach(row -> expected.add(String.join(" ", row)));
        }
        try {
            await("the fold equals SELECT", () -> expected.equals(rows()));
        } catch (AssertionError e) {
            throw new AssertionError(
                    "The fold lacks %s, and should not have %s"
                            .formatted(someOnlyIn(expected, rows()), someOnlyIn(rows(), expected)),
                    e);
        }
        return expected.size();
    }

    private static List<String> someOnlyIn(Set<String> rows, Set<String> others) {
        return rows.stream().filter(row -> !others.contains(row)).limit(5).toList();
    }

    private Set<String> rows() throws IOException {
        Set<String> rows = new HashSet<>();
        for (FoldReport report : reports.values()) {
            rows.addAll(report.rows());
        }
        return rows;
    }

    void await(String what, Callable<Boolean> condition) {
        Await.until(
                what,
                () -> {
                    requireSound();
                    return condition.call();
                });
    }

    private void requireSound() throws IOException {
        for (FoldReport report : reports.values()) {
            assertThat(report.violations()).isEmpty();
        }
        assertThat(job.failures())
                .as("restarts that the connector caused")
                .filteredOn(trace -> !trace.contains(SinkFaults.FAILURE))
                .noneMatch(trace -> trace.contains("io.github.flinkbinlog"));
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Report;
import io.github.flinkbinlog.benchmark.Scale;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The measurements of one job, from its submission to its last record. */
record JobRun(
        JobInput input,
        Moment submitted,
        Moment first,
        Moment last,
        long checksum,
        ServerLoad load) {
    private static final int WARM_UP_SECONDS = 4;
    private static final int RUNS = 3;

    /** A job that takes longer than this varies little, and is not repeated. */
    private static final int LONG_JOB_SECONDS = 10;

    /** Warms the JVM up with one job, and returns the median of the next ones by their duration. */
    static JobRun median(JobInput input, Map<String, String> flinkSettings, Scale scale)
            throws Exception {
        try (StatementSetJob job = new StatementSetJob(input, flinkSettings)) {
            Moment first = job.await(job.arrivals().first());
            long millis = scale.seconds(WARM_UP_SECONDS).toMillis();
            job.await(
                    job.arrivals().last().completeOnTimeout(first, millis, TimeUnit.MILLISECONDS));
        }
        List<JobRun> runs = new ArrayList<>(List.of(once(input, flinkSettings)));
        while (runs.size() < scale.repetitions(RUNS)
                && runs.get(0).wholeSeconds() < LONG_JOB_SECONDS) {
            JobRun run = once(input, flinkSettings);
            run.requireSameRecordsAs(runs.get(0));
            runs.add(run);
        }
        runs.sort(Comparator.comparingDouble(JobRun::wholeSeconds));
        return runs.get(runs.size() / 2);
    }

    private static JobRun once(JobInput input, Map<String, String> flinkSettings) throws Exception {
        // No job pays for an earlier one's garbage.
        System.gc();
        try (var meter = new ServerLoad.Meter(input.server());
                var job = new StatementSetJob(input, flinkSettings)) {
            Arrivals arrivals = job.arrivals();
            Moment last = job.await(arrivals.last());
            Moment first = arrivals.first().get();
            ServerLoad load = meter.read();
            job.requireRunning();
            return new JobRun(input, job.submitted(), first, last, arrivals.checksum(), load);
        }
    }

    void requireSameRecordsAs(JobRun other) {
        if (checksum != other.checksum) {
            throw new IllegalStateException(
                    "Two jobs emitted different records: their checksums are %x and %x"
                            .formatted(checksum, other.checksum));
        }
    }

    /** From the first record to the last. */
    double recordsPerSecond() {
        return input.records() / last.secondsSince(first);
    }

    /** From the first record to the last. */
    double cpuMicrosPerRecord() {
        return last.cpuMicrosSince(first) / input.records();
    }

    double firstRecordSeconds() {
        return first.secondsSince(submitted);
    }

    double wholeSeconds() {
        return last.secondsSince(submitted);
    }

    /** How many times over the server sent the log. Empty for a snapshot. */
    String sentAgainstLog() {
        return input.logBytes() == 0
                ? ""
                : Report.times((double) load.bytesSent() / input.logBytes());
    }
}

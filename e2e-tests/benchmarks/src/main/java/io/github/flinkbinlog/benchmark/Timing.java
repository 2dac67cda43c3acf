package io.github.flinkbinlog.benchmark;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * How fast a query gave its rows.
 *
 * @param nanosPerRow from the first row to the last
 * @param firstRowMillis from the job's submission
 * @param cpuNanosPerRow of the whole JVM, from the job's submission
 */
public record Timing(double nanosPerRow, double firstRowMillis, double cpuNanosPerRow) {
    private static final int WARM_UP_RUNS = 2;
    private static final int RUNS = 5;

    /** The median of each figure over several jobs. */
    static Timing of(Query query, Scale scale) throws Exception {
        for (int i = 0; i < scale.repetitions(WARM_UP_RUNS); i++) {
            once(query);
        }
        List<Timing> runs = new ArrayList<>();
        for (int i = 0; i < scale.repetitions(RUNS); i++) {
            runs.add(once(query));
        }
        return new Timing(
                median(runs, Timing::nanosPerRow),
                median(runs, Timing::firstRowMillis),
                median(runs, Timing::cpuNanosPerRow));
    }

    private static Timing once(Query query) throws Exception {
        try (MeasuredJob job = new MeasuredJob(query, Duration.ofSeconds(1))) {
            Tally tally = new Tally();
            long cpu = cpuNanos();
            long submitted = System.nanoTime();
            job.start(tally::newSink);
            tally.await(job, query.expected());
            double rows = query.expected().count();
            return new Timing(
                    (tally.lastNanos() - tally.firstNanos()) / rows,
                    (tally.firstNanos() - submitted) / 1e6,
                    (cpuNanos() - cpu) / rows);
        }
    }

    private static double median(List<Timing> runs, ToDoubleFunction<Timing> figure) {
        return runs.stream().mapToDouble(figure).sorted().toArray()[runs.size() / 2];
    }

    public static long cpuNanos() {
        return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
    }

    double rowsPerSecond() {
        return 1e9 / nanosPerRow;
    }
}

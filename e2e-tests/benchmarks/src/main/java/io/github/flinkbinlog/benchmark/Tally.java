package io.github.flinkbinlog.benchmark;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/** Counts and times the rows that reach a job's sinks. */
final class Tally {
    /** Reading the clock for every row would show in the figures. */
    private static final int ROWS_PER_TICK = 64;

    private final List<Sink> sinks = new CopyOnWriteArrayList<>();

    private static final class Sink implements LongConsumer {
        /** Written last, so that whoever reads it sees the other fields. */
        private final AtomicLong count = new AtomicLong();

        private long sum;
        private long firstNanos = Long.MAX_VALUE;
        private long lastNanos = Long.MIN_VALUE;

        @Override
        public void accept(long id) {
            long before = count.getPlain();
            if (before % ROWS_PER_TICK == 0) {
                lastNanos = System.nanoTime();
                firstNanos = Math.min(firstNanos, lastNanos);
            }
            sum += id;
            count.setRelease(before + 1);
        }
    }

    LongConsumer newSink() {
        Sink sink = new Sink();
        sinks.add(sink);
        return sink;
    }

    /** Waits for as many rows as are expected, and fails unless they are the right ones. */
    void await(MeasuredJob job, Ids expected) {
        job.await(expected + " arrive", () -> ids().count() >= expected.count());
        ids().require(expected);
    }

    private Ids ids() {
        return sinks.stream()
                .map(sink -> new Ids(sink.count.get(), sink.sum))
                .reduce(Ids.below(0), Ids::plus);
    }

    long firstNanos() {
        return sinks.stream().mapToLong(sink -> sink.firstNanos).min().orElseThrow();
    }

    long lastNanos() {
        return sinks.stream().mapToLong(sink -> sink.lastNanos).max().orElseThrow();
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Timing;

/** A reading of the clock, and of the CPU time that the whole JVM has used. */
record Moment(long nanos, long cpuNanos) {

    static Moment now() {
        return new Moment(System.nanoTime(), Timing.cpuNanos());
    }

    double secondsSince(Moment earlier) {
        return (nanos - earlier.nanos) / 1e9;
    }

    double cpuMicrosSince(Moment earlier) {
        return (cpuNanos - earlier.cpuNanos) / 1e3;
    }
}

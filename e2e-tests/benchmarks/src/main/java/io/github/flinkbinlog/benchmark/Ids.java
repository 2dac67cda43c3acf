package io.github.flinkbinlog.benchmark;

/** What tells one set of rows from another: how many there are, and the sum of their ids. */
record Ids(long count, long sum) {

    /** The ids from 0 up to, and without, the count. */
    static Ids below(long count) {
        return new Ids(count, count * (count - 1) / 2);
    }

    Ids plus(Ids other) {
        return new Ids(count + other.count, sum + other.sum);
    }

    void require(Ids expected) {
        if (!equals(expected)) {
            throw new IllegalStateException(expected + " were written, but " + this + " arrived");
        }
    }
}

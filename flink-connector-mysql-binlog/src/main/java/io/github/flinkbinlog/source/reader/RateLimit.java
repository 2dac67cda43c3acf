package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.Interrupts;
import java.io.InterruptedIOException;
import java.util.concurrent.TimeUnit;

/** Spaces batches out so that their records stay under a rate. Idle time earns no credit. */
final class RateLimit {
    private final double perSecond;
    private long due = System.nanoTime();
    private int refunded;

    /**
     * @param perSecond zero for no limit
     */
    RateLimit(double perSecond) {
        this.perSecond = perSecond;
    }

    /** A tenth of a second's records, so that the pace is even. */
    int batchLimit() {
        return perSecond == 0 ? Integer.MAX_VALUE : (int) Math.max(1, perSecond / 10);
    }

    void await() throws InterruptedIOException {
        long millis = perSecond == 0 ? 0 : TimeUnit.NANOSECONDS.toMillis(due - System.nanoTime());
        if (millis > 0) {
            Interrupts.sleep(millis);
        }
    }

    /** Leaves some records out of the next {@link #spend}. */
    void refund(int records) {
        refunded += records;
    }

    void spend(int batch) {
        int records = Math.max(0, batch - refunded);
        refunded = 0;
        if (perSecond > 0) {
            long now = System.nanoTime();
            due = (due - now > 0 ? due : now) + (long) (records * 1e9 / perSecond);
        }
    }
}

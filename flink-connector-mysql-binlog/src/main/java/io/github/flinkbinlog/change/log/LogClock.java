package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** Tells the time by the clock that stamps a log's events, which may differ from this machine's. */
@Internal
public final class LogClock {
    private static final long SYNC_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);

    /**
     * Allows for commit times in whole seconds, and for a transaction that has its time but is not
     * logged yet.
     */
    public static final long MARGIN_MILLIS = 1000;

    private final Binlog log;
    private long skewMillis;
    private long syncedAtNanos;

    public LogClock(Binlog log) throws IOException {
        this.log = log;
        synchronize();
    }

    public long nowMillis() {
        return System.currentTimeMillis() + skewMillis;
    }

    /**
     * Returns the time before which nothing more will commit. Call it only when the server has just
     * said that it has nothing more to send. It may ask the server for the time, which then holds
     * up no rows.
     */
    public long settledMillis() throws IOException {
        long heardAt = log.endConfirmedMillis();
        synchronizeIfDue();
        long settled = heardAt + skewMillis - MARGIN_MILLIS;
        // A commit time in whole seconds is the start of its second.
        return settled - Math.floorMod(settled, 1000);
    }

    /** How far the log's clock is ahead of this machine's. */
    public long skewMillis() {
        return skewMillis;
    }

    /** Asks for the log's time again, if the last answer is a few seconds old. */
    public void synchronizeIfDue() throws IOException {
        if (System.nanoTime() - syncedAtNanos >= SYNC_INTERVAL_NANOS) {
            synchronize();
        }
    }

    private void synchronize() throws IOException {
        skewMillis = log.clockSkewMillis();
        syncedAtNanos = System.nanoTime();
    }
}

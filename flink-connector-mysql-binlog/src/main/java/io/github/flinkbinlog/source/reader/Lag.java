package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.ChangeLog;
import io.github.flinkbinlog.change.LogClock;
import io.github.flinkbinlog.change.LogOffset;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import javax.annotation.Nullable;

/** Tells how far a stream is behind its server, and how far event time has certainly come. */
final class Lag {
    private static final long POLL_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final ChannelMetrics metrics;
    private @Nullable ChangeLog log;
    private LongSupplier logTime = System::currentTimeMillis;
    private long lastPoll;
    private long lastCommitMillis;
    private long watermark = Batch.NO_TIME;

    Lag(ChannelMetrics metrics) {
        this.metrics = metrics;
    }

    void connected(ChangeLog newLog, LogClock clock) {
        log = newLog.host().isEmpty() ? null : newLog;
        logTime = clock::nowMillis;
        lastPoll = System.nanoTime() - POLL_NANOS;
        // What was read but not flushed before the connection was lost is read again.
        watermark = Batch.NO_TIME;
    }

    /**
     * The server has sent all that it has.
     *
     * @param settledMillis the time before which nothing more will commit
     */
    void caughtUp(long settledMillis) {
        metrics.heartbeat();
        metrics.bytesBehind(0);
        metrics.millisBehind(0);
        watermark = Math.max(watermark, settledMillis - 1);
    }

    void readUpTo(LogOffset offset, long commitMillis) throws IOException {
        if (commitMillis > 0 && commitMillis != lastCommitMillis) {
            lastCommitMillis = commitMillis;
            metrics.millisBehind(logTime.getAsLong() - commitMillis);
        }
        if (commitMillis > 0) {
            watermark = Math.max(watermark, commitMillis - LogClock.MARGIN_MILLIS - 1);
        }
        if (log != null && System.nanoTime() - lastPoll >= POLL_NANOS) {
            lastPoll = System.nanoTime();
            metrics.bytesBehind(log.bytesAfter(offset.position()));
        }
    }

    long watermark() {
        return watermark;
    }
}

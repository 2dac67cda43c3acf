package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.transaction.LogOffset;
import java.util.function.LongSupplier;
import javax.annotation.Nullable;

/** Tracks how far a stream is behind its server, and the watermark of its commit times. */
final class LagTracker implements AutoCloseable {
    private final ChannelMetrics metrics;
    private @Nullable BacklogGauge backlog;
    private LongSupplier logTime = System::currentTimeMillis;
    private boolean idle;
    private long lastCommitMillis;
    private long watermark = RecordBatch.NO_TIME;

    LagTracker(ChannelMetrics metrics) {
        this.metrics = metrics;
    }

    void connected(Binlog log, LogClock clock) {
        close();
        backlog = new BacklogGauge(log, metrics::bytesBehind);
        logTime = clock::nowMillis;
        idle = false;
        // What was read but not flushed before the connection was lost is read again.
        watermark = RecordBatch.NO_TIME;
    }

    /**
     * The batch that is about to be flushed ends with all that the server has.
     *
     * @param settledMillis the time before which nothing more will commit
     */
    void caughtUp(long settledMillis) {
        idle = true;
        metrics.heartbeat();
        watermark = Math.max(watermark, settledMillis - 1);
    }

    /**
     * @param commitMillis when the latest transaction committed, or 0 before the first
     */
    void readUpTo(LogOffset offset, long commitMillis) {
        if (idle) {
            metrics.millisBehind(0);
        } else if (commitMillis > 0 && commitMillis != lastCommitMillis) {
            // Measure the lag only for a newly read transaction. Later, its age would just show
            // that the server is idle.
            metrics.millisBehind(logTime.getAsLong() - commitMillis);
        }
        if (commitMillis > 0) {
            watermark = Math.max(watermark, commitMillis - LogClock.MARGIN_MILLIS - 1);
        }
        if (backlog != null) {
            backlog.readUpTo(offset.position(), idle);
        }
        lastCommitMillis = commitMillis;
        idle = false;
    }

    long watermark() {
        return watermark;
    }

    @Override
    public void close() {
        if (backlog != null) {
            backlog.close();
        }
    }
}

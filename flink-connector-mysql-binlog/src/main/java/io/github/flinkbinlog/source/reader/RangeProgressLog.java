package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.snapshot.KeyRange;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs the start, progress and end of one range. Keys are users' data, and are left out. */
final class RangeProgressLog {
    private static final Logger LOG = LoggerFactory.getLogger(RangeProgressLog.class);
    private static final Duration INTERVAL = Duration.ofSeconds(30);

    private final KeyRange range;
    private final String subject;
    private boolean started;
    private long startNanos;
    private long lastLineNanos;
    private long rows;

    RangeProgressLog(KeyRange range) {
        this.range = range;
        subject = (range.isWholeTable() ? "the snapshot of " : "a range of ") + range.table();
    }

    /** Only the first call counts. Later ones follow a lost connection. */
    void started() {
        if (started) {
            return;
        }
        started = true;
        startNanos = System.nanoTime();
        lastLineNanos = startNanos;
        if (!range.pieces().isEmpty() || range.rows() > 0) {
            LOG.info("Resumed {} from a checkpoint.", subject);
        } else if (range.after() == null) {
            LOG.info("Started the snapshot of {}.", range.table());
        }
    }

    void emitted(int count, boolean done) {
        if (!started) {
            return;
        }
        rows += count;
        long now = System.nanoTime();
        long millis = Duration.ofNanos(now - startNanos).toMillis();
        if (done) {
            LOG.info("Finished {}: {} rows in {} ms.", subject, rows, millis);
        } else if (now - lastLineNanos >= INTERVAL.toNanos()) {
            lastLineNanos = now;
            LOG.info("Still reading {}: {} rows in {} s.", subject, rows, millis / 1000);
        }
    }
}

package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.Log;
import java.time.Duration;
import java.util.List;

/** Logs how far a long scan for DDL has come, since no row is emitted until it ends. */
final class ScanProgress {
    private static final Log LOG = Log.of(ScanProgress.class);

    static final Duration INTERVAL = Duration.ofSeconds(10);

    /** A shorter scan takes about as long as a few log-ins. */
    static final long LONG_SCAN_BYTES = 8 << 20;

    private final String host;
    private final long totalBytes;
    private final long startNanos = System.nanoTime();
    private long loggedNanos;
    private boolean announced;

    ScanProgress(String host, List<FileSpan> spans) {
        this.host = host;
        this.totalBytes = FileSpan.bytes(spans);
    }

    /**
     * @param rest the spans that are not finished, of which there is at least one
     */
    void scanning(List<FileSpan> rest) {
        long now = System.nanoTime();
        if (!announced && totalBytes >= LONG_SCAN_BYTES) {
            LOG.info(
                    "Scanning {} MB of the binlog of {} for DDL, from {} to {}, to find the table definitions of that time.",
                    totalBytes >> 20,
                    host,
                    rest.get(0).from(),
                    rest.get(rest.size() - 1).until());
            announced = true;
            loggedNanos = now;
        } else if (announced && now - loggedNanos >= INTERVAL.toNanos()) {
            LOG.info(
                    "Scanned {} of {} MB of the binlog of {} for DDL.",
                    (totalBytes - FileSpan.bytes(rest)) >> 20,
                    totalBytes >> 20,
                    host);
            loggedNanos = now;
        }
    }

    void finished() {
        if (announced) {
            LOG.info(
                    "Scanned the binlog of {} for DDL in {} ms.",
                    host,
                    Duration.ofNanos(System.nanoTime() - startNanos).toMillis());
        }
    }
}

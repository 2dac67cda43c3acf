package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.WarningListener;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import javax.annotation.Nullable;

/** Paces the attempts to get a lost connection back, and says when to give up. */
@Internal
public final class RetryPolicy {
    private static final Duration DEFAULT_PATIENCE = Duration.ofMinutes(5);
    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final long LONGEST_PAUSE_MILLIS = 5_000;

    private final @Nullable Integer maxRetries;
    private final WarningListener warnings;
    private int failures;
    private long firstFailure;

    /**
     * @param maxRetries null to try for five minutes
     */
    public RetryPolicy(@Nullable Integer maxRetries, WarningListener warnings) {
        this.maxRetries = maxRetries;
        this.warnings = warnings;
    }

    /** Notes that reading has made progress, so that the next failure starts a new count. */
    public void succeeded() {
        failures = 0;
    }

    /** Waits until the next attempt is due, or throws if there is to be none. */
    public void failed(IOException cause) throws InterruptedIOException {
        if (failures == 0) {
            firstFailure = System.nanoTime();
        }
        Duration spent = Duration.ofNanos(System.nanoTime() - firstFailure);
        if (maxRetries == null ? spent.compareTo(DEFAULT_PATIENCE) > 0 : failures >= maxRetries) {
            throw new BinlogException(
                    Message.of(
                            "Gave up reading the binlog after ",
                            failures,
                            " retries in ",
                            spent.toSeconds(),
                            " s",
                            Term.RETRY_LIMIT_HINT,
                            ": ",
                            cause.getMessage()),
                    cause);
        }
        if (!Thread.currentThread().isInterrupted()) {
            warnings.warn(
                    Message.of(
                            "Reading the binlog failed, and will be tried again: ",
                            Message.from(cause)));
        }
        Interrupts.sleep(
                Math.min(FIRST_PAUSE_MILLIS << Math.min(failures++, 10), LONGEST_PAUSE_MILLIS));
    }
}

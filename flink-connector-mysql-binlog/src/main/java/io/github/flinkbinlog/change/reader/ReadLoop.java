package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.archive.Archive;
import io.github.flinkbinlog.change.archive.ArchiveSearch;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.shared.LeftDumpException;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.transport.DumpException;
import java.io.IOException;

/**
 * Reads a log's changes up to an end, through lost connections and failovers. The Flink reader and
 * the command-line tool both run this loop, each as a {@link Consumer}.
 *
 * <p>Everything happens on the calling thread, in this order:
 *
 * <ol>
 *   <li>The consumer opens a log that continues its {@link Consumer#progress() progress}.
 *   <li>Changes go to its handler until its batch is full or the log has nothing more at hand.
 *   <li>The consumer flushes the batch, which moves its progress. Then step 2 is repeated.
 *   <li>After an {@link IOException} in any step, the loop waits as {@link RetryPolicy} says and
 *       goes back to step 1. Any other exception ends the read.
 *   <li>At the end of an {@link Archive}, it goes back to step 1 at once. So it does when it joins
 *       or leaves a shared dump.
 * </ol>
 */
@Internal
public final class ReadLoop {
    private static final Log LOG = Log.of(ReadLoop.class);

    /**
     * A batch ends after this much of the log, so progress moves while only other tables change.
     */
    private static final long BATCH_LOG_BYTES = 4 << 20;

    /** Takes the changes, and keeps the progress from which a new connection goes on. */
    public interface Consumer {
        /** Opens a log that continues {@link #progress()}. The loop closes it. */
        Binlog open() throws IOException;

        /** The place after the last change that must not be read again. */
        ResumeState progress();

        /** Where the read stops. It is asked once for each log that is opened. */
        StopCondition end(Binlog log) throws IOException;

        /**
         * Reading starts. The arguments are valid until {@link #lost} is called or the loop ends.
         */
        void connected(Binlog log, ChangeReader reader, LogClock clock) throws IOException;

        /** What takes the changes of the next batch. */
        ChangeHandler handler();

        /** Whether the batch should be flushed before more is read. */
        boolean isFull();

        /**
         * The server has nothing more to send. A flush follows.
         *
         * @param settledMillis the time before which nothing more will commit
         */
        default void caughtUp(long settledMillis) {}

        /**
         * Passes on what the handler has taken, which is everything up to the reader's progress.
         *
         * @param last whether the read has reached its end
         */
        void flush(ChangeReader reader, boolean last) throws IOException;

        /** The log could not be opened or read. Throwing the cause prevents another attempt. */
        void lost(IOException cause) throws IOException;

        /**
         * Whether {@link #open} would now find a better way to read, such as a dump to share. If
         * so, the log is opened again after the next whole transaction.
         */
        default boolean wantsToReopen() {
            return false;
        }

        /** Whether to stop before the end. It is asked between two batches. */
        default boolean isStopped() {
            return false;
        }
    }

    private final Consumer consumer;
    private final RetryPolicy retry;
    private final boolean requireNames;

    /**
     * @param requireNames whether to refuse a server's rows whose columns cannot be named
     */
    public ReadLoop(Consumer consumer, RetryPolicy retry, boolean requireNames) {
        this.consumer = consumer;
        this.retry = retry;
        this.requireNames = requireNames;
    }

    /** Returns when the end is reached or the consumer has stopped. */
    public void run() throws IOException {
        while (!consumer.isStopped()) {
            try (Binlog log = consumer.open()) {
                if (readExplainingErrors(log)) {
                    return;
                }
            } catch (LeftDumpException e) {
                LOG.info("{} It goes on from {}.", e.getMessage(), consumer.progress().offset());
            } catch (IOException e) {
                consumer.lost(e);
                if (!consumer.isStopped()) {
                    retry.failed(e);
                }
            }
        }
    }

    private boolean readExplainingErrors(Binlog log) throws IOException {
        try {
            return read(log);
        } catch (BinlogException e) {
            if (log.archive() != null && e instanceof DumpException refusal) {
                ArchiveSearch.retryIfPurged(refusal);
            }
            throw log.withOwnRemedy(e);
        }
    }

    /** Returns false if another log has to go on from where this one ended. */
    private boolean read(Binlog log) throws IOException {
        StopCondition end = consumer.end(log);
        end.requireValidIn(log);
        LogClock clock = new LogClock(log);
        ResumeState start = consumer.progress();
        ResumeState flushed = start;
        try (ChangeReader reader =
                new ChangeReader(log, flushed, flushed.schemas().filter(), end, requireNames)) {
            consumer.connected(log, reader, clock);
            logConnection(log, start);
            boolean caughtUp = false;
            boolean ended = false;
            while (!ended && !consumer.isStopped()) {
                ChangeReader.Step step = readBatch(reader, consumer.wantsToReopen());
                log.batchEnded();
                ended = step == ChangeReader.Step.ENDED;
                if (step == ChangeReader.Step.HEARTBEAT) {
                    long settledMillis = clock.settledMillis();
                    consumer.caughtUp(settledMillis);
                    if (!caughtUp) {
                        caughtUp = true;
                        LOG.info(
                                "Caught up with {} at {}. Waiting for new transactions.",
                                log,
                                reader.offset());
                    }
                    ended = end.isPassedAt(settledMillis);
                }
                consumer.flush(reader, ended && !log.isUsedUp());
                if (step == ChangeReader.Step.HEARTBEAT || hasMoved(flushed, consumer.progress())) {
                    retry.succeeded();
                }
                flushed = consumer.progress();
                if (!ended && flushed.partial().isEmpty() && consumer.wantsToReopen()) {
                    return false;
                }
            }
        }
        if (log.isUsedUp() && !hasMoved(start, flushed)) {
            throw new IOException(
                    "The archive has nothing after "
                            + start.offset()
                            + ", and the server does not go on from there.");
        }
        LOG.info("Stopped reading {} at {}.", log, flushed.offset());
        return !log.isUsedUp();
    }

    private static void logConnection(Binlog log, ResumeState start) {
        if (log.hasSamePositions()) {
            LOG.info("Reading {} from {}.", log, start.offset());
        } else {
            LOG.info(
                    "Failing over to {}. The offset {} is from another server, so reading resumes by GTID.",
                    log,
                    start.offset());
        }
    }

    /** Steps until the batch is full or the log has nothing more at hand. Returns the last step. */
    private ChangeReader.Step readBatch(ChangeReader reader, boolean endsAtCommit)
            throws IOException {
        ChangeHandler handler = consumer.handler();
        long limit = reader.bytesRead() + BATCH_LOG_BYTES;
        ChangeReader.Step step;
        do {
            step = reader.step(handler);
        } while (step != ChangeReader.Step.ENDED
                && !(endsAtCommit && step == ChangeReader.Step.COMMITTED)
                && !consumer.isFull()
                && reader.bytesRead() < limit
                && reader.ready());
        return step;
    }

    private static boolean hasMoved(ResumeState before, ResumeState after) {
        return after.offset().position().compareTo(before.offset().position()) != 0
                || !after.partial().equals(before.partial());
    }
}

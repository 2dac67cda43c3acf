package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.shared.LeftDumpException.Reason;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import javax.annotation.Nullable;

/**
 * One dump that serves several readers, and the thread that reads it. That thread frames and
 * verifies each event once, has {@link DumpReaders} route it, and publishes what was routed in
 * batches, or at once when the server has nothing more to send. It never reconnects: a failure goes
 * to the readers, which each open the log again from their own offsets.
 */
final class SharedDump {
    private static final Log LOG = Log.of(SharedDump.class);

    /** A dump whose transactions are older than this is in a backlog. */
    private static final Duration BACKLOG_AGE = Duration.ofSeconds(3);

    /** In a backlog, more events are on their way, so a short wait makes larger batches. */
    private static final Duration BACKLOG_LINGER = Duration.ofMillis(1);

    /** How much is read between two looks for a dump to hand over to. */
    private static final long MERGE_CHECK_BYTES = 1 << 20;

    private static final Duration BACKLOG_ANSWER_LIFETIME = Duration.ofSeconds(4);
    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private record BacklogAnswer(String firstFile, List<LogFile> files, long nanos) {}

    private final DumpGroup group;
    private final String name;
    private final ServerBinlog log;
    private final ReadRequest opening;
    private final boolean openedAfterRefusal;
    private final DumpReaders readers;
    private final Backpressure backpressure;
    private final LogClock clock;
    private final Subscription first;
    private final Thread thread;
    private final long createdNanos = System.nanoTime();
    private final Object backlogLock = new Object();
    private @Nullable BacklogAnswer backlog;
    private volatile long clockSkewMillis;
    private volatile boolean caughtUp;

    /**
     * @param log has been shown to continue the request. The dump closes it once it is started.
     */
    SharedDump(
            DumpGroup group, String name, ServerBinlog log, ReadRequest opening, Refusals refusals)
            throws IOException {
        this.group = group;
        this.name = name;
        this.log = log;
        this.opening = opening;
        openedAfterRefusal = !refusals.isEmpty();
        clock = new LogClock(log);
        clockSkewMillis = clock.skewMillis();
        readers = new DumpReaders(name, log.identity(), opening.from());
        backpressure = new Backpressure(readers, group::isCrowded);
        first = new Subscription(this, refusals);
        readers.join(new Recipient(first, opening.tables(), opening.from()));
        thread = new Thread(null, this::run, "mysql-binlog dump " + name, 0, false);
        thread.setDaemon(true);
        // The dump may outlive the job that opened it, and must not keep its class loader.
        thread.setContextClassLoader(SharedDump.class.getClassLoader());
    }

    /** Starts the thread, and returns the subscription of the reader that opened the dump. */
    Subscription start() {
        thread.start();
        return first;
    }

    DumpGroup group() {
        return group;
    }

    String name() {
        return name;
    }

    /** Other threads may ask it only what needs no connection. */
    ServerBinlog log() {
        return log;
    }

    DumpReaders readers() {
        return readers;
    }

    /** Whether another dump had just sent its first reader away. */
    boolean wasOpenedAfterRefusal() {
        return openedAfterRefusal;
    }

    /** Whether it has had to wait for a reader just now. */
    boolean isHeldUp() {
        return backpressure.hasJustWaited();
    }

    long createdNanos() {
        return createdNanos;
    }

    /** Whether the dump has been near the server's end at some time. */
    boolean hasCaughtUp() {
        return caughtUp;
    }

    long clockSkewMillis() {
        return clockSkewMillis;
    }

    /** Whether the dump was opened for this offset, and found that only its GTIDs are valid. */
    boolean resumesByGtid(LogOffset offset) {
        return !log.hasSamePositions() && offset.equals(opening.from());
    }

    /** Whether a request may join with no question to the server. */
    boolean needsNoCheckOf(ReadRequest request) {
        return request.isCheckedInPassing(log.identity()) || request.needsNoMoreThan(opening);
    }

    /** Whether the server continues a request, as the reader's own connection would find. */
    boolean isOnServerThatContinues(ReadRequest request) {
        try (ServerBinlog aside = log.onDemandCopy()) {
            aside.continuing(request.from(), request.from().gtids(), request.snapshots());
            return true;
        } catch (IOException | BinlogException e) {
            // The reader tries all candidates next, and reports the cause if none will do.
            return false;
        }
    }

    /** Null if the dump has passed the request's offset, or is far behind it. */
    @Nullable
    Subscription subscribe(ReadRequest request, Refusals refusals) {
        Subscription subscription = new Subscription(this, refusals);
        Recipient recipient = new Recipient(subscription, request.tables(), request.from());
        return readers.join(recipient) ? subscription : null;
    }

    boolean wouldAccept(ReadRequest request, Refusals refusals) {
        return readers.accepts(request.from(), refusals);
    }

    void sendProgress(Subscription subscription) {
        readers.sendProgress(subscription);
    }

    /** Stops serving one reader. */
    void release(Subscription subscription, Reason reason) {
        readers.end(subscription, new LeftDumpException(reason));
    }

    /** The readers' metrics ask at about the same time, so one answer serves them all. */
    List<LogFile> backlog(String firstFile) throws IOException {
        synchronized (backlogLock) {
            if (backlog == null
                    || !backlog.firstFile().equals(firstFile)
                    || System.nanoTime() - backlog.nanos() > BACKLOG_ANSWER_LIFETIME.toNanos()) {
                List<LogFile> files = List.of();
                try {
                    files = log.backlog(firstFile);
                } finally {
                    backlog = new BacklogAnswer(firstFile, files, System.nanoTime());
                }
            }
            return backlog.files();
        }
    }

    private void run() {
        Exception failure = null;
        try (log) {
            if (group.gather(this)) {
                try (LogCursor cursor = log.resume(opening.from(), true)) {
                    LOG.info(
                            "The shared dump {} reads {} from {}, for {} readers so far.",
                            name,
                            log.host(),
                            opening.from(),
                            readers.count());
                    read(cursor);
                }
            }
        } catch (IOException | RuntimeException e) {
            failure = e;
        } catch (Error e) {
            failure = new BinlogException("Reading the binlog failed: " + e, e);
        } finally {
            group.ended(this, failure);
        }
    }

    private void read(LogCursor cursor) throws IOException {
        long bytesSinceMergeCheck = 0;
        while (true) {
            Event event = Objects.requireNonNull(cursor.next(), "a followed dump has no end");
            int length = event.length();
            boolean isBatchFull = readers.route(cursor, event);
            if (log.isAtEnd(event)) {
                heartbeat(event);
            }
            backpressure.advanced(length);
            bytesSinceMergeCheck += length;
            boolean isDry = isDry(cursor);
            if (isBatchFull || isDry) {
                publish();
            }
            if (cursor.transaction() == null
                    && (isDry || bytesSinceMergeCheck >= MERGE_CHECK_BYTES)) {
                bytesSinceMergeCheck = 0;
                if (group.handOverIfDue(this)) {
                    return;
                }
            }
        }
    }

    private void heartbeat(Event event) throws IOException {
        long confirmedMillis = System.currentTimeMillis();
        clock.synchronizeIfDue();
        clockSkewMillis = clock.skewMillis();
        caughtUp = true;
        readers.heartbeat(event, confirmedMillis);
        backpressure.forgive();
    }

    /** Whether the next event will have to be waited for. */
    private boolean isDry(LogCursor cursor) throws IOException {
        if (cursor.ready()) {
            return false;
        } else if (clock.nowMillis() - readers.commitMillis() < BACKLOG_AGE.toMillis()) {
            caughtUp = true;
            return true;
        }
        LockSupport.parkNanos(BACKLOG_LINGER.toNanos());
        return !cursor.ready();
    }

    private void publish() throws IOException {
        for (Recipient served : readers.publish()) {
            if (!backpressure.awaitRoom(served.subscription)) {
                release(served.subscription, Reason.TOO_SLOW);
            }
        }
    }

    /** Ends the thread of a dump that has no readers left, and waits for that. */
    void stop() {
        thread.interrupt();
        // A cancelled task closes its source with the interrupt still set.
        boolean interrupted = Thread.interrupted();
        try {
            thread.join(STOP_TIMEOUT.toMillis());
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}

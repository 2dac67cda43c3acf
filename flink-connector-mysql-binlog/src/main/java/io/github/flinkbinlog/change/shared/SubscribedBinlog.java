package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;

/**
 * A server's log as one reader of a shared dump sees it. The dump supplies the events, and the
 * answers that a running stream needs all the time. For the rare other questions, such as a table's
 * definition, this log opens a connection of its own and closes it again soon.
 */
final class SubscribedBinlog extends ServerBinlog {
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(30);

    private final Subscription subscription;
    private final LogOffset start;
    private final Runnable onClose;
    private boolean hasTurn;

    SubscribedBinlog(Subscription subscription, LogOffset start, Runnable onClose) {
        super(subscription.dump().log());
        this.subscription = subscription;
        this.start = start;
        this.onClose = onClose;
    }

    @Override
    public LogCursor resume(LogOffset from, boolean follow) {
        if (!from.equals(start)) {
            throw new IllegalArgumentException("The subscription starts at " + start);
        }
        return LogCursor.overFiltered(subscription, identity(), from);
    }

    @Override
    public boolean hasSamePositions() {
        return start.server().equals(identity()) && !subscription.dump().resumesByGtid(start);
    }

    /** The dump passes on only the heartbeats that it has checked. */
    @Override
    protected boolean endsAt(FilePosition heartbeat) {
        return true;
    }

    @Override
    public long endConfirmedMillis() {
        return subscription.heartbeatConfirmedMillis();
    }

    @Override
    public long clockSkewMillis() {
        return subscription.dump().clockSkewMillis();
    }

    @Override
    public List<LogFile> backlog(String firstFile) throws IOException {
        return subscription.dump().backlog(firstFile);
    }

    @Override
    public void batchEnded() {
        connection().releaseIfUnused(hasTurn || !subscription.ready());
        endTurn();
    }

    @Override
    public List<LogFile> listFiles() throws IOException {
        awaitTurn();
        return super.listFiles();
    }

    @Override
    public EventStream events(@Nullable FilePosition from, boolean follow) throws IOException {
        awaitTurn();
        return super.events(from, follow);
    }

    /**
     * One event can make every reader search the log, each with two connections. So they take
     * turns, which last until the end of a batch.
     */
    private void awaitTurn() throws InterruptedIOException {
        try {
            // A long search must not stop the others for good.
            hasTurn =
                    hasTurn
                            || subscription
                                    .dump()
                                    .group()
                                    .sideReads()
                                    .tryAcquire(LONGEST_WAIT.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        }
    }

    private void endTurn() {
        if (hasTurn) {
            hasTurn = false;
            subscription.dump().group().sideReads().release();
        }
    }

    @Override
    public void close() {
        endTurn();
        onClose.run();
        subscription.close();
        super.close();
    }

    @Override
    public String toString() {
        return super.toString() + " through the shared dump " + subscription.dump().name();
    }
}

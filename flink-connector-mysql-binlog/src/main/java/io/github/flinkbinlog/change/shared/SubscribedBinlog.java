package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import java.util.List;

/**
 * A server's log as one reader of a shared dump sees it. The dump supplies the events, and the
 * answers that a running stream needs all the time. For the rare other questions, such as a table's
 * definition, this log opens a connection of its own and closes it again soon.
 */
final class SubscribedBinlog extends ServerBinlog {
    private final Subscription subscription;
    private final LogOffset start;
    private final Runnable onClose;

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
        return start.server().equals(identity());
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
        connection().releaseIfUnused(!subscription.ready());
    }

    @Override
    public void close() {
        onClose.run();
        subscription.close();
        super.close();
    }

    @Override
    public String toString() {
        return super.toString() + " through the shared dump " + subscription.dump().name();
    }
}

package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.TemporaryFailure;
import io.github.flinkbinlog.snapshot.RangePlanner;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * The few connections on which all enumerators of this JVM with one log-in do their planning. Each
 * takes one for a single step, in the order in which they ask. Thread-safe.
 */
final class PlanningPool {
    private static final int SIZE = 2;

    private static final SharedByKey<ServerSettings, PlanningPool> POOLS =
            new SharedByKey<>(login -> new PlanningPool(), PlanningPool::close);

    /** One step. It is run again if it has waited too long for a table's lock. */
    interface Step<R, T> {
        T run(R resource) throws IOException;
    }

    private interface Connector {
        ServerBinlog connect() throws IOException;
    }

    private static final class Session {
        private final ServerBinlog log;
        private final long openedNanos;

        /** The identity of the log that this one is known to continue. */
        private String continues;

        /** Not null once the session's settings were changed for the queries on ranges. */
        private @Nullable RangePlanner ranges;

        private Session(ServerBinlog log, long openedNanos) {
            this.log = log;
            this.openedNanos = openedNanos;
            continues = log.identity();
        }
    }

    private final Semaphore permits = new Semaphore(SIZE, true);
    private final Deque<Session> idle = new ArrayDeque<>();
    private boolean closed;

    static Share<PlanningPool> join(ServerSettings server) {
        return POOLS.join(server.forQueries());
    }

    /**
     * Runs a step of a fresh start.
     *
     * @param askedNanos when the start began. An earlier connection does not serve, as the choice
     *     of its server, the log-in and the checks of the server's settings may be out of date.
     */
    <T> T forStart(Channel channel, long askedNanos, Step<ServerBinlog, T> step)
            throws IOException {
        // A log belongs to one channel once it has that channel's archive.
        boolean shareable = channel.own().archivePath() == null;
        return run(
                channel,
                session ->
                        shareable
                                && session.ranges == null
                                && session.openedNanos - askedNanos >= 0,
                channel::connect,
                session -> step.run(session.log),
                shareable);
    }

    /** Runs a step on a server whose log continues an offset. */
    <T> T forRanges(Channel channel, LogOffset stream, Step<RangePlanner, T> step)
            throws IOException {
        return run(
                channel,
                session -> session.continues.equals(stream.server()),
                () -> channel.connectForPlanning(stream),
                session -> {
                    session.continues = stream.server();
                    if (session.ranges == null) {
                        session.ranges = new RangePlanner(session.log.connection());
                    }
                    return step.run(session.ranges);
                },
                true);
    }

    private <T> T run(
            Channel channel,
            Predicate<Session> fits,
            Connector connector,
            Step<Session, T> step,
            boolean keep)
            throws IOException {
        for (boolean first = true; ; first = false) {
            acquire();
            Session session = null;
            try {
                session = takeIdle(fits);
                if (session == null) {
                    long now = System.nanoTime();
                    session = new Session(connector.connect(), now);
                    session.log.connection().limitLockWaits();
                }
                T result = step.run(session);
                session = keep && keepIdle(session) ? null : session;
                return result;
            } catch (IOException e) {
                if (!TemporaryFailure.isLockWaitTimeout(e)) {
                    throw e;
                } else if (first) {
                    channel.warn(
                            "Planning waits for another session's lock on a table that matches "
                                    + channel.source().tables()
                                    + ".");
                }
            } finally {
                if (session != null) {
                    session.log.close();
                }
                permits.release();
            }
        }
    }

    private void acquire() throws InterruptedIOException {
        try {
            permits.acquire();
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        }
    }

    /** Returns a session that fits, or else makes room for a new one. */
    private synchronized @Nullable Session takeIdle(Predicate<Session> fits) {
        Session session = idle.stream().filter(fits).findFirst().orElse(null);
        if (session != null) {
            idle.remove(session);
        } else if (!idle.isEmpty()) {
            idle.remove().log.close();
        }
        return session;
    }

    private synchronized boolean keepIdle(Session session) {
        return !closed && idle.add(session);
    }

    private synchronized void close() {
        closed = true;
        idle.forEach(session -> session.log.close());
        idle.clear();
    }
}

package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.shared.LeftDumpException.Reason;
import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * The readers of one dump: those that it serves, and those that wait for it to come to their
 * offsets. The dump's thread and the readers' threads all call it, and no method blocks.
 *
 * <p>A reader may join as long as the dump has not passed its offset. It is served only once the
 * dump's own offset equals it, in GTIDs, and on the same log also in position and fingerprint. That
 * is the proof that a reader would get from a dump of its own. If the two turn out to differ, the
 * reader is sent away, and finds the cause when it connects for itself.
 */
final class DumpReaders {
    /** How far behind a reader a dump may be, for the reader to wait for it. */
    private static final long NEAR_BYTES = 32 << 20;

    /** How long a reader waits for the dump to come to its offset. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** The readers' queues together hold about this much, within the two limits below. */
    private static final long QUEUED_BYTES = 32 << 20;

    private static final long SMALLEST_QUEUE_BYTES = 256 << 10;
    private static final long LARGEST_QUEUE_BYTES = 4 << 20;

    private final String dump;
    private final String log;
    private final EventRouter router;
    private final Map<Subscription, Recipient> all = new LinkedHashMap<>();
    private final List<Recipient> waiting = new ArrayList<>();
    private volatile long queueLimit = LARGEST_QUEUE_BYTES;
    private boolean started;
    private boolean closed;

    /**
     * @param dump the dump's name
     * @param log the identity of the log that is dumped
     */
    DumpReaders(String dump, String log, LogOffset start) {
        this.dump = dump;
        this.log = log;
        router = new EventRouter(start);
    }

    synchronized int count() {
        return all.size();
    }

    synchronized long commitMillis() {
        return router.commitMillis();
    }

    /** The size past which a reader's queue makes the dump wait. */
    long queueLimit() {
        return queueLimit;
    }

    /** Adds a reader, unless the dump has passed its offset or is far behind it. */
    synchronized boolean join(Recipient recipient) {
        if (!accepts(recipient.offset, recipient.subscription.refusals())) {
            return false;
        }
        all.put(recipient.subscription, recipient);
        waiting.add(recipient);
        queueLimit =
                Math.max(
                        SMALLEST_QUEUE_BYTES,
                        Math.min(LARGEST_QUEUE_BYTES, QUEUED_BYTES / all.size()));
        admitWaiting();
        return true;
    }

    /** Whether a reader with this offset and these refusals could join now. */
    synchronized boolean accepts(LogOffset offset, Refusals refusals) {
        return !closed && !refusals.includes(dump) && !hasPassed(offset) && isNear(offset);
    }

    private boolean hasPassed(LogOffset offset) {
        LogOffset reached = router.offset();
        Transaction open = router.openTransaction();
        if (open != null && !liesBefore(open, offset)) {
            return true;
        }
        return comparesByPosition(offset)
                ? reached.position().compareTo(offset.position()) > 0
                : !offset.gtids().containsAll(reached.gtids());
    }

    private static boolean liesBefore(Transaction transaction, LogOffset offset) {
        Gtid gtid = transaction.gtid();
        return hasPositionIn(offset, transaction.server())
                ? transaction.start().compareTo(offset.position()) < 0
                : gtid != null && offset.gtids().contains(gtid);
    }

    private boolean comparesByPosition(LogOffset offset) {
        return hasPositionIn(offset, log) && hasPositionIn(router.offset(), log);
    }

    /** Whether an offset's position tells which of a log's transactions were read. */
    private static boolean hasPositionIn(LogOffset offset, String log) {
        return offset.server().equals(log) && !offset.ahead();
    }

    /** Positions in two logs tell no distance, so such readers gather only before the start. */
    private boolean isNear(LogOffset offset) {
        LogOffset reached = router.offset();
        if (reached.byGtid() && offset.byGtid() && reached.gtids().equals(offset.gtids())) {
            return true;
        } else if (!offset.server().equals(reached.server())) {
            return !started && offset.byGtid();
        }
        FilePosition from = reached.position();
        FilePosition to = offset.position();
        return from.file().equals(to.file()) && to.position() - from.position() <= NEAR_BYTES;
    }

    private boolean isAt(Recipient recipient) {
        LogOffset reached = router.offset();
        LogOffset wanted = recipient.offset;
        if (router.openTransaction() != null) {
            return false;
        } else if (!comparesByPosition(wanted)) {
            boolean liesAhead =
                    hasPositionIn(wanted, reached.server())
                            && wanted.position().compareTo(reached.position()) > 0;
            boolean sameGtids =
                    wanted.byGtid() && reached.byGtid() && wanted.gtids().equals(reached.gtids());
            return wanted.equals(reached) || sameGtids && !liesAhead;
        }
        EventFingerprint priorEvent = wanted.priorEvent();
        return wanted.position().equals(reached.position())
                && (priorEvent == null || priorEvent.equals(reached.priorEvent()))
                && wanted.gtids().equals(reached.gtids());
    }

    private void admitWaiting() {
        for (int i = waiting.size() - 1; i >= 0; i--) {
            Recipient recipient = waiting.get(i);
            if (isAt(recipient)) {
                router.add(waiting.remove(i));
            } else if (hasPassed(recipient.offset)) {
                end(recipient, new LeftDumpException(Reason.NOT_REACHED));
            }
        }
    }

    /** Routes an event. Returns whether so much is staged that it should be published. */
    synchronized boolean route(LogCursor cursor, Event event) {
        started = true;
        router.route(cursor, event);
        if (!waiting.isEmpty()) {
            admitWaiting();
        }
        return router.mostStagedBytes() >= queueLimit / 4;
    }

    synchronized void heartbeat(Event heartbeat, long confirmedMillis) {
        router.stageHeartbeat(heartbeat, confirmedMillis);
    }

    /** Hands what is staged to the readers, and returns those that got something. */
    synchronized List<Recipient> publish() {
        return router.publish();
    }

    /** Sends a reader that has waited a while whatever there is for it. */
    synchronized void sendProgress(Subscription subscription) {
        Recipient recipient = all.get(subscription);
        if (recipient != null && recipient.reached) {
            router.stageProgress(recipient);
            router.publish(recipient);
        } else if (recipient != null
                && System.nanoTime() - recipient.joinedNanos > PATIENCE.toNanos()) {
            end(recipient, new LeftDumpException(Reason.NOT_REACHED));
        }
    }

    /** Whether some reader has nothing to do, so that waiting for another holds it up. */
    synchronized boolean anyStarves() {
        return all.keySet().stream().anyMatch(reader -> reader.queue().isStarving());
    }

    /** Stops serving a reader. It is told why once it has taken all that it was sent. */
    synchronized void end(Subscription subscription, Exception reason) {
        Recipient recipient = all.get(subscription);
        if (recipient != null) {
            end(recipient, reason);
        }
    }

    private void end(Recipient recipient, Exception reason) {
        release(recipient);
        recipient.subscription.queue().end(reason);
    }

    private void release(Recipient recipient) {
        if (recipient.reached) {
            router.stageProgress(recipient);
            router.publish(recipient);
            router.remove(recipient);
        }
        waiting.remove(recipient);
        all.remove(recipient.subscription);
    }

    /**
     * Ends every subscription, and takes no more.
     *
     * @param failure what the readers that were being served are to throw, if anything failed
     */
    synchronized void close(@Nullable Exception failure) {
        closed = true;
        for (Recipient recipient : List.copyOf(all.values())) {

            end(
                    recipient,
                    failure != null && recipient.reached
                            ? failure
                            : new LeftDumpException(Reason.DUMP_ENDED));
        }
    }

    /** Takes no more readers if there are none now, and returns whether that is so. */
    synchronized boolean closeIfUnused() {
        closed |= all.isEmpty();
        return all.isEmpty();
    }

    /**
     * Moves all readers to a dump that is a little behind this one, or level with it. Only one
     * thread at a time may call this method, because it holds the locks of both dumps.
     *
     * @return whether they were moved, which closes this dump to new readers
     */
    synchronized boolean handOver(SharedDump successor) {
        if (router.openTransaction() != null || all.isEmpty()) {
            return false;
        }
        DumpReaders target = successor.readers();
        synchronized (target) {
            List<Recipient> moving = new ArrayList<>();
            for (Recipient own : all.values()) {
                LogOffset from = own.reached ? router.offset() : own.offset;
                if (!target.accepts(from, own.subscription.refusals())) {
                    return false;
                }
                moving.add(new Recipient(own.subscription, own.tables, from));
            }
            closed = true;
            List.copyOf(all.values()).forEach(this::release);
            for (Recipient moved : moving) {
                moved.subscription.movedTo(successor);
                target.join(moved);
            }
            return true;
        }
    }
}

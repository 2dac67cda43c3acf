package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.change.transaction.FilteredEvents;
import io.github.flinkbinlog.event.Event;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import javax.annotation.Nullable;

/**
 * One reader's end of a shared dump. The reader's thread calls it. The stream goes on unbroken when
 * one dump hands its readers over to another.
 */
final class Subscription implements FilteredEvents {
    /** How often a reader with nothing to read asks how far the dump has come. */
    private static final Duration PROGRESS_INTERVAL = Duration.ofMillis(200);

    private final ReaderQueue queue = new ReaderQueue();
    private final Refusals refusals;
    private volatile SharedDump dump;
    private List<Delivery> batch = List.of();
    private int next;
    private long heartbeatConfirmedMillis;
    private @Nullable LeftDumpException.Reason leftBecause;

    Subscription(SharedDump dump, Refusals refusals) {
        this.refusals = refusals;
        this.dump = dump;
    }

    ReaderQueue queue() {
        return queue;
    }

    Refusals refusals() {
        return refusals;
    }

    SharedDump dump() {
        return dump;
    }

    void movedTo(SharedDump successor) {
        dump = successor;
    }

    long heartbeatConfirmedMillis() {
        return heartbeatConfirmedMillis;
    }

    /** Why the dump sent this reader away, or null if it did not. */
    @Nullable
    LeftDumpException.Reason leftBecause() {
        return leftBecause;
    }

    @Override
    public @Nullable Gap nextGap() throws IOException {
        if (peek() instanceof Delivery.OfGap skipped) {
            next++;
            return skipped.gap();
        }
        return null;
    }

    @Override
    public Event next() throws IOException {
        Delivery delivery = peek();
        next++;
        if (delivery instanceof Delivery.OfHeartbeat heartbeat) {
            heartbeatConfirmedMillis = heartbeat.confirmedMillis();
            return heartbeat.event();
        }
        return ((Delivery.OfEvent) delivery).event();
    }

    /** False before the end too, so that the reader flushes what it has before it is told. */
    @Override
    public boolean ready() {
        return next < batch.size() || start(queue.poll());
    }

    private Delivery peek() throws IOException {
        while (next == batch.size() && !start(queue.poll(PROGRESS_INTERVAL.toNanos()))) {
            throwIfEnded();
            dump.sendProgress(this);
        }
        return batch.get(next);
    }

    private boolean start(@Nullable List<Delivery> taken) {
        batch = taken == null ? List.of() : taken;
        next = 0;
        return taken != null;
    }

    private void throwIfEnded() throws IOException {
        Exception ending = queue.ending();
        if (ending instanceof LeftDumpException left) {
            leftBecause = left.reason();
            throw left;
        } else if (ending instanceof IOException lost) {
            throw lost;
        } else if (ending != null) {
            throw (RuntimeException) ending;
        }
    }

    @Override
    public void close() {
        dump.group().unsubscribe(this);
    }
}

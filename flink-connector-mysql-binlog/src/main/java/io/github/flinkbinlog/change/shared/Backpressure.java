package io.github.flinkbinlog.change.shared;

import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BooleanSupplier;

/**
 * Makes a dump wait for readers whose queues are full, and says when to stop waiting for one. The
 * dump's thread calls it.
 *
 * <p>Waiting is normal in a backlog, where the dump is faster than any sink, and it harms nobody
 * while all readers have work. A reader is too slow if it makes others wait idle for a second while
 * the dump advances by less than 16 MB.
 */
final class Backpressure {
    private static final long WINDOW_BYTES = 16 << 20;
    private static final long PATIENCE_NANOS = Duration.ofSeconds(1).toNanos();

    /** When a server already has many dumps, only a reader that takes nothing is too slow. */
    private static final long CROWDED_PATIENCE_NANOS = Duration.ofSeconds(10).toNanos();

    private static final long STEP_NANOS = Duration.ofMillis(20).toNanos();

    private final DumpReaders readers;
    private final BooleanSupplier crowded;
    private final Map<Subscription, Long> heldUpNanos = new HashMap<>();
    private long windowBytes;
    private volatile long lastWaitNanos = System.nanoTime() - PATIENCE_NANOS;

    Backpressure(DumpReaders readers, BooleanSupplier crowded) {
        this.readers = readers;
        this.crowded = crowded;
    }

    void advanced(long bytes) {
        windowBytes += bytes;
        if (windowBytes >= WINDOW_BYTES) {
            forgive();
        }
    }

    /** Starts the count anew, as when the dump has caught up with the server. */
    void forgive() {
        windowBytes = 0;
        heldUpNanos.clear();
    }

    /** Whether the dump has waited for a reader within the last second. Any thread may ask. */
    boolean hasJustWaited() {
        return System.nanoTime() - lastWaitNanos < PATIENCE_NANOS;
    }

    /** Waits until a reader's queue has room. Returns false if the reader is too slow instead. */
    boolean awaitRoom(Subscription reader) throws InterruptedIOException {
        ReaderQueue queue = reader.queue();
        while (queue.exceeds(readers.queueLimit())) {
            long start = System.nanoTime();
            lastWaitNanos = start;
            queue.awaitRoom(readers.queueLimit(), STEP_NANOS);
            if (readers.anyStarves()) {
                // A pause of the whole JVM counts as one step.
                long waited = Math.min(System.nanoTime() - start, 2 * STEP_NANOS);
                if (isTooSlow(queue, heldUpNanos.merge(reader, waited, Long::sum))) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean isTooSlow(ReaderQueue queue, long heldUp) {
        if (crowded.getAsBoolean()) {
            return queue.unattendedNanos() > CROWDED_PATIENCE_NANOS;
        }
        // The second test spares the others a full second for each of several stalled readers.
        return heldUp > PATIENCE_NANOS
                || heldUp > PATIENCE_NANOS / 10 && queue.unattendedNanos() > PATIENCE_NANOS;
    }
}

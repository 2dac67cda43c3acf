package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Interrupts;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;

/**
 * Passes batches of {@link Delivery deliveries} from a dump's thread to one reader's thread. Adding
 * never blocks: the dump decides for itself how long to wait for a queue that has grown.
 */
final class ReaderQueue {
    private record Batch(List<Delivery> deliveries, long bytes) {}

    private final Deque<Batch> batches = new ArrayDeque<>();
    private long bytes;
    private long unattendedSinceNanos;
    private boolean readerWaits;
    private @Nullable Exception ending;

    synchronized void add(List<Delivery> deliveries, long size) {
        if (ending != null) {
            return;
        }
        if (batches.isEmpty()) {
            unattendedSinceNanos = System.nanoTime();
        }
        batches.add(new Batch(deliveries, size));
        bytes += size;
        notifyAll();
    }

    /** Says why nothing more will be added. The reader learns it after the last batch. */
    synchronized void end(Exception reason) {
        ending = ending == null ? reason : ending;
        notifyAll();
    }

    /** Whether nothing more will be added, though batches may be left. */
    synchronized boolean hasEnded() {
        return ending != null;
    }

    /** Why the queue has ended, or null if it has not, or if it still has batches. */
    synchronized @Nullable Exception ending() {
        return batches.isEmpty() ? ending : null;
    }

    /** The next batch, or null if there is none. */
    synchronized @Nullable List<Delivery> poll() {
        Batch batch = batches.poll();
        if (batch == null) {
            return null;
        }
        bytes -= batch.bytes();
        unattendedSinceNanos = System.nanoTime();
        readerWaits = false;
        notifyAll();
        return batch.deliveries();
    }

    /** As {@link #poll()}, but waits a while for a batch or the end. */
    synchronized @Nullable List<Delivery> poll(long nanos) throws InterruptedIOException {
        if (batches.isEmpty() && ending == null) {
            readerWaits = true;
            await(nanos);
        }
        return poll();
    }

    /** Waits a while for the reader to take a batch, unless the queue is within the limit. */
    synchronized void awaitRoom(long limit, long nanos) throws InterruptedIOException {
        if (exceeds(limit)) {
            await(nanos);
        }
    }

    synchronized boolean exceeds(long limit) {
        return ending == null && bytes > limit;
    }

    synchronized boolean isEmpty() {
        return batches.isEmpty();
    }

    /** Whether the reader has nothing to do but wait for the dump. */
    synchronized boolean isStarving() {
        return readerWaits && batches.isEmpty();
    }

    /** How long there has been a batch without the reader taking one. */
    synchronized long unattendedNanos() {
        return batches.isEmpty() ? 0 : System.nanoTime() - unattendedSinceNanos;
    }

    private void await(long nanos) throws InterruptedIOException {
        try {
            TimeUnit.NANOSECONDS.timedWait(this, nanos);
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        }
    }
}

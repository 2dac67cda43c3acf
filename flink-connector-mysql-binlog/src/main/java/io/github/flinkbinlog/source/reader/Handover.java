package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.source.split.BinlogSplit;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * Passes batches from the fetching threads to the task's thread. Each channel has a short queue of
 * its own. That bounds its memory, and lets the task take from one channel while another waits.
 */
final class Handover<T> {
    static final int CAPACITY = 8;
    private static final int MAX_BATCH = 512;
    private static final long SLOW_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final class ChannelQueue<T> {
        private final String channel;
        private final Deque<RecordBatch<T>> batches = new ArrayDeque<>();
        private long bytes;

        private ChannelQueue(String channel) {
            this.channel = channel;
        }

        private boolean hasRoom() {
            return batches.size() < CAPACITY && bytes < (long) CAPACITY * Batcher.MAX_BYTES;
        }
    }

    private final Map<String, ChannelQueue<T>> queues = new HashMap<>();

    /** The same queues, in the order in which the task will next look at them. */
    private final Deque<ChannelQueue<T>> turns = new ArrayDeque<>();

    private CompletableFuture<Void> available = new CompletableFuture<>();
    private @Nullable RuntimeException failure;
    private boolean taskWaits;
    private volatile int batchLimit = 16;

    /** The most records in a batch. It adapts to the speed of the sink. */
    int batchLimit() {
        return batchLimit;
    }

    /**
     * Adapts the batch limit to how long a batch took to emit. A checkpoint has to wait for the
     * current batch, so a slow sink gets smaller ones.
     */
    void emitted(int records, long nanos) {
        if (nanos > SLOW_NANOS) {
            batchLimit = Math.max(1, Math.min(batchLimit, records) / 2);
        } else if (records >= batchLimit && nanos < SLOW_NANOS / 4) {
            batchLimit = Math.min(MAX_BATCH, batchLimit * 2);
        }
    }

    private ChannelQueue<T> queueOf(String channel) {
        ChannelQueue<T> queue = queues.get(channel);
        if (queue == null) {
            queue = new ChannelQueue<>(channel);
            queues.put(channel, queue);
            turns.add(queue);
        }
        return queue;
    }

    /** Waits for room. Returns false if {@link System#nanoTime} reaches the deadline first. */
    synchronized boolean awaitRoom(String channel, long deadline) throws InterruptedIOException {
        ChannelQueue<T> queue = queueOf(channel);
        try {
            for (long left = deadline - System.nanoTime();
                    left > 0;
                    left = deadline - System.nanoTime()) {
                if (queue.hasRoom()) {
                    return true;
                }
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
            return false;
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        }
    }

    /**
     * Adds a batch to its channel's queue, waiting for room if need be.
     *
     * @param wake false to leave the batch for whenever the task next looks
     */
    void put(RecordBatch<T> batch, boolean wake) throws InterruptedIOException {
        CompletableFuture<Void> waiting;
        synchronized (this) {
            ChannelQueue<T> queue = queueOf(batch.split().channel());
            RecordBatch<T> previous = queue.batches.peekLast();
            if (previous != null && previous.isOnlyProgress()) {
                queue.batches.add(batch.replacing(queue.batches.removeLast()));
            } else {
                awaitRoom(queue.channel, System.nanoTime() + Long.MAX_VALUE / 2);
                queue.batches.add(batch);
            }
            queue.bytes += batch.size();
            waiting = wake || queue.batches.size() > 1 ? available : null;
            if (taskWaits) {
                notifyAll();
            }
        }
        if (waiting != null) {
            waiting.complete(null);
        }
    }

    void fail(RuntimeException cause) {
        synchronized (this) {
            failure = failure == null ? cause : failure;
            notifyAll();
        }
        wake();
    }

    /** Completes the availability future, so that Flink calls {@code pollNext} again. */
    void wake() {
        available().complete(null);
    }

    synchronized CompletableFuture<Void> available() {
        return available;
    }

    /**
     * The next batch of the channels that are not paused, which take turns. A fetcher's failure is
     * thrown once they have no batch left.
     */
    synchronized @Nullable RecordBatch<T> poll(Predicate<String> isPaused) {
        for (int i = turns.size(); i > 0; i--) {
            ChannelQueue<T> queue = turns.remove();
            turns.add(queue);
            if (!queue.batches.isEmpty() && !isPaused.test(queue.channel)) {
                return removeFirst(queue);
            }
        }
        if (failure != null) {
            throw failure;
        } else if (available.isDone()) {
            available = new CompletableFuture<>();
        }
        return null;
    }

    /** Waits for one channel's next batch. */
    synchronized RecordBatch<T> take(String channel) throws InterruptedException {
        ChannelQueue<T> queue = queueOf(channel);
        taskWaits = true;
        try {
            while (queue.batches.isEmpty()) {
                if (failure != null) {
                    throw failure;
                }
                wait();
            }
        } finally {
            taskWaits = false;
        }
        return removeFirst(queue);
    }

    /** The splits whose next batch only advances the offset, which a checkpoint may store. */
    synchronized List<BinlogSplit> peekProgress() {
        return turns.stream()
                .map(queue -> queue.batches.peekFirst())
                .filter(Objects::nonNull)
                .filter(RecordBatch::isOnlyProgress)
                .map(RecordBatch::split)
                .toList();
    }

    private RecordBatch<T> removeFirst(ChannelQueue<T> queue) {
        RecordBatch<T> batch = queue.batches.remove();
        queue.bytes -= batch.size();
        // A fetcher that waits is woken for several batches, not for each.
        if (queue.batches.size() <= CAPACITY / 2) {
            notifyAll();
        }
        return batch;
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Interrupts;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Limits how many snapshot readers are connected to one server. The others wait in the order in
 * which they came.
 *
 * <p>A reader {@linkplain Turn#begin begins} a turn before each read view, and {@linkplain
 * Turn#pause pauses} after it. A paused reader keeps its connections only until another reader
 * needs the room. So a reader that waits for its sink, or for its next range, holds up nobody.
 */
final class SnapshotQuota {
    /** A log-in costs more than a small view, so a reader may run views for this long in a row. */
    private static final Duration TIME_SLICE = Duration.ofSeconds(1);

    /** Within its time slice, a reader may pause this long between two views. */
    private static final Duration SHORT_PAUSE = Duration.ofMillis(20);

    private final ReentrantLock lock = new ReentrantLock();
    private final List<Turn> connected = new ArrayList<>();
    private final Deque<Turn> waiting = new ArrayDeque<>();

    /** Only the first in the queue can act on a change, and hundreds may be waiting. */
    private void wakeFirst() {
        Turn first = waiting.peek();
        if (first != null) {
            first.mayProceed.signal();
        }
    }

    /** One reader's place. Only that reader's thread calls it. */
    final class Turn {
        private final Condition mayProceed = lock.newCondition();
        private final int maxReaders;
        private final Runnable disconnect;
        private long sliceEndNanos;
        private boolean paused;
        private long yieldAtNanos;

        /**
         * @param maxReaders this reader connects only while fewer others are connected
         * @param disconnect closes the reader's connections. Another thread may run it during a
         *     pause, and it must not wait.
         */
        Turn(int maxReaders, Runnable disconnect) {
            this.maxReaders = maxReaders;
            this.disconnect = disconnect;
        }

        /**
         * Waits until the reader may use the server. Returns whether its earlier connections are
         * still open.
         *
         * @param onWait runs before a wait for a reader that is at work
         */
        boolean begin(Runnable onWait) throws InterruptedIOException {
            lock.lock();
            try {
                paused = false;
                if (connected.contains(this)
                        && (waiting.isEmpty() || System.nanoTime() - sliceEndNanos < 0)) {
                    return true;
                }
                end();
                waiting.add(this);
                try {
                    awaitRoom(onWait);
                } catch (InterruptedException e) {
                    throw Interrupts.asIoException();
                } finally {
                    waiting.remove(this);
                    wakeFirst();
                }
                connected.add(this);
                sliceEndNanos = System.nanoTime() + TIME_SLICE.toNanos();
                return false;
            } finally {
                lock.unlock();
            }
        }

        private void awaitRoom(Runnable onWait) throws InterruptedException {
            while (waiting.peek() != this || connected.size() >= maxReaders) {
                Turn idle =
                        connected.stream()
                                .filter(turn -> turn.paused)
                                .min((a, b) -> Long.signum(a.yieldAtNanos - b.yieldAtNanos))
                                .orElse(null);
                if (idle == null || waiting.peek() != this) {
                    onWait.run();
                    mayProceed.await();
                } else if (idle.yieldAtNanos - System.nanoTime() <= 0) {
                    idle.end();
                } else {
                    mayProceed.await(idle.yieldAtNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
                }
            }
        }

        /** The reader will not touch its connections until it begins again. */
        void pause() {
            lock.lock();
            try {
                if (!paused) {
                    long now = System.nanoTime();
                    paused = true;
                    yieldAtNanos = now + Math.min(SHORT_PAUSE.toNanos(), sliceEndNanos - now);
                    wakeFirst();
                }
            } finally {
                lock.unlock();
            }
        }

        /** Closes the reader's connections, if it has any, and makes room for another reader. */
        void end() {
            lock.lock();
            try {
                if (connected.remove(this)) {
                    disconnect.run();
                    wakeFirst();
                }
            } finally {
                lock.unlock();
            }
        }
    }
}

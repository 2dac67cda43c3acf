package io.github.flinkbinlog;

import java.io.InterruptedIOException;
import java.util.concurrent.locks.Lock;

/** Waits that report an interrupt as the blocking reads around them do: as an IOException. */
@Internal
public final class Interrupts {
    private Interrupts() {}

    public static void sleep(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw asIoException();
        }
    }

    public static void lock(Lock lock) throws InterruptedIOException {
        try {
            lock.lockInterruptibly();
        } catch (InterruptedException e) {
            throw asIoException();
        }
    }

    /**
     * Returns what to throw for a caught InterruptedException, and sets the thread's flag again.
     */
    public static InterruptedIOException asIoException() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException("interrupted");
    }
}

package io.github.flinkbinlog.cli.changes;

import java.io.Closeable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * On Ctrl-C or SIGTERM, gives the creating thread a moment to write out its work and its offset.
 */
final class GracefulStop implements Closeable {
    private static final long PATIENCE_SECONDS = 5;

    private final Thread worker = Thread.currentThread();
    private final Thread hook = new Thread(this::request, "mysql-binlog-stop");
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile boolean requested;

    GracefulStop() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    boolean isRequested() {
        return requested;
    }

    private void request() {
        requested = true;
        worker.interrupt();
        try {
            finished.await(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        finished.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException shuttingDown) {
            // The hook has been started, and now returns.
        }
    }
}

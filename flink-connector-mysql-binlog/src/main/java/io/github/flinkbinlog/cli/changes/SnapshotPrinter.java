package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.json.MessageWriter;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangeOutput;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Prints a snapshot's rows in batches, each of which ends at a place that can be resumed.
 *
 * <p>A batch is written by a second thread. If standard output blocks, the reading thread can then
 * drop its read view, which would hold up DDL on the table. Only that second thread uses the {@link
 * ProgressKeeper} until {@link #finish} has returned.
 */
final class SnapshotPrinter implements RangeOutput {
    private static final int BATCH_BYTES = 256 << 10;

    private final ExecutorService writer =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "mysql-binlog-output"));
    private final ProgressKeeper keeper;
    private final MessageWriter messages;
    private final FeedState start;
    private final Runnable onProgress;
    private final GracefulStop signal;
    private SnapshotState snapshot;
    private CompletableFuture<Void> writing;
    private ByteBuilder batch = new ByteBuilder();

    /** The buffer of the batch that is being written. */
    private ByteBuilder handedOver = new ByteBuilder();

    private int rows;
    private int range;
    private boolean hasPrinted;

    SnapshotPrinter(
            ProgressKeeper keeper,
            MessageFormat format,
            FeedState start,
            Runnable onProgress,
            GracefulStop signal) {
        this.keeper = keeper;
        this.messages = new MessageWriter(format);
        this.start = start;
        this.onProgress = onProgress;
        this.signal = signal;
        snapshot = Objects.requireNonNull(start.snapshot());
        FeedState running = stateIfKilled();
        writing = CompletableFuture.runAsync(() -> keeper.save(running), writer);
    }

    /** A kill may come after rows that the saved state does not count. */
    private FeedState stateIfKilled() {
        return start.with(snapshot.withStaleRows(true));
    }

    void startRange(int index) {
        range = index;
    }

    SnapshotState snapshot() {
        return snapshot;
    }

    boolean hasPrinted() {
        return hasPrinted;
    }

    @Override
    public void row(Change insert) {
        messages.write(insert, batch);
        batch.u8('\n');
        rows++;
    }

    @Override
    public boolean isFull() {
        return batch.length() >= BATCH_BYTES;
    }

    @Override
    public boolean awaitRoom(long deadline) throws IOException {
        return awaitWriter(deadline - System.nanoTime()) && System.nanoTime() - deadline < 0;
    }

    @Override
    public void flush(KeyRange progress) throws IOException {
        awaitWriter(Long.MAX_VALUE);
        if (signal.isRequested()) {
            throw new InterruptedIOException("stopped");
        }
        ByteBuilder full = batch;
        int count = rows;
        snapshot = snapshot.with(range, progress);
        FeedState state = stateIfKilled();
        writing =
                CompletableFuture.runAsync(
                        () -> {
                            keeper.out().lines(full);
                            keeper.count(count);
                            keeper.passed(state);
                        },
                        writer);
        batch = handedOver;
        handedOver = full;
        batch.clear();
        hasPrinted |= rows > 0;
        rows = 0;
        onProgress.run();
    }

    private boolean awaitWriter(long nanos) throws InterruptedIOException {
        try {
            writing.get(nanos, TimeUnit.NANOSECONDS);
        } catch (TimeoutException e) {
            return false;
        } catch (InterruptedException e) {
            throw Interrupts.asIoException();
        } catch (ExecutionException e) {
            throw failure(e);
        }
        return true;
    }

    /** Waits for the last batch, drops any rows after it, and saves the state that it reached. */
    FeedState finish() {
        writer.shutdown();
        try {
            writing.join();
        } catch (CompletionException e) {
            throw failure(e);
        }
        FeedState reached = start.with(snapshot);
        keeper.save(reached);
        return reached;
    }

    private static RuntimeException failure(Exception ofWriter) {
        return ofWriter.getCause() instanceof RuntimeException cause
                ? cause
                : new IllegalStateException(ofWriter);
    }
}

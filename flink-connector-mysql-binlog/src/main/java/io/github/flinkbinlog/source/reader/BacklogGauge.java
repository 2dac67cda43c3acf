package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Measures how many bytes of a log are still to be read. The server is asked on another thread and
 * another connection, so a slow or failed answer never reaches the stream. All methods are called
 * by the stream's thread, and none of them waits.
 */
final class BacklogGauge implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BacklogGauge.class);
    private static final long POLL_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final long UNKNOWN = -1;

    private final Binlog log;
    private final LongConsumer bytesBehind;
    private @Nullable CompletableFuture<List<LogFile>> answer;
    private @Nullable Thread asking;
    private long dueAtNanos = System.nanoTime();

    BacklogGauge(Binlog log, LongConsumer bytesBehind) {
        this.log = log;
        this.bytesBehind = bytesBehind;
    }

    /**
     * Publishes an answer that has come, or asks again if that is due.
     *
     * @param caughtUp whether the server has sent all that it has, so that it need not be asked
     */
    void readUpTo(FilePosition position, boolean caughtUp) {
        if (caughtUp) {
            bytesBehind.accept(0);
            dueAtNanos = System.nanoTime() + POLL_NANOS;
            // An answer that has come is out of date by now.
            answer = answer == null || answer.isDone() ? null : answer;
        } else if (answer == null && System.nanoTime() - dueAtNanos >= 0) {
            answer = CompletableFuture.supplyAsync(() -> ask(position.file()), this::startThread);
        } else if (answer != null && answer.isDone()) {
            bytesBehind.accept(bytesAfter(position, answer.exceptionally(e -> List.of()).join()));
            answer = null;
            dueAtNanos = System.nanoTime() + POLL_NANOS;
        }
    }

    private void startThread(Runnable question) {
        asking = new Thread(question, "mysql-binlog backlog " + log.host());
        asking.setDaemon(true);
        asking.start();
    }

    private List<LogFile> ask(String firstFile) {
        try {
            return log.backlog(firstFile);
        } catch (IOException | BinlogException e) {
            LOG.debug("The metric bytesBehind is unknown for {}.", log.host(), e);
            return List.of();
        }
    }

    private static long bytesAfter(FilePosition position, List<LogFile> files) {
        if (files.isEmpty()) {
            return UNKNOWN;
        }
        long bytes = 0;
        for (LogFile file : files) {
            int order = FilePosition.compareFiles(file.name(), position.file());
            if (order >= 0) {
                bytes += order > 0 ? file.size() : Math.max(0, file.size() - position.position());
            }
        }
        return bytes;
    }

    @Override
    public void close() {
        if (asking != null) {
            asking.interrupt();
        }
    }
}

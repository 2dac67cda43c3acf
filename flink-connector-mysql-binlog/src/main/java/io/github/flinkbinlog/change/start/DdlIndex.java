package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * The DDL in one server's log, as far as some table of this JVM has needed it. Each part of the log
 * is scanned once for all of them, and several files are scanned at a time. Thread-safe.
 *
 * <p>A scan belongs to the caller that started it: it fails only that caller, and ends when that
 * caller is interrupted. Another caller that needs the same part then scans it for itself.
 */
final class DdlIndex {
    private static final int MAX_DUMPS = 3;

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private static final SharedByKey<Key, DdlIndex> SHARED =
            new SharedByKey<>(key -> new DdlIndex());

    /** A log that was reset has the same identity and file names, but a younger oldest file. */
    private record Key(ServerSettings login, String instance, String log, long createdSeconds) {}

    /** By the file's name. The spans do not overlap. */
    private final Map<String, Map<FileSpan, DdlScan>> scanned = new HashMap<>();

    private final List<Scanner> running = new ArrayList<>();

    static Share<DdlIndex> join(ServerBinlog log) throws IOException {
        return SHARED.join(
                new Key(
                        log.server().settings().forQueries(),
                        log.server().instance(),
                        log.identity(),
                        log.createdSeconds()));
    }

    /** The DDL between two places, each of which lies between two transactions. */
    DdlScan read(ServerBinlog log, FilePosition from, FilePosition until) throws IOException {
        List<FileSpan> spans = FileSpan.between(log, from, until);
        scan(log, spans, 1);
        Predicate<Transaction> wanted =
                transaction ->
                        transaction.start().compareTo(from) >= 0
                                && transaction.start().compareTo(until) < 0;
        List<DdlScan> parts = scansOf(spans);
        return new DdlScan(
                parts.stream()
                        .flatMap(part -> part.statements().stream())
                        .filter(ddl -> wanted.test(ddl.transaction()))
                        .toList(),
                parts.stream().flatMap(part -> part.witnesses().stream()).toList(),
                List.of());
    }

    /**
     * Scans ahead of a {@link #read}. It does not use the log's connection, which may be closed.
     */
    void prepare(ServerBinlog log, List<FileSpan> spans) throws IOException {
        scan(log, spans, 0);
    }

    synchronized List<FileSpan> missing(List<FileSpan> spans) {
        return spans.stream().flatMap(span -> span.without(in(span).keySet()).stream()).toList();
    }

    private synchronized List<DdlScan> scansOf(List<FileSpan> spans) {
        return spans.stream().flatMap(span -> in(span).values().stream()).toList();
    }

    private Map<FileSpan, DdlScan> in(FileSpan span) {
        return scanned.computeIfAbsent(
                span.from().file(), file -> new TreeMap<>(Comparator.comparing(FileSpan::from)));
    }

    /**
     * @param ownDumps how many dumps the caller may have even while others use up {@link
     *     #MAX_DUMPS}, so that a short scan does not wait for a long one
     */
    private void scan(ServerBinlog log, List<FileSpan> spans, int ownDumps) throws IOException {
        List<Scanner> own = new ArrayList<>();
        try {
            try {
                awaitScans(log, spans, ownDumps, own);
            } finally {
                own.forEach(scanner -> scanner.thread.interrupt());
                for (Scanner scanner : own) {
                    scanner.thread.join(STOP_TIMEOUT.toMillis());
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted");
        }
    }

    private synchronized void awaitScans(
            ServerBinlog log, List<FileSpan> spans, int ownDumps, List<Scanner> own)
            throws IOException, InterruptedException {
        ScanProgress progress = new ScanProgress(log.host(), missing(spans));
        for (List<FileSpan> rest = missing(spans); !rest.isEmpty(); rest = missing(spans)) {
            for (Scanner scanner : own) {
                scanner.throwIfFailed();
            }
            own.retainAll(running);
            for (FileSpan span : unclaimed(rest)) {
                if (running.size() < MAX_DUMPS || own.size() < ownDumps) {
                    Scanner scanner = new Scanner(log, span);
                    scanner.thread.start();
                    running.add(scanner);
                    own.add(scanner);
                }
            }
            if (!own.isEmpty()) {
                progress.scanning(rest);
            }
            wait(ScanProgress.INTERVAL.toMillis());
        }
        progress.finished();
    }

    /** The newest first, which serves the tables with later starts first. */
    private List<FileSpan> unclaimed(List<FileSpan> spans) {
        List<FileSpan> claimed = running.stream().map(scanner -> scanner.span).toList();
        List<FileSpan> free = new ArrayList<>();
        spans.forEach(span -> free.addAll(span.without(claimed)));
        Collections.reverse(free);
        return free;
    }

    /** Scans one span on a dump and a thread of its own. */
    private final class Scanner {
        private final FileSpan span;
        private final Thread thread;
        private @Nullable Throwable failure;

        Scanner(ServerBinlog log, FileSpan span) {
            this.span = span;
            thread = new Thread(() -> run(log), "mysql-binlog DDL scan " + span.from());
            thread.setDaemon(true);
        }

        private void run(ServerBinlog log) {
            LogOffset start =
                    new LogOffset(
                            log.identity(),
                            span.from(),
                            null,
                            GtidSet.empty(),
                            false,
                            false,
                            Map.of());
            DdlScan found = null;
            Throwable thrown = null;
            try (LogCursor cursor = log.scan(start, span.until())) {
                found = DdlScan.read(cursor, start);
            } catch (Throwable e) {
                thrown = e;
            }
            synchronized (DdlIndex.this) {
                if (found != null) {
                    in(span).put(span, found);
                }
                failure = thrown;
                running.remove(this);
                DdlIndex.this.notifyAll();
            }
        }

        void throwIfFailed() throws IOException {
            if (failure instanceof IOException e) {
                throw e;
            } else if (failure instanceof RuntimeException e) {
                throw e;
            } else if (failure instanceof Error e) {
                throw e;
            }
        }
    }
}

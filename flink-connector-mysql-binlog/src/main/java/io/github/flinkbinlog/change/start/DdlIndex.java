package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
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

    /** Small files are scanned in runs of about this size, since a dump costs a log-in. */
    private static final long RUN_BYTES = 32 << 20;

    private static final Duration STOP_TIMEOUT = Duration.ofSeconds(5);

    private static final SharedByKey<Key, DdlIndex> SHARED =
            new SharedByKey<>(key -> new DdlIndex());

    private record Key(ServerSettings login, String instance, String log) {}

    /** By the file's name. The spans do not overlap. */
    private final Map<String, Map<FileSpan, DdlScan>> scanned = new HashMap<>();

    private final List<Scanner> running = new ArrayList<>();

    /** Where the latest scan ended. A log that has been reset since no longer contains it. */
    private @Nullable LogOffset lastScanned;

    /** All that was scanned is known to have been in the log at this time, or later. */
    private long verifiedNanos = System.nanoTime();

    /**
     * @param sinceNanos when the caller's work began. What was scanned earlier is checked first.
     */
    static Share<DdlIndex> join(ServerBinlog log, long sinceNanos) throws IOException {
        Server server = log.server();
        Share<DdlIndex> share =
                SHARED.join(
                        new Key(server.settings().forQueries(), server.instance(), log.identity()));
        try {
            share.get().forgetIfReset(log, sinceNanos);
            return share;
        } catch (IOException | RuntimeException e) {
            share.close();
            throw e;
        }
    }

    private void forgetIfReset(ServerBinlog log, long sinceNanos) throws IOException {
        long now = System.nanoTime();
        LogOffset witness;
        synchronized (this) {
            if (verifiedNanos - sinceNanos >= 0) {
                return;
            }
            witness = lastScanned;
        }
        boolean reset = witness != null && !log.contains(witness);
        synchronized (this) {
            if (reset && verifiedNanos - now < 0) {
                scanned.clear();
                lastScanned = null;
            }
            verifiedNanos = now - verifiedNanos > 0 ? now : verifiedNanos;
        }
    }

    /** The DDL between two places, each of which lies between two transactions. */
    DdlScan read(ServerBinlog log, FilePosition from, FilePosition until) throws IOException {
        List<FileSpan> spans = FileSpan.between(log, from, until);
        List<DdlScan> parts;
        do {
            scan(log, spans, 1);
            parts = scansOf(spans);
        } while (parts == null);
        return new DdlScan(
                parts.stream().flatMap(part -> part.statements().stream()).toList(),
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

    /** Null if some were forgotten meanwhile. */
    private synchronized @Nullable List<DdlScan> scansOf(List<FileSpan> spans) {
        if (!missing(spans).isEmpty()) {
            return null;
        }
        return spans.stream()
                .flatMap(span -> in(span).values().stream().map(scan -> scan.within(span)))
                .toList();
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
            throw Interrupts.asIoException();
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
            for (List<FileSpan> run : unclaimedRuns(rest)) {
                if (running.size() < MAX_DUMPS || own.size() < ownDumps) {
                    Scanner scanner = new Scanner(log, run);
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
    private List<List<FileSpan>> unclaimedRuns(List<FileSpan> spans) {
        List<FileSpan> claimed = running.stream().flatMap(scanner -> scanner.run.stream()).toList();
        List<List<FileSpan>> runs =
                FileSpan.inRuns(
                        spans.stream().flatMap(span -> span.without(claimed).stream()).toList(),
                        RUN_BYTES);
        Collections.reverse(runs);
        return runs;
    }

    /** Scans a run of adjacent spans on a dump and a thread of its own. */
    private final class Scanner {
        private final List<FileSpan> run;
        private final Thread thread;
        private @Nullable Throwable failure;

        Scanner(ServerBinlog log, List<FileSpan> run) {
            this.run = run;
            thread = new Thread(() -> scan(log), "mysql-binlog DDL scan " + run.get(0).from());
            thread.setDaemon(true);
        }

        private void scan(ServerBinlog log) {
            LogOffset start =
                    new LogOffset(
                            log.identity(),
                            run.get(0).from(),
                            null,
                            GtidSet.empty(),
                            false,
                            false,
                            Map.of());
            Throwable thrown = null;
            try (LogCursor cursor = log.scan(start, run.get(run.size() - 1).until())) {
                DdlScan found = DdlScan.read(cursor, start);
                store(found, cursor.offset());
            } catch (Throwable e) {
                thrown = e;
            }
            synchronized (DdlIndex.this) {
                failure = thrown;
                running.remove(this);
                DdlIndex.this.notifyAll();
            }
        }

        private void store(DdlScan found, LogOffset end) {
            synchronized (DdlIndex.this) {
                run.forEach(span -> in(span).put(span, found.within(span)));
                if (lastScanned == null || end.hasReached(lastScanned)) {
                    lastScanned = end;
                }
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

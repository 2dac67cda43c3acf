package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.PurgedException;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator.Start;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.visibility.WindowScanner;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.SharedByKey;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReentrantLock;
import javax.annotation.Nullable;

/**
 * Finds one table's start together with the other tables of this JVM that are starting with the
 * same log-in, so that the log is searched once for all of them.
 *
 * <p>A table takes over only an offset that it could have found itself: one that was looked for
 * after the table began to start. An earlier one is first checked against the log, and moved on if
 * it was at the log's end. So {@code latest-offset} never lies before the job's submission.
 */
@Internal
public final class SharedStarts implements AutoCloseable {
    private static final Log LOG = Log.of(SharedStarts.class);

    private static final SharedByKey<ServerSettings, Group> GROUPS =
            new SharedByKey<>(login -> new Group(), group -> group.indexes.forEach(Share::close));

    private static final class Group {
        private final Map<Question, Answer> answers = new ConcurrentHashMap<>();

        /** Whether the first table map after an offset names its columns. */
        private final Map<LogOffset, Boolean> namesColumns = new ConcurrentHashMap<>();

        private final ReentrantLock readersTurn = new ReentrantLock(true);

        /** Keeps what was scanned until the last table has started. */
        private final Queue<Share<DdlIndex>> indexes = new ConcurrentLinkedQueue<>();
    }

    /**
     * @param boundary null for the place before which all is visible to a snapshot
     */
    private record Question(String instance, String log, @Nullable LogBoundary boundary) {}

    private static final class Answer {
        private final ReentrantLock lock = new ReentrantLock();
        private @Nullable Start start;
        private long askedNanos;

        /** The log's end just before the start was looked for. */
        private @Nullable FilePosition logEnd;
    }

    /** A scan for DDL that is too long to keep a connection waiting for. */
    public interface LongScan {
        void run() throws IOException;
    }

    private final Share<Group> group;
    private final long joinedNanos = System.nanoTime();

    public SharedStarts(ServerSettings server) {
        group = GROUPS.join(server.forQueries());
    }

    /** As {@link StartLocator#beforeSnapshot}. */
    public ResumeState beforeSnapshot(ServerBinlog log, TableFilter tables) throws IOException {
        keepIndex(log);
        return StartLocator.beforeSnapshot(log, tables, answer(log, null).offset(), joinedNanos);
    }

    /** As {@link ServerBinlog#end()}. */
    public LogOffset end(ServerBinlog log) throws IOException {
        return answer(log, new LogBoundary.Latest()).offset();
    }

    /** As {@link StartLocator#locate}. */
    public ResumeState locate(ServerBinlog log, LogBoundary boundary, TableFilter tables)
            throws IOException {
        Start start = find(log, boundary);
        if (start == null) {
            return new StartLocator(log).locate(boundary, tables);
        }
        return new ResumeState(
                start.offset(), definitionsAt(log, start.offset(), tables), start.skipped());
    }

    /**
     * Makes a look-up that a start has put off. Readers take turns, because all of a job's may need
     * one at the same statement, and each opens a connection for it.
     */
    SchemaState definitionsForReader(Binlog log, LogOffset offset, TableFilter tables)
            throws IOException {
        Interrupts.lock(group.get().readersTurn);
        try {
            SchemaState found = definitionsAt(log, offset, tables);
            log.connection().releaseIfUnused(true);
            return found;
        } finally {
            group.get().readersTurn.unlock();
        }
    }

    /** As {@link DefinitionLookup#definitionsAt}, keeping what is scanned for the other tables. */
    private SchemaState definitionsAt(Binlog log, LogOffset offset, TableFilter tables)
            throws IOException {
        if (log instanceof ServerBinlog server) {
            keepIndex(server);
        }
        return DefinitionLookup.definitionsAt(log, offset, tables, true, joinedNanos);
    }

    /**
     * Returns a start whose definitions are left to a {@link DeferredLookup}, or null if they
     * should be looked up now.
     */
    public @Nullable ResumeState locateWithoutScan(
            ServerBinlog log, LogBoundary boundary, TableFilter tables) throws IOException {
        Start start = find(log, boundary);
        if (start == null || !DeferredLookup.isWorthwhile(log, start.offset())) {
            return null;
        }
        Boolean named = group.get().namesColumns.get(start.offset());
        if (named == null) {
            named = DeferredLookup.firstMapIsNamed(log, start.offset());
            group.get().namesColumns.put(start.offset(), named);
        }
        SchemaState deferred = named ? DeferredLookup.defer(log, start.offset(), tables) : null;
        return deferred == null ? null : new ResumeState(start.offset(), deferred, start.skipped());
    }

    /** Returns the scan that {@link #locate} would have to wait for, or null if it is short. */
    public @Nullable LongScan longScanFor(ServerBinlog log, LogBoundary boundary)
            throws IOException {
        Start start = find(log, boundary);
        if (start == null || start.offset().ahead()) {
            return null;
        }
        DdlIndex index = keepIndex(log);
        List<FileSpan> spans = FileSpan.between(log, start.offset().position(), log.endPosition());
        return FileSpan.bytes(index.missing(spans)) < ScanProgress.LONG_SCAN_BYTES
                ? null
                : () -> index.prepare(log, spans);
    }

    /** Null if the server has purged the start. */
    private @Nullable Start find(ServerBinlog log, LogBoundary boundary) throws IOException {
        try {
            return answer(log, boundary);
        } catch (PurgedException purged) {
            return null;
        }
    }

    private DdlIndex keepIndex(ServerBinlog log) throws IOException {
        Share<DdlIndex> index = DdlIndex.join(log, joinedNanos);
        group.get().indexes.add(index);
        return index.get();
    }

    private Start answer(ServerBinlog log, @Nullable LogBoundary boundary) throws IOException {
        Question question = new Question(log.server().instance(), log.identity(), boundary);
        Answer answer = group.get().answers.computeIfAbsent(question, absent -> new Answer());
        Interrupts.lock(answer.lock);
        try {
            if (answer.start == null || answer.askedNanos - joinedNanos < 0) {
                if (answer.start == null) {
                    LOG.info("Scanning {} for the offset to start at.", log);
                }
                long asked = System.nanoTime();
                FilePosition logEnd = log.endPosition();
                answer.start = search(log, boundary, answer);
                answer.askedNanos = asked;
                answer.logEnd = logEnd;
            }
            return answer.start;
        } finally {
            answer.lock.unlock();
        }
    }

    private static Start search(ServerBinlog log, @Nullable LogBoundary boundary, Answer earlier)
            throws IOException {
        Start known =
                earlier.start != null && log.contains(earlier.start.offset())
                        ? earlier.start
                        : null;
        if (boundary == null) {
            LogOffset low = known == null ? null : known.offset();
            return new Start(new WindowScanner(log, low).catchUp(), List.of());
        } else if (known != null && boundary instanceof LogBoundary.Latest) {
            return new Start(log.endAfter(known.offset()), List.of());
        }
        boolean cannotMove =
                known != null
                        && earlier.logEnd != null
                        && known.offset().position().compareTo(earlier.logEnd) < 0;
        return known != null && cannotMove ? known : new StartLocator(log).find(boundary);
    }

    @Override
    public void close() {
        group.close();
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.visibility.CommitHorizon;
import io.github.flinkbinlog.change.visibility.WindowScanner;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.TemporaryFailure;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Reads ranges from one server with no lock. For each read view it notes what is certainly visible
 * (the {@link CommitHorizon}), opens the view, and notes the end of the binlog. It applies the
 * changes between those two points to the selected rows, which makes them exact as of that end.
 *
 * <p>All readers of one server in a JVM take turns under {@link SnapshotSettings#maxConnections},
 * so a reader connects only when its turn has come, and may have to connect again for a later view.
 */
@Internal
public final class RangeReader implements Closeable {
    private static final Log LOG = Log.of(RangeReader.class);

    /** How long to go on opening views that cannot be made exact. */
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private static final int UNTIMED_ATTEMPTS = 3;

    private static final Duration COMMIT_PATIENCE = Duration.ofMillis(200);
    private static final long COMMIT_POLL_MILLIS = 10;

    /** The table was rebuilt after the view was opened. */
    private static final int TABLE_DEFINITION_CHANGED = 1412;

    /** Connects to a server whose log has all that was emitted of a range. */
    public interface Connector {
        Connected connect(KeyRange range) throws IOException;
    }

    /**
     * @param log closed by the reader
     * @param visible an offset of the log before which all is visible, if one is known
     */
    public record Connected(ServerBinlog log, @Nullable LogOffset visible) {}

    private final SnapshotSettings settings;
    private final SnapshotConnections connections;

    public RangeReader(ServerSettings server, SnapshotSettings settings) {
        this.settings = settings;
        connections = new SnapshotConnections(server, settings.maxConnections());
    }

    /**
     * Reads the rest of a range. After an IOException, the last flush is where to go on. Between
     * two calls the reader keeps its connections, unless another reader needs the room.
     */
    public void read(KeyRange range, Connector connector, RangeOutput output) throws IOException {
        KeyRange rest = range;
        try {
            while (!rest.done()) {
                rest = openInTurn(rest, connector).emit(output, connections::pause);
            }
        } finally {
            if (!rest.done()) {
                connections.disconnect();
            }
        }
    }

    /**
     * Reads the next rows of a re-read under one view, and closes the view.
     *
     * @return null if another session has locked the table, or is slow to commit
     */
    public @Nullable Chunk readChunk(ChunkRequest chunk, Connector connector) throws IOException {
        ViewRequest request = ViewRequest.of(chunk);
        ConsistentReadRows rows = openUnlessBlocked(request, connector);
        if (rows != null && !request.allows(rows.offset())) {
            throw new IOException(
                    "The server at "
                            + connections.log().host()
                            + " is behind "
                            + chunk.stream()
                            + ".");
        }
        return rows == null ? null : new Chunk(rows, connections::pause);
    }

    /** A reader whose table is locked goes to the back of the queue, for as long as that lasts. */
    private ConsistentReadRows openInTurn(KeyRange range, Connector connector) throws IOException {
        for (boolean first = true; ; first = false) {
            ConsistentReadRows rows = openUnlessBlocked(ViewRequest.of(range), connector);
            if (rows != null) {
                return rows;
            }
            if (first) {
                LOG.info(
                        "The snapshot of {} waits for another session's lock on the table.",
                        range.table());
            }
        }
    }

    private @Nullable ConsistentReadRows openUnlessBlocked(ViewRequest request, Connector connector)
            throws IOException {
        connections.begin(request.range(), connector);
        try {
            if (awaitVisible(request.chunk())) {
                return openExact(request);
            }
            connections.pause();
        } catch (IOException e) {
            if (!TemporaryFailure.isLockWaitTimeout(e)) {
                throw e;
            }
            connections.disconnect();
        }
        return null;
    }

    /** Returns false if a commit that the chunk has to see takes more than a moment. */
    private boolean awaitVisible(@Nullable ChunkRequest chunk) throws IOException {
        LogOffset mustSee = chunk == null ? null : chunk.mustSee();
        long deadline = System.nanoTime() + COMMIT_PATIENCE.toNanos();
        while (mustSee != null && !connections.caughtUpWindows().isVisible(mustSee)) {
            if (System.nanoTime() - deadline > 0) {
                return false;
            }
            Interrupts.sleep(COMMIT_POLL_MILLIS);
        }
        return true;
    }

    private ConsistentReadRows openExact(ViewRequest request) throws IOException {
        KeyRange range = request.range();
        long deadline = 0;
        SwapWait swap = new SwapWait();
        for (int attempt = 0; ; attempt++) {
            ConsistentRead view = connections.view();
            ConsistentReadRows rows = null;
            try {
                rows = open(request, view, swap);
            } catch (ServerException e) {
                if (e.code() != TABLE_DEFINITION_CHANGED) {
                    throw e;
                }
            }
            if (rows != null) {
                return rows;
            }
            view.release();
            if (attempt == UNTIMED_ATTEMPTS) {
                LOG.info(
                        "The snapshot of {} waits up to {} s for a moment with no {} in flight.",
                        range.table(),
                        PATIENCE.toSeconds(),
                        range.key().isNone() ? "write to it" : "DDL or large transaction");
            }
            // The first attempts may each have waited long for the metadata lock.
            if (attempt <= UNTIMED_ATTEMPTS) {
                deadline = System.nanoTime() + PATIENCE.toNanos();
            } else if (System.nanoTime() - deadline > 0) {
                throw new BinlogException(
                        "For "
                                + PATIENCE.toSeconds()
                                + " s no exact snapshot of "
                                + range.table()
                                + " could be taken. "
                                + (range.key().isNone()
                                        ? "It has no key, so it needs a moment with no write to it in flight. Add a primary key, or pause its writers as the job starts."
                                        : "DDL, statements logged as text (binlog_format must be ROW) or very large transactions on it were always in flight. Pause them as the job starts."));
            }
            Interrupts.sleep(Math.min(attempt, 20));
        }
    }

    /** Null if this view cannot be made exact. */
    private @Nullable ConsistentReadRows open(
            ViewRequest request, ConsistentRead view, SwapWait swap) throws IOException {
        WindowScanner windows = connections.caughtUpWindows();
        TableId id = request.range().table();
        ServerCatalog catalog = new ServerCatalog(view.server().connection());
        TableStatus status = catalog.status(id);
        boolean transactional = status == null || status.transactional();
        boolean hasPlace = transactional && view.server().isMariaDb();

        CommitHorizon horizon = CommitHorizon.read(view.server());
        boolean exists = view.begin(id) && (status != null || !catalog.isView(id));

        horizon = hasPlace ? horizon.atViewOf(view.server()) : horizon;
        FilePosition high = view.server().endPosition();

        TableDefinition table = exists ? catalog.definition(id) : null;
        if (exists != (status != null)
                || exists != (table != null)
                || (!exists && swap.expectsReturn(catalog, id))) {
            return null;
        }
        KeyRange range = request.rangeIn(table);
        BackfillBuffer patch = newPatch(range);
        long limit =
                status == null || range.key().isNone()
                        ? Long.MAX_VALUE
                        : Math.min(request.maxRows(), settings.rowsPerRange(status)) + 1;
        SelectedColumns selection =
                table == null
                        ? null
                        : new SelectedColumns(table, range.key(), settings.columnIsRead());
        if (selection != null) {
            view.select(query(request, range, selection, limit));
        }
        if (!transactional) {
            // The engine has no read views, so the statement sees the table as it was at some
            // moment while it ran.
            view.spoolRest();
            high = view.server().endPosition();
            view.release();
        }
        WindowScanner.Window window = windows.scan(horizon, high, range.table());
        // If a commit may have been in flight, the window starts before the view's position.
        boolean placedExactly =
                hasPlace
                        && window.low().position().compareTo(horizon.position()) >= 0
                        && request.allows(window.low());
        // After DML that was logged as text, a repairing stream has the table compared once more.
        boolean ignoresDml = settings.repairs() && !request.allows(window.low());
        if (!makeExact(range, table, window, placedExactly ? null : patch, ignoresDml)) {
            // Under repair the stream can replay the whole window over the rows, whichever part of
            // it they already contain.
            return settings.repairs() && request.allows(window.low())
                    ? new ConsistentReadRows(
                            range, view, selection, limit, newPatch(range), window.low())
                    : null;
        }
        return new ConsistentReadRows(
                range, view, selection, limit, patch, placedExactly ? window.low() : window.high());
    }

    private BackfillBuffer newPatch(KeyRange range) {
        return new BackfillBuffer(
                range,
                connections.log().connection(),
                settings.repairs() ? settings.columnIsRead() : null);
    }

    private RangeQuery query(
            ViewRequest request, KeyRange range, SelectedColumns selection, long limit) {
        TableDefinition table = selection.table();
        if (!range.key().isNone() && !range.key().equals(TableKey.of(table))) {
            throw TableKey.changed(range.table());
        }
        String filter =
                request.keyCondition(selection)
                        .or(() -> settings.condition().apply(table))
                        .orElse(null);
        return new RangeQuery(selection, range.cursor(), range.upTo(), filter, limit, 0);
    }

    /**
     * Fills the backfill buffer, if one is needed. Returns false if the view cannot be made exact,
     * as when the window contains DDL.
     */
    private boolean makeExact(
            KeyRange range,
            @Nullable TableDefinition table,
            WindowScanner.Window window,
            @Nullable BackfillBuffer patch,
            boolean ignoresDml)
            throws IOException {
        TableId id = range.table();
        SchemaState none =
                SchemaState.empty(
                        new TableFilter(Pattern.quote(id.database()), Pattern.quote(id.table())));
        SchemaState schemas = table == null ? none : none.with(table);
        if (window.statements().stream()
                .filter(statement -> statement.isDdl() || !ignoresDml)
                .anyMatch(statement -> !schemas.apply(statement).effects().isEmpty())) {
            return false;
        }
        if (patch == null || !window.mayHaveRows() || !settings.followedByStream()) {
            return true;
        }
        // With no key, a change that the view already has cannot be told from one that it lacks.
        return patch.read(connections.log(), window, schemas)
                && (patch.isEmpty() || !range.key().isNone());
    }

    /** Closes the connections until the next read. */
    public void disconnect() throws IOException {
        connections.disconnect();
    }

    @Override
    public void close() throws IOException {
        connections.close();
    }
}

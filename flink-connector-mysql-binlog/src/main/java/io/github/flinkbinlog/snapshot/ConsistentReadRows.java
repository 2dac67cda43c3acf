package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.PlainChange;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.row.ResultRow;
import java.io.IOException;
import java.time.Duration;
import java.util.zip.CRC32C;
import javax.annotation.Nullable;

/**
 * Emits the rows of one read view, corrected by its {@link BackfillBuffer}, for as long as the view
 * may be kept open.
 */
final class ConsistentReadRows {
    private static final Duration VIEW_LIMIT = Duration.ofSeconds(3);

    private final KeyRange range;
    private final ConsistentRead view;
    private final @Nullable SelectedColumns selection;
    private final long limit;
    private final BackfillBuffer patch;
    private final LogOffset offset;
    private final Origin origin;
    private @Nullable Long deadline;

    /**
     * @param selection null if the table is gone
     * @param limit the SELECT's LIMIT. If it returns this many rows, the range may have more.
     */
    ConsistentReadRows(
            KeyRange range,
            ConsistentRead view,
            @Nullable SelectedColumns selection,
            long limit,
            BackfillBuffer patch,
            LogOffset offset) {
        this.range = range;
        this.view = view;
        this.selection = selection;
        this.limit = limit;
        this.patch = patch;
        this.offset = offset;
        origin = new SnapshotOrigin(offset.position().file(), offset.position().position());
    }

    KeyRange range() {
        return range;
    }

    LogOffset offset() {
        return offset;
    }

    /** Takes all rows from the server and closes the view, so that they can be emitted later. */
    void spool() throws IOException {
        if (selection != null) {
            view.spoolRest();
        }
        view.release();
    }

    /** Whether emitting spooled rows still has to ask the server for the order of keys. */
    boolean needsServer() {
        return !patch.isEmpty() && range.key().columns().stream().anyMatch(KeyColumn::needsServer);
    }

    /**
     * Returns the range's state after the last flush.
     *
     * @param doneWithServer runs before any flush that may block. No connection is used after it.
     */
    KeyRange emit(RangeOutput output, Runnable doneWithServer) throws IOException {

        KeyRange reached;
        if (selection == null) {
            requireSameStart(0, 0);
            reached = range.finished(offset);
        } else if (range.key().isNone()) {
            reached = withoutKey(selection.table(), selection.newRow(), output, doneWithServer);
        } else {
            reached = inKeyOrder(selection.table(), selection.newRow(), output);
        }
        view.release();
        doneWithServer.run();
        output.flush(reached);
        return reached;
    }

    private KeyRange inKeyOrder(TableDefinition definition, ResultRow row, RangeOutput output)
            throws IOException {
        Change insert = insert(definition, row);
        KeyReader keys = new KeyReader(range.key(), definition);
        long count = 0;
        for (ByteCursor packet = view.next(); packet != null; packet = view.next()) {
            row.wrap(packet.array(), packet.position(), packet.remaining());
            if (patch.isEmpty() || !patch.replaces(keys.read(row, null))) {
                output.row(insert);
            }
            if (++count == limit || output.isFull()) {
                RowKey last = keys.read(row, null);
                emitPatch(last, output);
                KeyRange reached = range.readUpTo(last, offset);
                // Reading the end marker after the last row keeps the connection usable.
                if ((count == limit && view.next() == null) || !awaitRoom(output)) {
                    return reached;
                }
                output.flush(reached);
            }
        }
        emitPatch(range.upTo(), output);
        return range.finished(offset);
    }

    /**
     * The time limit starts with the first batch. Otherwise a SELECT that has to sort would only
     * ever yield one batch.
     */
    private boolean awaitRoom(RangeOutput output) throws IOException {
        if (deadline == null) {
            deadline = System.nanoTime() + VIEW_LIMIT.toNanos();
        }
        return output.awaitRoom(deadline);
    }

    /**
     * Emits the backfilled rows up to a key. Each goes into the batch that covers its key, so the
     * range is exact up to the end of every batch.
     */
    private void emitPatch(@Nullable RowKey upTo, RangeOutput output) throws IOException {
        for (BackfillBuffer.Version version : patch.takeUpTo(upTo)) {
            output.row(insert(version.table(), version.row()));
        }
    }

    private KeyRange withoutKey(
            TableDefinition definition, ResultRow row, RangeOutput output, Runnable doneWithServer)
            throws IOException {
        Change insert = insert(definition, row);
        CRC32C crc = new CRC32C();
        boolean released = false;
        long count = 0;
        long hash = 0;
        for (ByteCursor packet = view.next(); packet != null; packet = view.next()) {
            crc.reset();
            crc.update(packet.array(), packet.position(), packet.remaining());
            hash = hash * 0x9e3779b97f4a7c15L + crc.getValue();
            if (++count <= range.rows()) {
                if (count == range.rows()) {
                    requireSameStart(count, hash);
                }
                continue;
            }
            row.wrap(packet.array(), packet.position(), packet.remaining());
            output.row(insert);
            if (output.isFull()) {
                if (!released && !awaitRoom(output)) {
                    view.spoolRest();
                    view.release();
                    doneWithServer.run();
                    released = true;
                }
                output.flush(range.readRows(count, hash));
            }
        }
        if (count < range.rows()) {
            requireSameStart(count, hash);
        }
        return range.finished(offset);
    }

    /**
     * Checks that a new view starts with the rows that were already emitted. If so, those rows are
     * also exact as of the new view's offset.
     */
    private void requireSameStart(long count, long hash) {
        if (count != range.rows() || hash != range.rowsHash()) {
            throw new BinlogException(
                    "The snapshot of "
                            + range.table()
                            + " was interrupted after "
                            + range.rows()
                            + " rows, which have changed since. It is read in one piece, so it cannot go on exactly. Start again without state; a primary key lets a streaming job's snapshot resume.");
        }
    }

    private Change insert(TableDefinition definition, Row row) {
        return new PlainChange(Operation.INSERT, definition, null, row, origin);
    }
}

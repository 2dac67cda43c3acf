package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.RowsQueryEvent;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;

/** The current row of a rows event. One instance moves through all of the event's rows. */
final class LoggedChange extends EventOrigin implements Change {
    private final @Nullable Event query;
    private final MappedTable.Layout layout;
    private final RowsEvent rows;
    private final Operation operation;
    private final ByteCursor images;
    private int row = -1;

    LoggedChange(
            Transaction transaction,
            Event event,
            @Nullable Event query,
            MappedTable.Layout layout) {
        super(transaction, event);
        this.query = query;
        this.layout = layout;
        rows = (RowsEvent) event.body();
        images = rows.images();
        operation =
                switch (rows.operation()) {
                    case INSERT -> Operation.INSERT;
                    case UPDATE -> Operation.UPDATE;
                    case DELETE -> Operation.DELETE;
                };
        if (rows.columnCount() != layout.all().length()) {
            throw event.corrupt(
                    new CorruptDataException("it has other columns than its table map"));
        }
        layout.before().columns(rows.hasAllColumns() ? layout.all() : rows.beforeColumns());
        layout.after().columns(rows.hasAllColumns() ? layout.all() : rows.afterColumns());
    }

    /**
     * The change as SELECT would show it. Null if it touches only the history of a system-versioned
     * table.
     */
    @Nullable
    Change visible() {
        return layout.versioned() ? SystemVersioning.current(this) : this;
    }

    /** Moves to the next row, if there is one. */
    boolean next() {
        int remaining = images.remaining();
        if (remaining == 0) {
            layout.before().release();
            layout.after().release();
            return false;
        }
        if (operation != Operation.INSERT) {
            layout.before().next(images);
        }
        if (rows.isPartialJson()) {
            layout.after().nextPartial(images, layout.before());
        } else if (operation != Operation.DELETE) {
            layout.after().next(images);
        }
        if (images.remaining() == remaining) {
            throw new CorruptDataException("a row image has no columns");
        }
        row++;
        return true;
    }

    @Override
    public Operation operation() {
        return operation;
    }

    @Override
    public TableDefinition table() {
        return layout.definition();
    }

    @Override
    public @Nullable Row before() {
        return operation == Operation.INSERT ? null : layout.before();
    }

    @Override
    public @Nullable Row after() {
        return operation == Operation.DELETE ? null : layout.after();
    }

    @Override
    public Origin origin() {
        return this;
    }

    @Override
    public int row() {
        return row;
    }

    @Override
    public int partitionId() {
        return rows.partitionId();
    }

    @Override
    public @Nullable String query() {
        return query == null ? null : ((RowsQueryEvent) query.body()).sql();
    }
}

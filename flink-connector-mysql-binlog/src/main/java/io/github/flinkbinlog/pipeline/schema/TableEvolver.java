package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Works out what the pipeline's table becomes when the server's changes. Columns keep their order
 * and the key keeps its names, because no event can change either.
 *
 * <p>A new column is nullable, and no column becomes NOT NULL. The sink's old rows have NULL until
 * they are read again, and Paimon refuses to add a column that is NOT NULL.
 */
@Internal
public final class TableEvolver {
    /** How far the pipeline's tables follow the server's. */
    public enum Mode {
        /** The sink applies every event. */
        EXACT,
        /**
         * The sink keeps each column that it ever had, and adds new ones last. The announced table
         * does the same, so that a name which comes back finds its column.
         */
        LENIENT,
        /** The events are sent, but the sink applies none. */
        IGNORED,
        /** No event is sent after a table's first. */
        FROZEN
    }

    private final AnnouncedTable old;
    private final Mode mode;

    /** The new table's columns, as far as they are known. */
    private final List<AnnouncedColumn> columns = new ArrayList<>();

    private int nextColumnId;

    private TableEvolver(AnnouncedTable old, Mode mode) {
        this.old = old;
        this.mode = mode;
        nextColumnId = old.nextColumnId();
    }

    /**
     * @param wanted the server's table, as it would be announced if it were new
     */
    public static AnnouncedTable evolve(
            AnnouncedTable old, AnnouncedTable wanted, ColumnLineage lineage, Mode mode) {
        Map<Integer, AnnouncedColumn> successors =
                ColumnMatcher.successors(old, wanted, lineage, mode);
        TableEvolver evolver = new TableEvolver(old, mode);
        for (AnnouncedColumn column : old.columns()) {
            AnnouncedColumn successor = successors.get(column.id());
            if (successor == null) {
                evolver.lose(column);
            } else {
                evolver.keep(column, successor);
            }
        }
        String previous = "";
        for (AnnouncedColumn column : wanted.columns()) {
            if (mode != Mode.FROZEN && !successors.containsValue(column)) {
                evolver.add(column, previous);
            }
            previous = column.source();
        }
        return new AnnouncedTable(
                List.copyOf(evolver.columns),
                old.key(),
                old.comment(),
                evolver.nextColumnId,
                false,
                old.alterations(),
                old.formerNames());
    }

    /** A column that the server has lost stays, unfilled, wherever the sink cannot drop it. */
    private void lose(AnnouncedColumn column) {
        if (mode == Mode.FROZEN || old.isKey(column)) {
            columns.add(column.withSource("", column.type()));
        } else if (mode == Mode.LENIENT) {
            columns.add(column.unfilled());
        }
    }

    private void keep(AnnouncedColumn column, AnnouncedColumn successor) {
        boolean keepsName = mode == Mode.FROZEN || mode == Mode.LENIENT || old.isKey(column);
        columns.add(
                column.withSource(successor.source(), nextType(column, successor.type()))
                        .withName(keepsName ? column.name() : old.freeName(successor.name())));
    }

    private FieldType nextType(AnnouncedColumn column, FieldType wanted) {
        FieldType present = column.type();
        // The runtime fills in NULL where it cannot convert a value to the sink's type. A key must
        // not be NULL, so the source converts it.
        boolean isConvertedHere = mode == Mode.IGNORED && old.isKey(column) && !present.isText();
        if (mode == Mode.FROZEN || isConvertedHere) {
            return present;
        }
        return present.nullable() ? wanted.asNullable() : wanted;
    }

    /**
     * @param previous the server's column before this one, or empty if this is the first
     */
    private void add(AnnouncedColumn column, String previous) {
        List<String> sources = columns.stream().map(AnnouncedColumn::source).toList();
        int place = previous.isEmpty() ? 0 : sources.indexOf(previous) + 1;
        columns.add(
                mode == Mode.LENIENT ? columns.size() : place,
                column.asAdded(nextColumnId++, old.freeName(column.name())));
    }
}

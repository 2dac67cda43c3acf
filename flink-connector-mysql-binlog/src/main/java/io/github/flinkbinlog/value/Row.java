package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;

/** One row, whose cells are decoded on demand. Columns are numbered as in the table, from 0. */
@Internal
public interface Row {

    /** False for a column that a partial image or a projection leaves out; it cannot be read. */
    boolean isPresent(int column);

    /**
     * Whether a column that is not present has changed all the same: the log has only a diff to a
     * JSON document that it leaves out.
     */
    default boolean isUnresolvedDiff(int column) {
        return false;
    }

    boolean isNull(int column);

    /** Makes exactly one call on the visitor. */
    void read(int column, CellVisitor visitor);

    /**
     * Reads the columns in turn, each into its visitor, and returns how many it read. It never
     * reads a column that is not present, and may stop earlier.
     */
    default int readMany(int[] columns, CellVisitor[] visitors) {
        int count = 0;
        for (; count < columns.length && isPresent(columns[count]); count++) {
            read(columns[count], visitors[count]);
        }
        return count;
    }

    /**
     * As {@link #read}, but CHAR, VARCHAR and TEXT come to {@link CellVisitor#bytes} in the
     * column's own character set, so that two keys that convert to the same text stay apart.
     */
    void readStored(int column, CellVisitor visitor);

    /** Roughly the row's size in bytes. */
    int size();

    /** A row that owns its bytes, and may be handed to another thread. */
    Row copy();
}

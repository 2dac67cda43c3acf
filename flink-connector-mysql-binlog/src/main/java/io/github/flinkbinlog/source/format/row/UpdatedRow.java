package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Row;

/** The row after an update, whose partial image leaves out what did not change. */
record UpdatedRow(Row after, Row before) implements Row {
    @Override
    public boolean isPresent(int column) {
        return imageOf(column).isPresent(column);
    }

    @Override
    public boolean isNull(int column) {
        return imageOf(column).isNull(column);
    }

    @Override
    public void read(int column, CellVisitor sink) {
        imageOf(column).read(column, sink);
    }

    @Override
    public void readStored(int column, CellVisitor sink) {
        imageOf(column).readStored(column, sink);
    }

    @Override
    public int size() {
        return after.size() + before.size();
    }

    @Override
    public Row copy() {
        return new UpdatedRow(after.copy(), before.copy());
    }

    private Row imageOf(int column) {
        return after.isPresent(column) ? after : before;
    }
}

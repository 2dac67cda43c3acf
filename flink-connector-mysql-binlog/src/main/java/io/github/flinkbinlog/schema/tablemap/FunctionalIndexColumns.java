package io.github.flinkbinlog.schema.tablemap;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.HiddenColumns;
import io.github.flinkbinlog.schema.MappedColumn;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * Finds the positions of the hidden columns that MySQL 8.0.13 to 8.0.17 log for functional indexes.
 * Each stays where it was created, among the table's own columns, and no definition shows where
 * that is.
 */
final class FunctionalIndexColumns {
    private FunctionalIndexColumns() {}

    /** Returns a column for each logged one, if the types allow exactly one arrangement. */
    static Optional<List<Column>> interleave(List<Column> own, List<MappedColumn> logged) {
        List<Column> columns = new ArrayList<>();
        BitSet earliest = new BitSet();
        int next = 0;
        for (MappedColumn column : logged) {
            if (next < own.size() && column.fits(own.get(next).type())) {
                earliest.set(columns.size());
                columns.add(own.get(next++));
            } else {
                columns.add(column.backingIndex(HiddenColumns.FUNCTIONAL_PREFIX + columns.size()));
            }
        }
        BitSet latest = new BitSet();
        for (int i = logged.size() - 1, left = own.size(); i >= 0 && left > 0; i--) {
            if (logged.get(i).fits(own.get(left - 1).type())) {
                latest.set(i);
                left--;
            }
        }
        return next == own.size() && earliest.equals(latest)
                ? Optional.of(columns)
                : Optional.empty();
    }
}

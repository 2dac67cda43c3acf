package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.ColumnType;
import java.util.ArrayList;
import java.util.List;

/**
 * Finds the position of the implicit row id of Alibaba Cloud's RDS and PolarDB. These servers add a
 * {@code BIGINT NOT NULL} column to each table that has no primary key, no unique key and no
 * AUTO_INCREMENT column. It is logged, but neither information_schema nor the logged DDL shows it.
 * ALTER TABLE keeps it last, and drops it when the table gets a key.
 */
@Internal
public final class AlibabaRowId {
    static final String NAME = "__#alibaba_rds_row_id#__";

    private AlibabaRowId() {}

    /**
     * Returns the known columns, with the row id where the table map has it. If the map shows no
     * sign of a row id, they are returned unchanged.
     */
    public static List<Column> place(
            List<Column> known, List<Index> indexes, List<MappedColumn> logged) {
        List<Column> columns = new ArrayList<>(known);
        int declaredAt = known.stream().map(Column::key).toList().indexOf(NAME);
        if (declaredAt >= 0) {
            // A table that was restored from a dump names the column in its CREATE TABLE.
            Column declared = columns.remove(declaredAt);
            if (logged.size() == known.size()
                    && !mayBeRowId(logged.get(declaredAt))
                    && endsWithRowId(logged)) {
                columns.add(declared);
                return columns;
            }
            return known;
        }
        if (logged.size() == known.size() + 1
                && needsRowId(known, indexes)
                && endsWithRowId(logged)) {
            columns.add(logged.get(known.size()).backingIndex(NAME));
        }
        return columns;
    }

    private static boolean needsRowId(List<Column> columns, List<Index> indexes) {
        return indexes.stream().allMatch(index -> index.kind() == Index.Kind.PLAIN)
                && columns.stream()
                        .noneMatch(column -> column.fill() == Column.Fill.AUTO_INCREMENT);
    }

    private static boolean endsWithRowId(List<MappedColumn> logged) {
        return mayBeRowId(logged.get(logged.size() - 1));
    }

    private static boolean mayBeRowId(MappedColumn column) {
        return !column.facts().nullable()
                && column.fits(ColumnType.of(ColumnType.Kind.BIGINT, 0, 0));
    }
}

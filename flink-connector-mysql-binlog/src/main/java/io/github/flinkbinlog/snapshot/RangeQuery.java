package io.github.flinkbinlog.snapshot;

import java.util.List;
import javax.annotation.Nullable;

/**
 * A SELECT of the rows between two keys, in key order.
 *
 * @param after the key after which the rows start, or null for the table's start
 * @param upTo the last key, or null for the table's end
 * @param filter a further condition, or null
 * @param limit the most rows to return, or {@link Long#MAX_VALUE}
 * @param skip how many rows to skip first
 */
record RangeQuery(
        SelectedColumns selection,
        @Nullable RowKey after,
        @Nullable RowKey upTo,
        @Nullable String filter,
        long limit,
        long skip) {

    /**
     * @param asText whether the rows will arrive in the text protocol
     * @param forcePrimaryKey whether to keep the server off the table's other indexes
     */
    String sql(boolean asText, boolean forcePrimaryKey) {
        TableKey key = selection.key();
        List<String> conditions = key.between(after, upTo, selection::comparison);
        if (filter != null) {
            conditions.add(filter);
        }
        boolean forced =
                forcePrimaryKey && !key.isNone() && !selection.table().primaryKey().isEmpty();
        return "SELECT "
                + selection.selectList(asText)
                + " FROM "
                + selection.table().id().quoted()
                + (forced ? " FORCE INDEX (PRIMARY)" : "")
                + (conditions.isEmpty()
                        ? ""
                        : " WHERE (" + String.join(") AND (", conditions) + ")")
                + key.orderBy()
                + (limit == Long.MAX_VALUE ? "" : " LIMIT " + limit)
                + (skip == 0 ? "" : " OFFSET " + skip);
    }

    /** Whether a bound has a date that no calendar has, such as 0000-00-00 or 30 February. */
    boolean hasInvalidDateBound() {
        return (after != null && selection.key().hasInvalidDate(after))
                || (upTo != null && selection.key().hasInvalidDate(upTo));
    }
}

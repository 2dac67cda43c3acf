package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/** The key by which a table is cut into ranges. With no columns, it is read in one piece. */
@Internal
public record TableKey(List<KeyColumn> columns) {
    static final TableKey NONE = new TableKey(List.of());

    static TableKey of(TableDefinition table) {
        List<KeyColumn> columns = new ArrayList<>();
        for (int index : table.rowKey()) {
            Column column = table.columns().get(index);
            KeyColumn part = column.hidden() ? null : KeyColumn.of(column);
            if (part == null) {
                return NONE;
            }
            columns.add(part);
        }
        return new TableKey(List.copyOf(columns));
    }

    boolean isNone() {
        return columns.isEmpty();
    }

    static BinlogException changed(TableId table) {
        return new BinlogException(
                "The key of "
                        + table
                        + " was altered during its snapshot, so the ranges that were read no longer fit the rest. Start again without state, once the ALTER has finished.");
    }

    /** Writes the SQL that compares one column of the key with a value. */
    @FunctionalInterface
    interface ColumnComparison {
        String sql(KeyColumn column, String operator, String value);
    }

    /** The conditions for the keys after one and up to another, where null is no limit. */
    List<String> between(@Nullable RowKey after, @Nullable RowKey upTo, ColumnComparison compare) {
        List<String> conditions = new ArrayList<>();
        if (after != null) {
            conditions.add(comparison(after, ">", ">", compare));
        }
        if (upTo != null) {
            conditions.add(comparison(upTo, "<", "<=", compare));
        }
        return conditions;
    }

    /**
     * Compares column by column, because a comparison of row constructors does not always use the
     * index.
     */
    private String comparison(
            RowKey key, String operator, String lastOperator, ColumnComparison compare) {
        List<String> alternatives = new ArrayList<>();
        String equalSoFar = "";
        for (int i = 0; i < columns.size(); i++) {
            KeyColumn column = columns.get(i);
            String value = key.parts().get(i);
            boolean last = i == columns.size() - 1;
            alternatives.add(
                    equalSoFar + compare.sql(column, last ? lastOperator : operator, value));
            equalSoFar += compare.sql(column, "=", value) + " AND ";
        }
        return String.join(" OR ", alternatives);
    }

    /** The condition for exactly these keys. */
    String among(List<RowKey> keys, ColumnComparison compare) {
        return keys.stream()
                .map(
                        key ->
                                IntStream.range(0, columns.size())
                                        .mapToObj(
                                                i ->
                                                        compare.sql(
                                                                columns.get(i),
                                                                "=",
                                                                key.parts().get(i)))
                                        .collect(Collectors.joining(" AND ")))
                .collect(Collectors.joining(" OR "));
    }

    boolean hasInvalidDate(RowKey key) {
        return IntStream.range(0, columns.size())
                .anyMatch(i -> columns.get(i).isInvalidDate(key.parts().get(i)));
    }

    String orderBy() {
        return isNone()
                ? ""
                : columns.stream()
                        .map(column -> Sql.identifier(column.name()))
                        .collect(Collectors.joining(", ", " ORDER BY ", ""));
    }

    void writeTo(ByteBuilder out) {
        out.list(
                columns,
                (column, to) ->
                        to.lenencString(column.name())
                                .lenencString(column.order().name())
                                .lenencString(column.detail()));
    }

    static TableKey readFrom(ByteCursor in) {
        return new TableKey(
                in.list(
                        from ->
                                new KeyColumn(
                                        from.lenencString(),
                                        KeyColumn.Order.valueOf(from.lenencString()),
                                        from.lenencString())));
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.row.ResultRow;
import io.github.flinkbinlog.value.row.TextRowConverter;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns that a snapshot selects from a table, and the flyweight that reads their rows. */
final class SelectedColumns {
    private final TableDefinition table;
    private final TableKey key;
    private final int[] columns;
    private final boolean readsGeneratedColumn;

    /** Selects the key's columns, and the others that are read. */
    SelectedColumns(TableDefinition table, TableKey key, Predicate<String> isRead) {
        this.table = table;
        this.key = key;
        Set<Integer> keyColumns =
                key.columns().stream()
                        .map(column -> table.indexOf(column.name()))
                        .collect(Collectors.toSet());
        columns =
                IntStream.range(0, table.columns().size())
                        .filter(i -> !table.columns().get(i).hidden())
                        .filter(
                                i ->
                                        keyColumns.contains(i)
                                                || isRead.test(table.columns().get(i).name()))
                        .toArray();
        readsGeneratedColumn =
                selected().anyMatch(column -> column.fill() == Column.Fill.EXPRESSION);
    }

    TableDefinition table() {
        return table;
    }

    TableKey key() {
        return key;
    }

    /** If true, {@link SnapshotSession} runs the query under the server's default settings. */
    boolean readsGeneratedColumn() {
        return readsGeneratedColumn;
    }

    boolean hasCharKey() {
        return key.columns().stream().anyMatch(column -> kindOf(column) == Kind.CHAR);
    }

    /**
     * @param asText whether the rows will arrive in the text protocol
     */
    String selectList(boolean asText) {
        return columns.length == 0
                ? "1"
                : selected()
                        .map(column -> expression(column, asText))
                        .collect(Collectors.joining(", "));
    }

    private String expression(Column column, boolean asText) {
        String name = Sql.identifier(column.name());
        if (readsGeneratedColumn && column.type().kind() == Kind.TIMESTAMP) {
            return TimestampSql.inUtc(name);
        } else if (readsGeneratedColumn && column.type().kind() == Kind.CHAR) {
            // The server's sql_mode may have PAD_CHAR_TO_FULL_LENGTH.
            return "RTRIM(" + name + ")";
        }
        return asText
                ? TextRowConverter.selectExpression(name, column.type())
                : ResultRow.selectExpression(name, column.type());
    }

    /** SQL that compares a column of the key with a value. */
    String comparison(KeyColumn column, String operator, String value) {
        return readsGeneratedColumn && kindOf(column) == Kind.TIMESTAMP
                ? TimestampSql.comparison(Sql.identifier(column.name()), operator, value)
                : column.operand() + " " + operator + " " + column.literal(value);
    }

    ResultRow newRow() {
        return new ResultRow(table.columns().stream().map(Column::type).toList(), columns);
    }

    TextRowConverter newTextRows() {
        return new TextRowConverter(selected().map(Column::type).toList());
    }

    private Stream<Column> selected() {
        return Arrays.stream(columns).mapToObj(table.columns()::get);
    }

    private Kind kindOf(KeyColumn column) {
        return table.columns().get(table.indexOf(column.name())).type().kind();
    }
}

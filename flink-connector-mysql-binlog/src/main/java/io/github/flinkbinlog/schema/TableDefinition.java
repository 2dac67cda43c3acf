package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** A table's columns, in the order in which the log has them, and its keys. Immutable. */
@Internal
public final class TableDefinition {
    private final TableId id;
    private final TableStructure layout;
    private final boolean named;

    public TableDefinition(TableId id, TableStructure layout, boolean named) {
        this.id = id;
        this.layout = layout;
        this.named = named;
    }

    /** Makes a definition whose keys are given as indexes into the columns. */
    public static TableDefinition of(
            TableId id,
            List<Column> columns,
            List<Integer> primaryKey,
            List<List<Integer>> uniqueKeys) {
        List<Index> indexes = new ArrayList<>();
        if (!primaryKey.isEmpty()) {
            indexes.add(Index.on(Index.Kind.PRIMARY, names(columns, primaryKey)));
        }
        uniqueKeys.forEach(key -> indexes.add(Index.on(Index.Kind.UNIQUE, names(columns, key))));
        return new TableDefinition(
                id, TableStructure.empty(null).withColumns(columns).withIndexes(indexes), true);
    }

    private static List<String> names(List<Column> columns, List<Integer> key) {
        return key.stream().map(column -> columns.get(column).name()).toList();
    }

    public TableId id() {
        return id;
    }

    public List<Column> columns() {
        return layout.columns();
    }

    /** Returns the index of a column, ignoring case, or -1. */
    public int indexOf(String name) {
        return layout.indexOf(name);
    }

    /** Returns false if the columns' names are not known, and so are @1, @2 and so on. */
    public boolean named() {
        return named;
    }

    /** Returns the primary key's columns, or none. */
    public List<Integer> primaryKey() {
        return keys(Index.Kind.PRIMARY).findFirst().map(this::positions).orElse(List.of());
    }

    /** Returns the other unique keys that are made of columns, ordered by their names. */
    public List<List<Integer>> uniqueKeys() {
        return keys(Index.Kind.UNIQUE).map(this::positions).toList();
    }

    /** Returns the primary key, else a unique key on whole NOT NULL columns, else none. */
    public List<Integer> rowKey() {
        List<Integer> primary = primaryKey();
        if (!primary.isEmpty()) {
            return primary;
        }
        return keys(Index.Kind.UNIQUE)
                .filter(key -> !key.hash() && key.parts().stream().allMatch(p -> p.prefix() == 0))
                .map(this::positions)
                .filter(key -> key.stream().map(columns()::get).allMatch(TableDefinition::isPlain))
                .findFirst()
                .orElse(List.of());
    }

    private static boolean isPlain(Column column) {
        return !column.nullable() && column.fill() != Column.Fill.EXPRESSION;
    }

    /**
     * Returns the column that ends a row's life in a system-versioned table, or -1. A logged row is
     * one that SELECT shows only while this column has its greatest value.
     */
    public int rowEnd() {
        return columns().stream().map(Column::fill).toList().indexOf(Column.Fill.ROW_END);
    }

    /**
     * Returns whether rows decode to the same names and values under both definitions, whatever
     * their keys.
     */
    public boolean readsAlike(@Nullable TableDefinition other) {
        return other != null && decoding().equals(other.decoding());
    }

    private List<Column> decoding() {
        return columns().stream()
                .filter(column -> column.fill() != Column.Fill.INDEX)
                .map(column -> new Column(column.key(), column.type(), true, column.hidden()))
                .toList();
    }

    public TableStructure layout() {
        return layout;
    }

    private Stream<Index> keys(Index.Kind kind) {
        return layout.indexes().stream().filter(key -> key.kind() == kind && key.isOnColumns());
    }

    private List<Integer> positions(Index key) {
        return key.columns().stream().map(this::indexOf).toList();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TableDefinition that
                && id.equals(that.id)
                && named == that.named
                && layout.equals(that.layout);
    }

    @Override
    public int hashCode() {
        return Objects.hash(id, layout);
    }

    @Override
    public String toString() {
        return columns().stream()
                .map(c -> c.name() + " " + c.type() + (c.nullable() ? "" : " NOT NULL"))
                .collect(Collectors.joining(", ", id + " (", ")"));
    }
}

package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.flink.cdc.common.schema.Schema;

/**
 * A table as the pipeline knows it. Events cannot move a column or change a key, so this may differ
 * from what the table's present definition would give. Immutable.
 *
 * @param columns in the order of the fields in the records
 * @param key the names of the key's columns, or none
 * @param formerNames the names that columns have lost, and that a lenient sink still has
 * @param dropped whether the last event dropped the table
 * @param alterations how many statements have dropped the table, or have done more than add columns
 */
@Internal
public record AnnouncedTable(
        List<AnnouncedColumn> columns,
        List<String> key,
        String comment,
        int nextColumnId,
        List<String> formerNames,
        boolean dropped,
        int alterations) {
    static AnnouncedTable of(List<AnnouncedColumn> columns, List<String> key, String comment) {
        return new AnnouncedTable(
                List.copyOf(columns), key, comment, columns.size(), List.of(), false, 0);
    }

    public Schema toSchema() {
        return Schema.newBuilder()
                .setColumns(
                        columns.stream()
                                .map(AnnouncedColumn::toColumn)
                                .collect(Collectors.toList()))
                .primaryKey(key)
                .comment(comment.isEmpty() ? null : comment)
                .build();
    }

    public List<AnnouncedColumn> keyColumns() {
        return columns.stream().filter(column -> key.contains(column.name())).toList();
    }

    public Optional<AnnouncedColumn> withId(int id) {
        return find(column -> column.id() == id);
    }

    /** Returns the column that the server's column of this lower-case name fills. */
    public Optional<AnnouncedColumn> filledBy(String source) {
        return find(column -> column.source().equals(source));
    }

    Optional<AnnouncedColumn> named(String name) {
        return find(column -> column.name().equalsIgnoreCase(name));
    }

    private Optional<AnnouncedColumn> find(Predicate<AnnouncedColumn> test) {
        return columns.stream().filter(test).findFirst();
    }

    /** Returns whether a lenient sink still has a column of this name that the table has lost. */
    public boolean hadName(String name) {
        return formerNames.stream().anyMatch(name::equalsIgnoreCase);
    }

    /** Returns whether a name belongs to another column in a later version of this table. */
    public boolean givesNameAway(AnnouncedTable later) {
        return later.columns.stream()
                .anyMatch(
                        column ->
                                named(column.name())
                                        .filter(own -> own.id() != column.id())
                                        .isPresent());
    }

    public AnnouncedTable without(List<AnnouncedColumn> leftOut) {
        return new AnnouncedTable(
                columns.stream().filter(column -> !leftOut.contains(column)).toList(),
                key,
                comment,
                nextColumnId,
                formerNames,
                dropped,
                alterations);
    }

    /** Returns whether the other table has each of these columns with the same type. */
    public boolean isPartOf(AnnouncedTable other) {
        return columns.stream()
                .allMatch(
                        column ->
                                other.filledBy(column.source())
                                        .filter(same -> same.type().equals(column.type()))
                                        .isPresent());
    }

    public AnnouncedTable withDropped(boolean isDropped) {
        return new AnnouncedTable(
                columns, key, comment, nextColumnId, formerNames, isDropped, alterations);
    }

    public AnnouncedTable withAlterations(int count) {
        return new AnnouncedTable(columns, key, comment, nextColumnId, formerNames, dropped, count);
    }

    public boolean hasRenamedColumnIn(AnnouncedTable later) {
        return columns.stream()
                .anyMatch(
                        column ->
                                later.withId(column.id())
                                        .filter(same -> !same.name().equals(column.name()))
                                        .isPresent());
    }

    /**
     * Returns this table as rows with an earlier definition fill it: the key, and what still fits.
     */
    public AnnouncedTable filledFrom(AnnouncedTable earlier) {
        List<AnnouncedColumn> filled = new ArrayList<>();
        for (AnnouncedColumn column : columns) {
            FieldType type = column.type();
            String source =
                    earlier.filledBy(column.source())
                            .or(() -> earlier.named(column.name()))
                            .filter(same -> key.contains(column.name()) || same.type().equals(type))
                            .map(AnnouncedColumn::source)
                            .orElse("");
            filled.add(column.withSource(source, type.asNullable()));
        }
        return new AnnouncedTable(
                filled, key, comment, nextColumnId, formerNames, dropped, alterations);
    }

    void writeTo(ByteBuilder out) {
        out.list(columns, AnnouncedColumn::writeTo)
                .list(key, (name, to) -> to.lenencString(name))
                .lenencString(comment)
                .i32(nextColumnId)
                .list(formerNames, (name, to) -> to.lenencString(name))
                .bool(dropped)
                .i32(alterations);
    }

    static AnnouncedTable readFrom(ByteCursor in) {
        return new AnnouncedTable(
                in.list(AnnouncedColumn::readFrom),
                in.list(ByteCursor::lenencString),
                in.lenencString(),
                in.i32(),
                in.list(ByteCursor::lenencString),
                in.bool(),
                in.i32());
    }
}

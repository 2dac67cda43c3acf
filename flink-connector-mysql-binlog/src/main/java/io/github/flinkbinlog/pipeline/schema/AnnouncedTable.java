package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.flink.cdc.common.event.AddColumnEvent;
import org.apache.flink.cdc.common.event.DropColumnEvent;
import org.apache.flink.cdc.common.event.RenameColumnEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.schema.Schema;

/**
 * A table as the pipeline knows it. Events cannot move a column or change a key, so this may differ
 * from what the table's present definition would give. Immutable.
 *
 * @param columns in the order of the fields in the records
 * @param key the names of the key's columns, or none
 * @param dropped whether the last event dropped the table
 * @param alterations how many statements have dropped the table, or have done more than add columns
 * @param formerNames each name that an event has dropped or renamed, in the order of those events
 */
@Internal
public record AnnouncedTable(
        List<AnnouncedColumn> columns,
        List<String> key,
        String comment,
        int nextColumnId,
        boolean dropped,
        int alterations,
        List<String> formerNames) {
    static AnnouncedTable of(List<AnnouncedColumn> columns, List<String> key, String comment) {
        return new AnnouncedTable(
                List.copyOf(columns), key, comment, columns.size(), false, 0, List.of());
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

    public boolean isKey(AnnouncedColumn column) {
        return key.contains(column.name());
    }

    public List<AnnouncedColumn> keyColumns() {
        return columns.stream().filter(this::isKey).toList();
    }

    public List<AnnouncedColumn> filledColumns() {
        return columns.stream().filter(AnnouncedColumn::isFilled).toList();
    }

    public Optional<AnnouncedColumn> withId(int id) {
        return find(column -> column.id() == id);
    }

    /** Returns the column that the server's column of this lower-case name fills. */
    public Optional<AnnouncedColumn> filledBy(String source) {
        return find(column -> column.isFilled() && column.source().equals(source));
    }

    Optional<AnnouncedColumn> named(String name) {
        return find(column -> column.name().equalsIgnoreCase(name));
    }

    /**
     * Returns the name under which a server's column that is not in the key is announced. A renamed
     * key column still has its old name here, which the server may give to another.
     */
    String freeName(String name) {
        return named(name).filter(this::isKey).isPresent() ? name + "_" : name;
    }

    private Optional<AnnouncedColumn> find(Predicate<AnnouncedColumn> test) {
        return columns.stream().filter(test).findFirst();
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

    AnnouncedTable withColumns(List<AnnouncedColumn> others) {
        return new AnnouncedTable(
                List.copyOf(others), key, comment, nextColumnId, dropped, alterations, formerNames);
    }

    /** Returns whether the other table has each filled column, with the same values. */
    public boolean isPartOf(AnnouncedTable other) {
        return filledColumns().stream()
                .allMatch(
                        column ->
                                other.filledBy(column.source())
                                        .filter(
                                                same ->
                                                        same.type().equals(column.type())
                                                                || same.type()
                                                                        .asNullable()
                                                                        .equals(column.type()))
                                        .isPresent());
    }

    public AnnouncedTable afterDrop() {
        return new AnnouncedTable(
                columns, key, comment, nextColumnId, true, alterations + 1, formerNames);
    }

    /** Returns this table with a note of the events by which one statement led to it. */
    public AnnouncedTable reachedBy(List<SchemaChangeEvent> events) {
        if (events.stream().allMatch(AddColumnEvent.class::isInstance)) {
            return this;
        }
        List<String> names = new ArrayList<>(formerNames);
        for (SchemaChangeEvent event : events) {
            if (event instanceof DropColumnEvent drop) {
                names.addAll(drop.getDroppedColumnNames());
            } else if (event instanceof RenameColumnEvent rename) {
                names.addAll(rename.getNameMapping().keySet());
            }
        }
        return new AnnouncedTable(
                columns, key, comment, nextColumnId, dropped, alterations + 1, List.copyOf(names));
    }

    void writeTo(ByteBuilder out) {
        out.list(columns, AnnouncedColumn::writeTo)
                .list(key, (name, to) -> to.lenencString(name))
                .lenencString(comment)
                .i32(nextColumnId)
                .bool(dropped)
                .i32(alterations)
                .list(formerNames, (name, to) -> to.lenencString(name));
    }

    static AnnouncedTable readFrom(ByteCursor in) {
        return new AnnouncedTable(
                in.list(AnnouncedColumn::readFrom),
                in.list(ByteCursor::lenencString),
                in.lenencString(),
                in.i32(),
                in.bool(),
                in.i32(),
                in.list(ByteCursor::lenencString));
    }
}

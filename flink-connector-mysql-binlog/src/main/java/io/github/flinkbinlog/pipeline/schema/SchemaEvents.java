package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.flink.cdc.common.event.AddColumnEvent;
import org.apache.flink.cdc.common.event.AlterColumnTypeEvent;
import org.apache.flink.cdc.common.event.DropColumnEvent;
import org.apache.flink.cdc.common.event.RenameColumnEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.schema.Column;

/**
 * Lists the events that turn one announced table into another, one for each column. After each
 * event the table is one that a sink can have: its names are distinct, and it has a column.
 *
 * <p>The events hold mutable collections, because Flink CDC's runtime may add to them.
 */
@Internal
public final class SchemaEvents {
    private final TableId table;
    private final AnnouncedTable to;
    private final List<SchemaChangeEvent> events = new ArrayList<>();

    /** The columns after the events so far. */
    private final List<AnnouncedColumn> columns;

    private SchemaEvents(TableId table, AnnouncedTable from, AnnouncedTable to) {
        this.table = table;
        this.to = to;
        columns = new ArrayList<>(from.columns());
    }

    public static List<SchemaChangeEvent> between(
            TableId table, AnnouncedTable from, AnnouncedTable to) {
        SchemaEvents difference = new SchemaEvents(table, from, to);
        difference.drop(column -> difference.columns.size() > 1);
        difference.renameAndAdd();
        difference.drop(column -> true);
        difference.retype();
        return difference.events;
    }

    static AlterColumnTypeEvent retypeOf(TableId table, AnnouncedColumn column) {
        return new AlterColumnTypeEvent(
                table, new HashMap<>(Map.of(column.name(), column.type().toDataType())));
    }

    static DropColumnEvent dropOf(TableId table, String column) {
        return new DropColumnEvent(table, new ArrayList<>(List.of(column)));
    }

    private void drop(Predicate<AnnouncedColumn> isDue) {
        for (AnnouncedColumn column : List.copyOf(columns)) {
            if (to.withId(column.id()).isEmpty() && isDue.test(column)) {
                columns.remove(column);
                events.add(dropOf(table, column.name()));
            }
        }
    }

    private void renameAndAdd() {
        to.columns().forEach(this::takeName);
        for (int i = 0; i < to.columns().size(); i++) {
            AnnouncedColumn column = to.columns().get(i);
            if (indexOf(column) < 0) {
                vacate(column);
                add(column, i == 0 ? 0 : indexOf(to.columns().get(i - 1)) + 1);
            }
        }
    }

    private void takeName(AnnouncedColumn target) {
        int index = indexOf(target);
        if (index >= 0 && !columns.get(index).name().equals(target.name())) {
            vacate(target);
            rename(index, target.name());
        }
    }

    /** Renames the column that still has the name which another one needs. */
    private void vacate(AnnouncedColumn target) {
        for (int i = 0; i < columns.size(); i++) {
            AnnouncedColumn holder = columns.get(i);
            if (holder.id() != target.id() && holder.name().equalsIgnoreCase(target.name())) {
                rename(
                        i,
                        to.withId(holder.id())
                                .map(AnnouncedColumn::name)
                                .filter(this::isFree)
                                .orElse("_renamed_" + holder.id()));
            }
        }
    }

    private boolean isFree(String name) {
        return columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(name));
    }

    private void rename(int index, String name) {
        AnnouncedColumn column = columns.set(index, columns.get(index).withName(name));
        events.add(new RenameColumnEvent(table, new HashMap<>(Map.of(column.name(), name))));
    }

    private void add(AnnouncedColumn column, int index) {
        Column added = column.toColumn();
        AddColumnEvent.ColumnWithPosition placed =
                index == columns.size()
                        ? AddColumnEvent.last(added)
                        : index == 0
                                ? AddColumnEvent.first(added)
                                : AddColumnEvent.after(added, columns.get(index - 1).name());
        columns.add(index, column);
        events.add(new AddColumnEvent(table, new ArrayList<>(List.of(placed))));
    }

    private void retype() {
        for (AnnouncedColumn column : to.columns()) {
            if (!columns.get(indexOf(column)).type().equals(column.type())) {
                events.add(retypeOf(table, column));
            }
        }
    }

    private int indexOf(AnnouncedColumn column) {
        return columns.stream().map(AnnouncedColumn::id).toList().indexOf(column.id());
    }
}

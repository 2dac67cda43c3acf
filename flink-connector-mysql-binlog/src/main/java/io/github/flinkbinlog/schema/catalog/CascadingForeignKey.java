package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.TableId;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A foreign key that deletes or updates its table's rows inside the engine, where the binlog does
 * not see it.
 *
 * @param onDelete what happens to a row of the table when its parent row is deleted
 * @param onUpdate what happens to it when the referenced columns of its parent row change
 */
@Internal
public record CascadingForeignKey(
        TableId table,
        String name,
        List<String> columns,
        TableId parent,
        List<String> parentColumns,
        Action onDelete,
        Action onUpdate) {

    /** A key's rule for one kind of change to the parent. Stored by name. */
    public enum Action {
        NONE,
        CASCADE,
        SET_NULL
    }

    /** The key's columns and what they refer to, as SQL. */
    public String reference() {
        return list(columns) + " REFERENCES " + parent.quoted() + " " + list(parentColumns);
    }

    private static String list(List<String> names) {
        return names.stream().map(Sql::identifier).collect(Collectors.joining(", ", "(", ")"));
    }

    public String warning() {
        return ("The foreign key %s of %s changes rows by CASCADE or SET NULL, which the server does"
                        + " not log, so the connector misses those changes. Set 'scan.unlogged-changes' = 'repair'. Or make the key RESTRICT,"
                        + " and change the rows with statements of their own.")
                .formatted(name, table);
    }

    public void writeTo(ByteBuilder out) {
        table.writeTo(out);
        out.lenencString(name).list(columns, (column, to) -> to.lenencString(column));
        parent.writeTo(out);
        out.list(parentColumns, (column, to) -> to.lenencString(column))
                .lenencString(onDelete.name())
                .lenencString(onUpdate.name());
    }

    public static CascadingForeignKey readFrom(ByteCursor in) {
        return new CascadingForeignKey(
                TableId.readFrom(in),
                in.lenencString(),
                in.list(ByteCursor::lenencString),
                TableId.readFrom(in),
                in.list(ByteCursor::lenencString),
                Action.valueOf(in.lenencString()),
                Action.valueOf(in.lenencString()));
    }
}

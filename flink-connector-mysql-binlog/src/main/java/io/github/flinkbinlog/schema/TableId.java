package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.Sql;
import java.io.Serializable;
import java.util.Locale;
import javax.annotation.Nullable;

/** A table's database and name. */
@Internal
public record TableId(String database, String table) implements Comparable<TableId>, Serializable {

    /** Returns the name as SQL. */
    public String quoted() {
        return Sql.identifier(database) + "." + Sql.identifier(table);
    }

    public TableId lowerCase() {
        return new TableId(database.toLowerCase(Locale.ROOT), table.toLowerCase(Locale.ROOT));
    }

    public void writeTo(ByteBuilder out) {
        out.lenencString(database).lenencString(table);
    }

    public static TableId readFrom(ByteCursor in) {
        return new TableId(in.lenencString(), in.lenencString());
    }

    // The methods that Java generates for a record are slow to link, and these run for each
    // transaction.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TableId id
                && table.equals(id.table)
                && database.equals(id.database);
    }

    @Override
    public int hashCode() {
        return 31 * database.hashCode() + table.hashCode();
    }

    @Override
    public int compareTo(TableId other) {
        int order = database.compareTo(other.database);
        return order != 0 ? order : table.compareTo(other.table);
    }

    @Override
    public String toString() {
        return database + "." + table;
    }
}

package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.TokenCursor;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Asks a server for the foreign keys whose changes it does not log. MariaDB shows a key's rules to
 * a user with only SELECT nowhere but in SHOW CREATE TABLE.
 */
@Internal
public final class ForeignKeyReader {
    private final Connection connection;
    private final WarningListener warnings;
    private final boolean cascadesAreLogged;

    /**
     * @param warnings is told of a table whose keys cannot be read
     */
    public ForeignKeyReader(Connection connection, WarningListener warnings) throws IOException {
        this.connection = connection;
        this.warnings = warnings;
        cascadesAreLogged =
                connection.query("SHOW GLOBAL VARIABLES LIKE 'innodb_native_foreign_keys'").stream()
                        .anyMatch(row -> row.text(1).equals("OFF"));
    }

    /** The keys of the captured tables. */
    public List<CascadingForeignKey> of(TableFilter filter) throws IOException {
        Set<TableId> children = new TreeSet<>();
        connection
                .query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.KEY_COLUMN_USAGE"
                                + " WHERE REFERENCED_TABLE_NAME IS NOT NULL AND "
                                + new ServerCatalog(connection).inDatabasesOf(filter))
                .forEach(row -> children.add(new TableId(row.text(0), row.text(1))));
        children.removeIf(table -> !filter.matches(table));
        List<CascadingForeignKey> keys = new ArrayList<>();
        for (TableId table : children) {
            keys.addAll(of(table));
        }
        return keys;
    }

    /** The keys of one table, or none if it is gone. */
    public List<CascadingForeignKey> of(TableId table) throws IOException {
        if (cascadesAreLogged) {
            return List.of();
        }
        try {
            String sql = connection.query("SHOW CREATE TABLE " + table.quoted()).get(0).text(1);
            SqlDialect dialect = SqlDialect.ofCatalog(connection.version().isMariaDb());
            return read(new TokenCursor(sql, dialect, table.database()), table);
        } catch (ServerException | UnreadableStatementException e) {
            if (!(e instanceof ServerException refusal && refusal.isMissingTable())) {
                warnings.warn(
                        "The foreign keys of "
                                + table
                                + " cannot be read, so cascades through them are missed. Run GRANT SELECT ON "
                                + table.quoted()
                                + " TO the user. The cause: "
                                + e.getMessage());
            }
            return List.of();
        }
    }

    private static List<CascadingForeignKey> read(TokenCursor in, TableId table) {
        List<CascadingForeignKey> keys = new ArrayList<>();
        in.skipTo("(");
        in.expect("(");
        do {
            String name = in.accept("CONSTRAINT") ? in.name() : "";
            if (in.accept("FOREIGN", "KEY")) {
                List<String> columns = columns(in);
                in.expect("REFERENCES");
                TableId parent = in.table();
                List<String> parentColumns = columns(in);
                CascadingForeignKey.Action onDelete = action(in, "DELETE");
                CascadingForeignKey.Action onUpdate = action(in, "UPDATE");
                if (onDelete != CascadingForeignKey.Action.NONE
                        || onUpdate != CascadingForeignKey.Action.NONE) {
                    keys.add(
                            new CascadingForeignKey(
                                    table,
                                    name,
                                    columns,
                                    parent,
                                    parentColumns,
                                    onDelete,
                                    onUpdate));
                }
            }
            in.skipItem();
        } while (in.accept(","));
        return keys;
    }

    /** The server prints ON DELETE before ON UPDATE. */
    private static CascadingForeignKey.Action action(TokenCursor in, String change) {
        in.skipTo("ON", ",", ")");
        if (!in.accept("ON", change)) {
            return CascadingForeignKey.Action.NONE;
        } else if (in.accept("CASCADE")) {
            return CascadingForeignKey.Action.CASCADE;
        }
        // Where SET DEFAULT works at all, it changes the same columns as SET NULL.
        return in.accept("SET")
                ? CascadingForeignKey.Action.SET_NULL
                : CascadingForeignKey.Action.NONE;
    }

    private static List<String> columns(TokenCursor in) {
        List<String> columns = new ArrayList<>();
        in.expect("(");
        do {
            columns.add(in.name());
        } while (in.accept(","));
        in.expect(")");
        return columns;
    }
}

package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.TokenCursor;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;

/**
 * A foreign key that deletes or updates its table's rows inside the engine, where the binlog does
 * not see it.
 *
 * @param reference the key's columns and what they refer to, as SQL
 */
@Internal
public record CascadingForeignKey(TableId table, String name, String reference) {

    public String warning() {
        return ("The foreign key %s of %s changes rows by CASCADE or SET NULL, which the server does"
                        + " not log, so the connector misses those changes. Make the key RESTRICT,"
                        + " and change the rows with statements of their own.")
                .formatted(name, table);
    }

    /**
     * Parses SHOW CREATE TABLE, the only place where MariaDB shows a foreign key's rules to a user
     * who has just SELECT.
     */
    static List<CascadingForeignKey> find(
            Connection connection, String databases, TableFilter filter) throws IOException {
        if (connection.query("SHOW GLOBAL VARIABLES LIKE 'innodb_native_foreign_keys'").stream()
                .anyMatch(row -> row.text(1).equals("OFF"))) {
            return List.of();
        }
        Set<TableId> children = new TreeSet<>();
        connection
                .query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.KEY_COLUMN_USAGE"
                                + " WHERE REFERENCED_TABLE_NAME IS NOT NULL AND "
                                + databases)
                .forEach(row -> children.add(new TableId(row.text(0), row.text(1))));
        children.removeIf(table -> !filter.matches(table));
        List<CascadingForeignKey> cascades = new ArrayList<>();
        for (TableId table : children) {
            try {
                String sql = connection.query("SHOW CREATE TABLE " + table.quoted()).get(0).text(1);
                SqlDialect dialect = SqlDialect.ofCatalog(connection.version().isMariaDb());
                read(new TokenCursor(sql, dialect, table.database()), table, cascades);
            } catch (ServerException | UnreadableStatementException droppedOrOdd) {
                // The result only feeds a warning. Whatever reads the table reports its own errors.
            }
        }
        return cascades;
    }

    private static void read(TokenCursor in, TableId table, List<CascadingForeignKey> out) {
        in.skipTo("(");
        in.expect("(");
        do {
            String name = in.accept("CONSTRAINT") ? in.name() : "";
            if (in.accept("FOREIGN", "KEY")) {
                String columns = columns(in);
                in.expect("REFERENCES");
                String reference =
                        columns + " REFERENCES " + in.table().quoted() + " " + columns(in);
                in.skipTo("CASCADE", "NULL", ",", ")");
                if (!in.atItemEnd()) {
                    out.add(new CascadingForeignKey(table, name, reference));
                }
            }
            in.skipItem();
        } while (in.accept(","));
    }

    private static String columns(TokenCursor in) {
        StringJoiner columns = new StringJoiner(", ", "(", ")");
        in.expect("(");
        do {
            columns.add(Sql.identifier(in.name()));
        } while (in.accept(","));
        in.expect(")");
        return columns.toString();
    }
}

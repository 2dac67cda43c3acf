package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Finds out what the user may SELECT. The binlog has every table, but information_schema leaves out
 * the tables and columns that the user has no grant on, and gives no sign that it does.
 */
@Internal
public final class SelectGrants {
    /** The errors for a denied database, table and column. */
    private static final Set<Integer> DENIED = Set.of(1044, 1142, 1143);

    /** The errors for an unknown database and table. */
    private static final Set<Integer> ABSENT = Set.of(1049, 1146);

    /** SHOW GRANTS lists SELECT before any other privilege. */
    private static final Pattern GLOBAL_SELECT =
            Pattern.compile("GRANT (SELECT|ALL PRIVILEGES)[A-Z_, ]* ON \\*\\.\\* TO ");

    /** A pattern that stands for one name: a plain word, or a name between \\Q and \\E. */
    private static final Pattern ONE_NAME =
            Pattern.compile("(\\(\\?-i\\))?(\\w+|\\\\Q((?!\\\\E).)*\\\\E)");

    /** The server checks grants before it looks for a table, so this one need not exist. */
    private static final String ANY_TABLE = "mysql_binlog_grant_probe";

    private final Connection connection;
    private @Nullable Boolean global;

    public SelectGrants(Connection connection) {
        this.connection = connection;
    }

    /** Whether an error says that the user lacks a grant on a database, table or column. */
    public static boolean isDenial(ServerException error) {
        return DENIED.contains(error.code());
    }

    /** Throws unless the user may read all columns of each matching table that it can see. */
    public void requireTables(TableFilter filter) throws IOException {
        if (isGlobal()) {
            return;
        }
        for (TableId table : new ServerCatalog(connection).matching(filter)) {
            requireTable(table);
        }
    }

    /** Throws if the user may not read all of the table's columns. */
    public void requireTable(TableId table) throws IOException {
        if (isDenied(table)) {
            throw denied(table);
        }
    }

    /** Whether the server refuses to SELECT some or all columns of a table, existing or not. */
    public boolean isDenied(TableId table) throws IOException {
        if (isGlobal()) {
            return false;
        }
        try {
            connection.query(probe(table));
            return false;
        } catch (ServerException e) {
            return isDenial(e);
        }
    }

    /**
     * Whether the server says that there is no such table, which it tells only a session that could
     * read it. SHOW GRANTS is no guide here, as a new global grant does not reach an open session.
     */
    public boolean isKnownAbsent(TableId table) throws IOException {
        try {
            connection.query(probe(table));
            return false;
        } catch (ServerException e) {
            return ABSENT.contains(e.code());
        }
    }

    private static String probe(TableId table) {
        return "SELECT * FROM " + table.quoted() + " LIMIT 0";
    }

    /** The error for a table that {@link #isDenied}. */
    public BinlogException denied(TableId table) throws IOException {
        return new BinlogException(
                Message.of(
                        "The user may not SELECT all columns of ",
                        table,
                        ". The connector needs the whole definition, also of the columns that a job does not read. Run ",
                        grantOn(table),
                        ", or leave the table out with ",
                        Term.EXCLUDED_TABLES,
                        "."));
    }

    /** The statement that lets the user read a table. */
    public String grantOn(TableId table) throws IOException {
        return "GRANT SELECT ON " + table.quoted() + " TO " + account();
    }

    /** Returns a warning if the patterns may match tables that the user cannot see, else null. */
    public @Nullable String hiddenTablesWarning(TableFilter filter) throws IOException {
        if (isGlobal()) {
            return null;
        }
        String scope = ONE_NAME.matcher(filter.databases()).matches() ? null : "*";
        if (scope == null && !ONE_NAME.matcher(filter.tables()).matches()) {
            for (String database : new ServerCatalog(connection).databases()) {
                if (filter.matchesDatabase(database) && !coversDatabase(database)) {
                    scope = Sql.identifier(database);
                }
            }
        }
        return scope == null
                ? null
                : ("The user has no SELECT on %1$s.*, so %2$s may match tables that it cannot see."
                                + " Such a table gets no snapshot, and stops the job at its first change."
                                + " If there are any, run GRANT SELECT ON %1$s.* TO %3$s.")
                        .formatted(scope, filter, account());
    }

    /** Whether the user may read every table of the database, and so sees them all. */
    boolean coversDatabase(String database) throws IOException {
        return !isDenied(new TableId(database, ANY_TABLE));
    }

    /**
     * Whether SHOW GRANTS proves SELECT on everything, which saves a query for each table. A REVOKE
     * in it is one of MySQL's partial revokes.
     */
    public boolean isGlobal() throws IOException {
        if (global == null) {
            List<String> grants = shownGrants();
            global =
                    grants.stream().anyMatch(grant -> GLOBAL_SELECT.matcher(grant).lookingAt())
                            && grants.stream().noneMatch(grant -> grant.startsWith("REVOKE"));
        }
        return global;
    }

    private List<String> shownGrants() throws IOException {
        try {
            return connection.query("SHOW GRANTS").stream().map(row -> row.text(0)).toList();
        } catch (ServerException refusedUnderSkipGrantTables) {
            return List.of();
        }
    }

    private String account() throws IOException {
        return Sql.account(connection.query("SELECT CURRENT_USER()").get(0).text(0));
    }
}

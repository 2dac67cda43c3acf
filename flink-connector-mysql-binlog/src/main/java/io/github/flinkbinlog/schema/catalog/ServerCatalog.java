package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableNames;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.VirtualColumn;
import io.github.flinkbinlog.schema.history.MutableSchemaState;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Asks a server about its tables. It needs only the SELECT privilege, and works under any {@code
 * sql_mode}, with results in UTF-8 or in binary.
 */
@Internal
public final class ServerCatalog {
    private static final int TABLES_PER_QUERY = 1000;
    private static final int MAX_QUERIES = 2;
    private static final int UNKNOWN_VARIABLE = 1193;

    private final Connection connection;
    @Nullable private Boolean foldsNames;

    public ServerCatalog(Connection connection) {
        this.connection = connection;
    }

    /** Loads the captured tables, their working copies, and the databases' defaults. */
    public SchemaState load(TableFilter filter) throws IOException {
        MutableSchemaState known =
                new MutableSchemaState(
                        filter,
                        foldsNames()
                                ? MutableSchemaState.NameCase.FOLDED
                                : MutableSchemaState.NameCase.EXACT);
        List<String> databases = new ArrayList<>();
        SelectGrants grants = new SelectGrants(connection);
        for (TextRow row :
                connection.query(
                        "SELECT SCHEMA_NAME, DEFAULT_COLLATION_NAME FROM information_schema.SCHEMATA")) {
            boolean captured = filter.matchesDatabase(row.text(0));
            // With grants on single tables, a table that is not listed may still exist.
            boolean complete = captured && grants.coversDatabase(row.text(0));
            known.databases.put(
                    known.key(row.text(0)),
                    new MutableSchemaState.Database(
                            InformationSchemaTable.collation(row.string(1)), complete));
            if (captured) {
                databases.add(row.text(0));
            }
        }
        List<InformationSchemaTable> tables =
                list(in("TABLE_SCHEMA", databases.stream())).stream()
                        .filter(
                                table ->
                                        filter.matches(table.id())
                                                || filter.isWorkingCopy(table.id()))
                        .toList();
        Map<TableStructure, TableStructure> shared = new HashMap<>();
        // Batches bound the memory, but for each one MariaDB and MySQL 5.7 open all of a database's
        // tables.
        int batch = Math.max(TABLES_PER_QUERY, tables.size() / MAX_QUERIES + 1);
        for (int from = 0; from < tables.size(); from += batch) {
            describe(tables.subList(from, Math.min(tables.size(), from + batch)))
                    .forEach((id, layout) -> known.put(id, shared.computeIfAbsent(layout, l -> l)));
        }
        return new SchemaState(known);
    }

    /** Returns a table's present definition, or null if the user sees no such table. */
    @Nullable
    public TableDefinition definition(TableId id) throws IOException {
        return describe(find(id)).entrySet().stream()
                .map(table -> new TableDefinition(table.getKey(), table.getValue(), true))
                .findFirst()
                .orElse(null);
    }

    /**
     * Returns whether a name is a view's, which can be selected from but has no rows to capture.
     */
    public boolean isView(TableId id) throws IOException {
        for (TextRow row :
                connection.query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME FROM information_schema.TABLES WHERE TABLE_TYPE = 'VIEW' AND "
                                + named(id))) {
            if (isSame(idOf(row), id)) {
                return true;
            }
        }
        return false;
    }

    /** Returns null if the user sees no such table. */
    @Nullable
    public TableStatus status(TableId id) throws IOException {
        String where = named(id);
        for (TextRow row :
                connection.query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME, ENGINE, COALESCE(TABLE_ROWS, 0), TABLE_COMMENT,"
                                + " ENGINE IN (SELECT e.ENGINE FROM information_schema.ENGINES e"
                                + " WHERE TRANSACTIONS = 'YES' AND SAVEPOINTS = 'YES')"
                                + " FROM information_schema.TABLES WHERE ENGINE IS NOT NULL AND "
                                + where)) {
            if (isSame(idOf(row), id)) {
                Map<String, String> comments = new HashMap<>();
                for (TextRow column :
                        connection.query(
                                "SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME, COLUMN_COMMENT"
                                        + " FROM information_schema.COLUMNS WHERE COLUMN_COMMENT <> '' AND "
                                        + where)) {
                    if (isSame(idOf(column), id)) {
                        comments.put(column.text(2), column.text(3));
                    }
                }
                return new TableStatus(
                        row.text(2),
                        row.longValue(5) == 1,
                        row.longValue(3),
                        row.text(4),
                        comments);
            }
        }
        return null;
    }

    /** Returns the foreign keys through which captured tables' rows change without being logged. */
    public List<CascadingForeignKey> cascades(TableFilter filter) throws IOException {
        // This is only advice, and whatever reads a table reports its own faults.
        return new ForeignKeyReader(connection, unreadable -> {}).of(filter);
    }

    public List<String> cascadeWarnings(TableFilter filter) throws IOException {
        return cascades(filter).stream().map(CascadingForeignKey::warning).toList();
    }

    /** Returns the databases that the user sees, without the server's own, in order. */
    public List<String> databases() throws IOException {
        // Under skip-show-database, SHOW DATABASES needs a privilege of its own.
        return connection.query("SELECT SCHEMA_NAME FROM information_schema.SCHEMATA").stream()
                .map(row -> row.text(0))
                .filter(new TableFilter(".*", ".*")::matchesDatabase)
                .sorted()
                .toList();
    }

    /** Returns all tables and views that the user sees, without the server's own. */
    public TableNames names() throws IOException {
        Set<TableId> tables = new HashSet<>();
        Set<TableId> views = new HashSet<>();
        for (TextRow row :
                connection.query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE FROM information_schema.TABLES WHERE "
                                + in("TABLE_SCHEMA", databases().stream()))) {
            (row.text(2).equals("VIEW") ? views : tables).add(idOf(row));
        }
        return new TableNames(tables, views);
    }

    /** Returns the tables that the user sees in a database, without views, in order. */
    public List<String> tables(String database) throws IOException {
        boolean folds = foldsNames();
        return list(in("TABLE_SCHEMA", Stream.of(database))).stream()
                .map(InformationSchemaTable::id)
                .filter(id -> folds || id.database().equals(database))
                .map(TableId::table)
                .sorted()
                .toList();
    }

    /** Returns the captured tables on which the user has a grant of any kind. */
    List<TableId> matching(TableFilter filter) throws IOException {
        return list(inDatabasesOf(filter)).stream()
                .map(InformationSchemaTable::id)
                .filter(filter::matches)
                .sorted()
                .toList();
    }

    /** Returns the virtual columns of these tables: those that each SELECT computes anew. */
    public List<VirtualColumn> virtualColumns(List<TableDefinition> tables) throws IOException {
        Map<TableId, TableDefinition> generating =
                tables.stream()
                        .filter(
                                table ->
                                        table.columns().stream()
                                                .anyMatch(c -> c.fill() == Column.Fill.EXPRESSION))
                        .collect(Collectors.toMap(TableDefinition::id, table -> table));
        List<VirtualColumn> found = new ArrayList<>();
        if (generating.isEmpty()) {
            return found;
        }
        for (TextRow row :
                connection.query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME, COLUMN_NAME FROM information_schema.COLUMNS"
                                + " WHERE EXTRA LIKE 'VIRTUAL%' AND "
                                + among(generating.keySet()))) {
            TableDefinition table = generating.get(idOf(row));
            int index = table == null ? -1 : table.indexOf(row.text(2));
            if (table != null && index >= 0) {
                found.add(new VirtualColumn(table, table.columns().get(index)));
            }
        }
        return found;
    }

    String inDatabasesOf(TableFilter filter) throws IOException {
        return in("TABLE_SCHEMA", databases().stream().filter(filter::matchesDatabase));
    }

    /** A condition that these tables meet, and others whose names are made of the same parts. */
    private static String among(Set<TableId> tables) {
        return in("TABLE_SCHEMA", tables.stream().map(TableId::database))
                + " AND "
                + in("TABLE_NAME", tables.stream().map(TableId::table));
    }

    private List<InformationSchemaTable> find(TableId id) throws IOException {
        List<InformationSchemaTable> found = new ArrayList<>();
        for (InformationSchemaTable table : list(named(id))) {
            if (isSame(table.id(), id)) {
                found.add(table);
            }
        }
        return found;
    }

    private List<InformationSchemaTable> list(String where) throws IOException {
        return connection
                .query(
                        "SELECT TABLE_SCHEMA, TABLE_NAME, TABLE_TYPE, ENGINE, TABLE_COLLATION, TABLE_COMMENT"
                                + " FROM information_schema.TABLES"
                                + " WHERE TABLE_TYPE IN ('BASE TABLE', 'SYSTEM VERSIONED') AND "
                                + where)
                .stream()
                .map(
                        row ->
                                new InformationSchemaTable(
                                        idOf(row), row, connection.version().isMariaDb()))
                .toList();
    }

    private Map<TableId, TableStructure> describe(List<InformationSchemaTable> tables)
            throws IOException {
        if (tables.isEmpty()) {
            return Map.of();
        }
        showGeneratedKeys();
        String where =
                " WHERE "
                        + among(
                                tables.stream()
                                        .map(InformationSchemaTable::id)
                                        .collect(Collectors.toSet()));
        boolean expressions =
                connection.version().isMariaDb()
                        ? connection.version().atLeast(10, 2, 5)
                        : connection.version().atLeast(5, 7, 6);
        Map<TableId, List<TextRow>> columns =
                byTable(InformationSchemaTable.columnsQuery(expressions) + where);
        Map<TableId, List<TextRow>> keys = byTable(InformationSchemaTable.KEYS_QUERY + where);
        Map<TableId, TableStructure> layouts = new HashMap<>();
        for (InformationSchemaTable table : tables) {
            List<TextRow> own = columns.get(table.id());
            if (own != null) {
                TableStructure layout = table.layout(own, keys.getOrDefault(table.id(), List.of()));
                layouts.put(
                        table.id(), new EnumLabelResolver(connection, table.id()).restore(layout));
            }
        }
        return layouts;
    }

    private Map<TableId, List<TextRow>> byTable(String query) throws IOException {
        return connection.query(query).stream().collect(Collectors.groupingBy(ServerCatalog::idOf));
    }

    /** MySQL can be told to hide the invisible primary keys that it generates, yet logs them. */
    private void showGeneratedKeys() throws IOException {
        if (!connection.version().isMariaDb() && connection.version().atLeast(8, 0, 30)) {
            try {
                connection.execute(
                        "SET SESSION show_gipk_in_create_table_and_information_schema = ON");
            } catch (ServerException e) {
                if (e.code() != UNKNOWN_VARIABLE) {
                    throw e;
                }
            }
        }
    }

    /** Returns whether the server ignores the case of table names. */
    public boolean foldsNames() throws IOException {
        if (foldsNames == null) {
            foldsNames =
                    connection.query("SELECT @@lower_case_table_names").get(0).longValue(0) != 0;
        }
        return foldsNames;
    }

    /** Some servers' information_schema ignores case where the server itself does not. */
    private boolean isSame(TableId listed, TableId wanted) throws IOException {
        return listed.equals(wanted)
                || (foldsNames() && listed.lowerCase().equals(wanted.lowerCase()));
    }

    private static TableId idOf(TextRow row) {
        return new TableId(row.text(0), row.text(1));
    }

    private static String named(TableId id) {
        return "TABLE_SCHEMA = "
                + Sql.text(id.database())
                + " AND TABLE_NAME = "
                + Sql.text(id.table());
    }

    private static String in(String column, Stream<String> names) {
        List<String> list = new ArrayList<>(names.distinct().map(Sql::text).toList());
        if (list.size() != 1) {
            // MariaDB takes ('t', 'T') for one name, and would look up only that table.
            list.add("''");
        }
        return column + " IN (" + String.join(", ", list) + ")";
    }
}

package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.StatementParser;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * Puts the table {@code t} of a real server through seeded migrations, and writes rows to it. It
 * judges nothing, so any test can watch it: see {@link MigrationOracle} for one that does.
 */
public final class RandomMigrations implements AutoCloseable {
    /** How a migration is carried out. */
    public enum Method {
        ALTER_TABLE,
        /** On a copy made with LIKE, leaving out dropped columns, as gh-ost does. */
        GH_OST,
        /** On a copy made from SHOW CREATE TABLE, as pt-online-schema-change does. */
        PT_OSC
    }

    /** A migration that the server accepted, and the SET statement that it ran under. */
    public record Migration(Method method, String session, String alter) {}

    private static final String PLAIN_SESSION = "SET NAMES utf8mb4, sql_mode = ''";
    private static final List<String> CHARACTER_SETS =
            List.of(
                    "NAMES binary",
                    "NAMES latin1",
                    "NAMES utf8",
                    "NAMES utf8mb4, character_set_connection = binary",
                    "NAMES utf8mb4, character_set_connection = latin1",
                    "NAMES utf8mb4, character_set_client = binary");

    private static final Pattern GARBLED = Pattern.compile("\\x00|\uFFFD|\\?\\?");
    private static final int ATTEMPTS = 200;

    private final RandomChoices any;
    private final RandomDdl ddl;
    private final TableId id;
    private final java.sql.Connection root;
    private final Connection catalog;
    private TableDefinition table;

    /** Creates the first table, with no rows. */
    public RandomMigrations(TestServer server, String database, long seed)
            throws IOException, SQLException {
        any = new RandomChoices(new Random(seed));
        ddl = new RandomDdl(any, server.flavor());
        id = new TableId(database, "t");
        root = server.connect(database);
        catalog = Connection.open(server.address(), server.credentials());
        attempt("SET system_versioning_alter_history = KEEP");
        replaceTable();
    }

    /** Returns the table's definition, as the server lists it now. */
    public TableDefinition table() {
        return table;
    }

    /** Drops the table, and creates another one under its name. */
    public void replaceTable() throws IOException, SQLException {
        execute("DROP TABLE IF EXISTS t");
        do {
            execute(session());
        } while (!attempt(ddl.create("t")));
        execute(PLAIN_SESSION);
        TableDefinition created = load("t");
        if (created == null || hasGarbledLabels(created)) {
            replaceTable();
        } else {
            table = created;
        }
    }

    /** Updates a row, deletes all rows, and inserts up to three. */
    public void replaceRows() throws SQLException {
        List<Column> columns = writable(table);
        if (!columns.isEmpty()) {
            Column column = any.pick(columns);
            attempt(
                    "UPDATE IGNORE t SET %s = %s LIMIT 1"
                            .formatted(Sql.identifier(column.name()), ddl.value(column.type())));
        }
        execute("DELETE FROM t");
        // With few rows, a strict server accepts more of the migrations that narrow a column.
        for (int rows = 1 + any.random().nextInt(3); rows > 0; rows--) {
            attempt(
                    "INSERT IGNORE INTO t (%s) VALUES (%s)"
                            .formatted(
                                    list(columns.stream().map(Column::name).toList()),
                                    columns.stream()
                                            .map(column -> ddl.value(column.type()))
                                            .collect(Collectors.joining(", "))));
        }
    }

    /**
     * Tries random migrations until the server accepts one. If that garbles the labels of an ENUM
     * or SET so that they are no longer text, it replaces the table and returns null.
     */
    @Nullable
    public Migration migrate() throws IOException, SQLException {
        Method method =
                any.oneIn(4) ? any.pick(List.of(Method.GH_OST, Method.PT_OSC)) : Method.ALTER_TABLE;
        Migration migration = method == Method.ALTER_TABLE ? null : swap(method);
        if (migration == null) {
            migration = alter(Method.ALTER_TABLE, "t");
        }
        TableDefinition altered = load("t");
        if (altered == null || hasGarbledLabels(altered)) {
            replaceTable();
            return null;
        }
        table = altered;
        return migration;
    }

    private Migration alter(Method method, String name) throws SQLException {
        for (int i = 0; i < ATTEMPTS; i++) {
            Migration migration = new Migration(method, session(), ddl.alter(name, table));
            execute(migration.session());
            if (attempt(migration.alter())) {
                execute(PLAIN_SESSION);
                return migration;
            }
        }
        throw new IllegalStateException("The server accepts no ALTER TABLE of " + table);
    }

    /** Returns null, with the table untouched, where the tool would have given up. */
    @Nullable
    private Migration swap(Method method) throws IOException, SQLException {
        String copy = method == Method.GH_OST ? "_t_gho" : "_t_new";
        String retired = method == Method.GH_OST ? "_t_del" : "_t_old";
        String create =
                method == Method.GH_OST
                        ? "CREATE TABLE " + copy + " LIKE t"
                        : showCreateTable().replaceFirst("`t`", copy);
        if (!attempt(create)) {
            return null;
        }
        Migration migration = alter(method, copy);
        TableDefinition altered = load(copy);
        Map<String, String> sources = altered == null ? Map.of() : sources(migration, altered);
        execute("SET sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'");
        boolean copied =
                !sources.isEmpty()
                        && attempt(
                                "INSERT IGNORE INTO %s (%s) SELECT %s FROM t"
                                        .formatted(
                                                copy,
                                                list(List.copyOf(sources.keySet())),
                                                list(List.copyOf(sources.values()))));
        execute(PLAIN_SESSION);
        if (copied) {
            execute("RENAME TABLE t TO %s, %s TO t".formatted(retired, copy));
        }
        execute("DROP TABLE " + (copied ? retired : copy));
        return copied ? migration : null;
    }

    /** Returns the column that fills each column of the copy. The tools follow CHANGE clauses. */
    private Map<String, String> sources(Migration migration, TableDefinition copy) {
        Map<String, String> sources = new LinkedHashMap<>();
        writable(table).forEach(column -> sources.put(column.key(), column.key()));
        List<AlterClause> clauses = new ArrayList<>();
        if (StatementParser.read(migration.alter(), SqlDialect.ofCatalog(true), id.database())
                instanceof ParsedStatement.AlterTable alter) {
            clauses.addAll(alter.alterations());
        }
        for (AlterClause clause : clauses) {
            if (clause instanceof AlterClause.ChangeColumn change) {
                String source = Column.key(change.name());
                if (sources.remove(source, source)) {
                    sources.put(Column.key(change.column().name()), source);
                }
            } else if (clause instanceof AlterClause.DropColumn drop
                    && migration.method() == Method.GH_OST) {
                sources.values().remove(Column.key(drop.name()));
            }
        }
        sources.keySet().retainAll(writable(copy).stream().map(Column::key).toList());
        return sources;
    }

    private String session() {
        return "SET %s, sql_mode = '%s', explicit_defaults_for_timestamp = %d"
                .formatted(
                        any.oneIn(8) ? any.pick(CHARACTER_SETS) : "NAMES utf8mb4",
                        ddl.sqlMode(),
                        any.random().nextInt(2));
    }

    private static List<Column> writable(TableDefinition table) {
        return RandomDdl.own(table).stream()
                .filter(column -> column.fill() != Column.Fill.EXPRESSION)
                .toList();
    }

    private static String list(List<String> columns) {
        return columns.stream().map(Sql::identifier).collect(Collectors.joining(", "));
    }

    /** Returns null where the server itself cannot print a column's garbled labels. */
    @Nullable
    private TableDefinition load(String name) throws IOException {
        try {
            return new ServerCatalog(catalog).definition(new TableId(id.database(), name));
        } catch (BinlogException e) {
            if (String.valueOf(e.getMessage()).matches("(?s).* has the type (enum|set)\\(.*")) {
                return null;
            }
            throw e;
        }
    }

    /** CONVERT TO and SET NAMES binary make the server read a label's bytes in another way. */
    private static boolean hasGarbledLabels(TableDefinition table) {
        // The server prints bytes that are no character as question marks, or not at all.
        return table.columns().stream()
                .map(column -> column.type().labels())
                .anyMatch(
                        labels ->
                                Collections.frequency(labels, "") > 1
                                        || GARBLED.matcher(String.join(",", labels)).find());
    }

    private String showCreateTable() throws IOException {
        return catalog.query("SHOW CREATE TABLE " + id.quoted()).get(0).text(1);
    }

    private void execute(String sql) throws SQLException {
        try (var statement = root.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute(sql);
        }
    }

    /** Returns false if the server refuses the statement. */
    private boolean attempt(String sql) throws SQLException {
        try {
            execute(sql);
            return true;
        } catch (SQLException refused) {
            if (String.valueOf(refused.getSQLState()).startsWith("08")) {
                throw new SQLException("The connection was lost at " + sql, refused);
            }
            return false;
        }
    }

    @Override
    public void close() throws IOException, SQLException {
        try (catalog) {
            root.close();
        }
    }
}

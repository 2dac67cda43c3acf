package io.github.flinkbinlog.schema.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.tablemap.TableMapResolver;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.value.ColumnType;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Follows random DDL through a real server's binlog, and holds each step against the server. */
class RandomDdlITCase {
    private static final long SEED = Long.getLong("ddl.seed", 1);
    private static final int STEPS = Integer.getInteger("ddl.steps", 150);

    /** The server's answers around one statement: the values are by table, then by column. */
    private record Step(
            String sql,
            FilePosition end,
            SchemaState after,
            Map<TableId, Map<String, List<String>>> valuesBefore,
            Map<TableId, Map<String, List<String>>> valuesAfter) {}

    private final List<String> faults = new ArrayList<>();
    private int maps;
    private int rewound;
    private int lost;

    @EveryFlavor
    void definitionsEqualTheServers(Flavor flavor) throws Exception {
        TestServer server = TestServer.shared(flavor);
        String db = server.newDatabase();
        TableFilter filter = new TableFilter(db, ".*");
        try (Connection source = Connection.open(server.address(), server.credentials());
                java.sql.Connection root = server.connect(db)) {
            SchemaState start = new ServerCatalog(source).load(filter);
            FilePosition from = server.endPosition();
            List<Step> steps =
                    run(
                            new RandomDdl(SEED, flavor),
                            root,
                            server,
                            new ServerCatalog(source),
                            start);
            follow(start, steps, LoggedDdl.since(server, from));
        }
        server.execute("DROP DATABASE " + db);

        assertThat(faults).as("seed " + SEED).isEmpty();
        assertThat(maps).isGreaterThan(STEPS / 2);
        assertThat(rewound).isGreaterThan(STEPS / 20);
        assertThat(lost).isLessThan(STEPS / 20);
    }

    private static List<Step> run(
            RandomDdl ddl,
            java.sql.Connection root,
            TestServer server,
            ServerCatalog catalog,
            SchemaState start)
            throws Exception {
        List<Step> steps = new ArrayList<>();
        SchemaState now = start;
        Map<TableId, Map<String, List<String>>> values = new HashMap<>();
        while (steps.size() < STEPS) {
            String mode = ddl.sqlMode();
            String sql = ddl.statement(now.captured());
            FilePosition before = server.endPosition();
            attempt(
                    root,
                    "SET sql_mode = '"
                            + mode
                            + "', explicit_defaults_for_timestamp = "
                            + steps.size() % 2);
            attempt(root, "SET system_versioning_alter_history = KEEP");
            if (!attempt(root, sql) && server.endPosition().equals(before)) {
                continue;
            }
            attempt(root, "SET sql_mode = ''");
            SchemaState after = catalog.load(now.filter());
            Map<TableId, Map<String, List<String>>> valuesBefore = new HashMap<>(values);
            Map<TableId, Map<String, List<String>>> valuesAfter = new HashMap<>();
            values.clear();
            for (TableDefinition table : after.captured()) {
                valuesAfter.put(table.id(), values(root, table));
                values.put(table.id(), valuesAfter.get(table.id()));
                if (!table.equals(now.definition(table.id()))) {
                    refill(root, table, ddl);
                    values.put(table.id(), values(root, table));
                }
            }
            steps.add(
                    new Step(
                            "[" + mode + "] " + sql,
                            server.endPosition(),
                            after,
                            valuesBefore,
                            valuesAfter));
            now = after;
        }
        return steps;
    }

    private void follow(SchemaState start, List<Step> steps, List<Event> events) {
        Deque<Event> log = new ArrayDeque<>(events);
        SchemaState ours = start;
        SchemaState theirs = start;
        for (Step step : steps) {
            List<Event> own = new ArrayList<>();
            while (!log.isEmpty()
                    && new FilePosition(log.peek().file(), log.peek().position())
                                    .compareTo(step.end())
                            < 0) {
                own.add(log.poll());
            }
            int known = faults.size();
            List<StatementEffect> effects = new ArrayList<>();
            for (Statement statement : LoggedDdl.statements(own)) {
                SchemaState.Applied applied = ours.apply(statement);
                ours = Scripts.roundTrip(applied.schemas());
                effects.addAll(applied.effects());
            }
            for (TableDefinition table : step.after().captured()) {
                if (ours.definition(table.id()) == null) {
                    lost++;
                    ours = ours.with(table);
                }
            }
            compare("definitions", describe(ours), describe(step.after()));
            checkMaps(ours, LoggedDdl.maps(own));
            checkRewind(theirs, step.after().rewind(LoggedDdl.statements(own)));
            checkValues(step, effects);
            if (faults.size() > known) {
                faults.add("^ after " + step.sql() + "\n");
                ours = step.after();
            }
            theirs = step.after();
        }
    }

    private void checkMaps(SchemaState ours, List<TableMapEvent> logged) {
        for (TableMapEvent map : logged) {
            TableDefinition known = ours.definition(new TableId(map.database(), map.table()));
            try {
                compare("table map", types(TableMapResolver.resolve(map, known)), types(known));
            } catch (BinlogException e) {
                faults.add(e.getMessage());
            }
            maps++;
        }
    }

    private void checkRewind(SchemaState earlier, SchemaState undone) {
        for (TableDefinition table : undone.captured()) {
            TableDefinition was = earlier.definition(table.id());
            // CREATE TABLE IF NOT EXISTS leaves a definition for a table that had no rows to read.
            if (was != null) {
                compare(
                        "rewind",
                        visible(table) + table.primaryKey(),
                        visible(was) + was.primaryKey());
                compare(
                        "rewound keys exist",
                        was.uniqueKeys().containsAll(table.uniqueKeys()),
                        true);
                rewound++;
            }
        }
    }

    private void checkValues(Step step, List<StatementEffect> effects) {
        step.valuesBefore()
                .forEach(
                        (id, before) -> {
                            Map<String, List<String>> after =
                                    step.valuesAfter().getOrDefault(id, Map.of());
                            Set<String> unreported = new TreeSet<>(before.keySet());
                            unreported.addAll(after.keySet());
                            for (StatementEffect effect : effects) {
                                if (effect.table().equals(id)) {
                                    boolean byColumn =
                                            effect.kind() == StatementEffect.Kind.RESHAPED
                                                    || effect.kind()
                                                            == StatementEffect.Kind.VALUES_CHANGED;
                                    unreported.removeIf(
                                            column ->
                                                    !byColumn || effect.columns().contains(column));
                                }
                            }
                            List<String> nulls =
                                    before.values().iterator().next().stream()
                                            .map(value -> "null")
                                            .toList();
                            for (String column : unreported) {
                                compare(
                                        "values of " + column,
                                        after.get(column),
                                        before.getOrDefault(column, nulls));
                            }
                        });
    }

    private void compare(String what, Object actual, Object expected) {
        if (!Objects.equals(actual, expected)) {
            Object shown = actual;
            Object wanted = expected;
            if (actual instanceof Set<?> a && expected instanceof Set<?> b) {
                shown = a.stream().filter(item -> !b.contains(item)).toList();
                wanted = b.stream().filter(item -> !a.contains(item)).toList();
            }
            faults.add(what + ":\n  ours " + shown + "\n  real " + wanted + "\n");
        }
    }

    private static Set<String> describe(SchemaState schemas) {
        Set<String> facts = new TreeSet<>();
        for (TableDefinition table : schemas.captured()) {
            String name = table.id().table() + ": ";
            facts.add(
                    name
                            + certain(table).stream().map(Column::name).toList()
                            + " "
                            + table.layout().collation());
            certain(table)
                    .forEach(c -> facts.add(name + typed(c) + (c.nullable() ? "" : " NOT NULL")));
            table.layout()
                    .indexes()
                    .forEach(
                            i ->
                                    facts.add(
                                            name
                                                    + i.name()
                                                    + " "
                                                    + i.kind()
                                                    + (i.kind() == Index.Kind.PLAIN
                                                            ? ""
                                                            : i.columns())));
        }
        return facts;
    }

    private static List<String> types(TableDefinition table) {
        return certain(table).stream().map(RandomDdlITCase::typed).toList();
    }

    /** A unique POINT needs no hash and other shapes do, which only the table map tells apart. */
    private static List<Column> certain(TableDefinition table) {
        boolean shapes =
                table.columns().stream().anyMatch(c -> c.type().kind() == ColumnType.Kind.GEOMETRY);
        return table.columns().stream()
                .filter(c -> !shapes || c.fill() != Column.Fill.INDEX)
                .toList();
    }

    /** MySQL confirms that a label is a question mark only while some row has it. */
    private static String typed(Column column) {
        return column.name()
                + " "
                + column.type().toString().replace(ColumnType.UNKNOWN_LABEL, "?");
    }

    private static String visible(TableDefinition table) {
        return types(table).stream()
                .filter(type -> !type.startsWith("DB_ROW_HASH"))
                .toList()
                .toString()
                .toLowerCase(Locale.ROOT);
    }

    private static void refill(java.sql.Connection root, TableDefinition table, RandomDdl ddl) {
        List<Column> columns =
                table.columns().stream()
                        .filter(c -> !c.hidden() && c.fill() != Column.Fill.EXPRESSION)
                        .toList();
        attempt(root, "DELETE FROM " + table.id().quoted());
        attempt(
                root,
                "INSERT IGNORE INTO %s (%s) VALUES (%s)"
                        .formatted(
                                table.id().quoted(),
                                columns.stream()
                                        .map(c -> Sql.identifier(c.name()))
                                        .collect(Collectors.joining(",")),
                                columns.stream()
                                        .map(c -> ddl.value(c.type()))
                                        .collect(Collectors.joining(","))));
    }

    private static Map<String, List<String>> values(java.sql.Connection root, TableDefinition table)
            throws SQLException {
        List<Column> columns = table.columns().stream().filter(column -> !column.hidden()).toList();
        String select =
                columns.stream()
                        .map(
                                c ->
                                        (c.type().collation() == null
                                                        ? "HEX(CONCAT(%s))"
                                                        : "HEX(CONVERT(%s USING utf8mb4))")
                                                .formatted(Sql.identifier(c.name())))
                        .collect(
                                Collectors.joining(
                                        ", ", "SELECT ", " FROM " + table.id().quoted()));
        Map<String, List<String>> values = new HashMap<>();
        columns.forEach(column -> values.put(column.key(), new ArrayList<>()));
        try (var statement = root.createStatement();
                ResultSet rows = statement.executeQuery(select)) {
            while (rows.next()) {
                for (int i = 0; i < columns.size(); i++) {
                    values.get(columns.get(i).key()).add(String.valueOf(rows.getString(i + 1)));
                }
            }
        }
        values.values().forEach(Collections::sort);
        return values;
    }

    private static boolean attempt(java.sql.Connection root, String sql) {
        try (var statement = root.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute(sql);
            return true;
        } catch (SQLException refused) {
            assertThat(refused.getSQLState()).as(sql).doesNotStartWith("08");
            return false;
        }
    }
}

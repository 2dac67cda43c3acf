package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.RandomDdl;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.testing.Writers;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds a sink against the server after random DDL, with writers, crashes and restores. */
class RandomPipelineITCase {
    private static final long SEED = Long.getLong("ddl.seed", 1);
    private static final int STEPS = Integer.getInteger("ddl.steps", 60);
    private static final int CRASHES = 4;
    private static final List<String> TABLES = List.of("t0", "t1", "t2");

    /** No event changes a key, and the server's text of a shape or of YEAR(2) is not the sink's. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("(?i)PRIMARY|VERSIONING|POINT|GEOMETRY|YEAR\\(2");

    /**
     * The generator's times, dates and flags do not all fit the types that Flink CDC gives them.
     */
    private static final Pattern NEEDS_TEXT = Pattern.compile("(?i)TIME|DATE\\b");

    /** DDL with a label that fits no character set needs a new copy of its table. */
    private static final Pattern HAS_LABELS = Pattern.compile("(?i)(SET|ENUM) ?\\(");

    @TempDir Path savepoints;

    private final Random random = new Random(SEED);
    private final List<String> history = new ArrayList<>();

    /** Whether to empty no table, since the sink would not. */
    private boolean keepsTables;

    @ParameterizedTest
    @CsvSource({"MYSQL_80, false, EVOLVE", "MARIADB, true, EVOLVE", "MYSQL_80, false, LENIENT"})
    void theSinkEqualsTheServer(Flavor flavor, boolean asText, SchemaChangeBehavior behavior)
            throws Exception {
        keepsTables = behavior == SchemaChangeBehavior.LENIENT;
        TestServer server = TestServer.shared(flavor);
        try (TestPipeline pipeline =
                        new TestPipeline(
                                server,
                                "CREATE TABLE a (id INT PRIMARY KEY, a VARCHAR(9), n INT NOT NULL)");
                Connection catalog = Connection.open(server.address(), server.credentials());
                java.sql.Connection root = server.connect(pipeline.database)) {
            TABLES.forEach(
                    table ->
                            pipeline.execute(
                                    create(table),
                                    "INSERT INTO "
                                            + table
                                            + " VALUES (1, 'x', 1.5), (2, 'yy', NULL)"));
            pipeline.options.putAll(
                    Map.of(
                            "scan.unlogged-changes",
                            "repair",
                            "treat-tinyint1-as-boolean.enabled",
                            "false",
                            "treat-as-string.columns",
                            asText ? "\\.*.t\\d.(?!id)\\.*" : ""));
            pipeline.flink.putAll(
                    Map.of(
                            "restart-strategy.type",
                            "fixed-delay",
                            "restart-strategy.fixed-delay.attempts",
                            "" + CRASHES,
                            "restart-strategy.fixed-delay.delay",
                            "10 ms"));
            pipeline.behavior = behavior;
            pipeline.unchained = flavor == Flavor.MARIADB;
            pipeline.start();
            RandomDdl ddl = new RandomDdl(SEED, flavor);
            try (Writers writers =
                    new Writers(server, pipeline.database, SEED, PipelineRunsITCase::write)) {
                for (int step = 1; step <= STEPS; step++) {
                    TableId table =
                            new TableId(
                                    pipeline.database, TABLES.get(random.nextInt(TABLES.size())));
                    while (!change(ddl, root, withoutKey(catalog, table), asText)) {
                        history.remove(history.size() - 1);
                    }
                    write(ddl, root, withoutKey(catalog, table));
                    disturb(pipeline, step);
                }
            }
            pipeline.awaitCopy();
            assertThat(pipeline.sink().changes()).hasSizeGreaterThan(STEPS / (keepsTables ? 6 : 3));
            assertThat(pipeline.log.attempts()).isGreaterThan(CRASHES);
        } catch (AssertionError e) {
            throw new AssertionError(
                    "Seed " + SEED + ": " + e.getMessage() + "\n" + String.join("\n", history), e);
        }
    }

    private static String create(String table) {
        return "CREATE TABLE " + table + " (id INT PRIMARY KEY, a VARCHAR(9), c DECIMAL(9, 2))";
    }

    private void disturb(TestPipeline pipeline, int step) throws Exception {
        if (step % (STEPS / CRASHES) == 0) {
            int attempts = pipeline.log.attempts();
            pipeline.log.crashBetweenFlushes();
            pipeline.await("the job has restarted", () -> pipeline.log.attempts() > attempts);
        } else if (step == STEPS / 2 + 3) {
            pipeline.catchUp();
            pipeline.stop(savepoints);
            pipeline.start();
        } else if (step % 5 == 0) {
            // Without this, the first read of a table would come after all of its DDL.
            pipeline.catchUp();
        }
    }

    /** The generator is not shown the key, so it leaves that column alone. */
    private static TableDefinition withoutKey(Connection catalog, TableId id) throws IOException {
        List<Column> columns =
                new ServerCatalog(catalog)
                        .definition(id).columns().stream()
                                .filter(column -> !column.name().equals("id") && !column.hidden())
                                .toList();
        return TableDefinition.of(id, columns, List.of(), List.of());
    }

    private boolean change(
            RandomDdl ddl, java.sql.Connection root, TableDefinition table, boolean asText) {
        String name = table.id().table();
        int choice = keepsTables ? 3 : table.columns().isEmpty() ? 0 : random.nextInt(40);
        List<String> statements =
                switch (choice) {
                    case 0 -> List.of("DROP TABLE " + name, create(name));
                    case 1 -> List.of("TRUNCATE " + name);
                    case 2 -> List.of("RENAME TABLE t0 TO tmp, t1 TO t0, tmp TO t1");
                    default ->
                            List.of(
                                    "SET sql_mode = '" + ddl.sqlMode() + "'",
                                    table.columns().isEmpty()
                                            ? "ALTER TABLE " + name + " ADD a VARCHAR(9)"
                                            : ddl.alter(name, table));
                };
        String last = statements.get(statements.size() - 1);
        history.add(String.join("; ", statements));
        boolean leftOut =
                choice > 2
                        && (LEFT_OUT.matcher(last).find()
                                || (keepsTables && HAS_LABELS.matcher(last).find())
                                || (!asText && NEEDS_TEXT.matcher(last).find()));
        return !leftOut && statements.stream().allMatch(sql -> attempt(root, sql));
    }

    private void write(RandomDdl ddl, java.sql.Connection root, TableDefinition table) {
        attempt(root, "SET sql_mode = ''");
        String name = table.id().table();
        String values =
                table.columns().stream()
                        .filter(column -> column.fill() != Column.Fill.EXPRESSION)
                        .map(
                                column ->
                                        ", "
                                                + Sql.identifier(column.name())
                                                + " = "
                                                + ddl.value(column.type()))
                        .collect(Collectors.joining());
        attempt(root, "INSERT IGNORE INTO " + name + " SET id = " + random.nextInt(12) + values);
        attempt(
                root,
                "UPDATE IGNORE "
                        + name
                        + " SET id = "
                        + random.nextInt(12)
                        + values
                        + " WHERE id = "
                        + random.nextInt(12));
        attempt(root, "DELETE FROM " + name + " WHERE id = " + random.nextInt(24));
    }

    private static boolean attempt(java.sql.Connection root, String sql) {
        try (java.sql.Statement statement = root.createStatement()) {
            statement.setEscapeProcessing(false);
            statement.execute(sql);
            return true;
        } catch (SQLException refused) {
            return false;
        }
    }
}

package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.ExceptionUtils;

/** A pipeline that copies one new database into a {@link SinkLog}. */
final class TestPipeline implements AutoCloseable {
    final TestServer server;
    final String database;
    final SinkLog log = new SinkLog();
    final Map<String, String> options = new HashMap<>();
    final Map<String, String> flink = new HashMap<>();
    final Map<String, String> routes = new HashMap<>();
    SchemaChangeBehavior behavior = SchemaChangeBehavior.EVOLVE;

    /** Whether the source's task ends before the schema operator, as with a transform of 3.5. */
    boolean unchained;

    private JobClient job;
    private int markers;

    /** The database has a table {@code marker}, by which a test sees how far the job has come. */
    TestPipeline(TestServer server, String... setUp) {
        this.server = server;
        database = server.newDatabase();
        execute("CREATE TABLE marker (id INT PRIMARY KEY)");
        execute(setUp);
        options.putAll(
                Map.of(
                        "hostname",
                        server.host(),
                        "port",
                        Integer.toString(server.port()),
                        "username",
                        TestServer.USER,
                        "password",
                        TestServer.PASSWORD,
                        "tables",
                        database + ".\\.*",
                        "server-time-zone",
                        "UTC",
                        "heartbeat.interval",
                        "200 ms"));
    }

    /** Starts a pipeline on MySQL, and waits until it has finished its snapshot. */
    static TestPipeline running(SchemaChangeBehavior behavior, String... setUp) throws Exception {
        TestPipeline pipeline = new TestPipeline(TestServer.shared(Flavor.MYSQL_80), setUp);
        pipeline.behavior = behavior;
        pipeline.start();
        pipeline.catchUp();
        return pipeline;
    }

    /** Has the job read this one file, and no server. */
    void readFile(String binlog) {
        options.keySet().retainAll(Set.of("tables"));
        options.put("path", server.dataFile(binlog).toString());
    }

    void execute(String... statements) {
        server.executeIn(database, statements);
    }

    TableId id(String table) {
        return TableId.tableId(database, table);
    }

    SinkTables sink() {
        return new SinkTables(log.entries());
    }

    void start() throws Exception {
        StreamExecutionEnvironment env = FlinkCluster.environment(flink);
        PipelineChain chain =
                new PipelineChain(
                        env, behavior, "batch".equals(flink.get("execution.runtime-mode")));
        routes.forEach(chain::route);
        DataStream<Event> events = chain.read(chain.source(options));
        SingleOutputStreamOperator<Event> passed = events.map(log.crashPoint(), events.getType());
        log.writeFrom(chain, unchained ? passed.startNewChain() : passed);
        job = env.executeAsync("pipeline");
    }

    /** Stops with a savepoint, from which the next start goes on. */
    void stop(Path folder) throws Exception {
        flink.put(
                "execution.state-recovery.path",
                job.stopWithSavepoint(
                                false, folder.toUri().toString(), SavepointFormatType.CANONICAL)
                        .get());
    }

    /** Takes a savepoint, from which the next start goes on. */
    void save(Path folder) throws Exception {
        flink.put(
                "execution.state-recovery.path",
                job.triggerSavepoint(folder.toUri().toString(), SavepointFormatType.CANONICAL)
                        .get());
    }

    void checkpoint() throws Exception {
        FlinkCluster.get().triggerCheckpoint(job.getJobID()).get();
    }

    void await(String what, Callable<Boolean> condition) {
        Await.until(
                what,
                () -> {
                    if (job.getJobStatus().get() == JobStatus.FAILED) {
                        job.getJobExecutionResult().get();
                    }
                    return condition.call();
                });
    }

    /** Waits until the stream has passed all that was executed. */
    void catchUp() {
        if (markers == 0) {
            // This one may come from the snapshot.
            awaitMarker();
        }
        awaitMarker();
    }

    private void awaitMarker() {
        execute("INSERT INTO marker VALUES (" + ++markers + ")");
        await(
                "the marker arrives",
                () -> {
                    SinkTables sink = sink();
                    return sink.ids().contains(id("marker"))
                            && sink.rows(id("marker")).contains(List.of(Integer.toString(markers)));
                });
    }

    void awaitRow(String table, String... values) {
        await(
                "the sink has " + Arrays.toString(values),
                () -> sink().rows(id(table)).contains(Arrays.asList(values)));
    }

    /** Waits until the sink has the server's tables, columns and rows. */
    void awaitCopy() throws SQLException {
        catchUp();
        try {
            await("the sink equals the server", () -> differences().isEmpty());
        } catch (AssertionError e) {
            throw new AssertionError(String.join("\n", differences()), e);
        }
    }

    /** A lenient sink's former columns do not count. */
    List<String> differences() throws SQLException {
        SinkTables sink = sink();
        Map<TableId, Set<String>> expected = columnsOnServer();
        Map<TableId, Set<String>> actual = new HashMap<>();
        for (TableId table : sink.ids()) {
            if (behavior == SchemaChangeBehavior.LENIENT) {
                sink.keepColumns(table, expected.getOrDefault(table, Set.of()));
            }
            actual.put(table, newNames());
            actual.get(table).addAll(sink.schema(table).getColumnNames());
        }
        if (!actual.equals(expected)) {
            return List.of("The sink has " + actual + ", and the server " + expected);
        }
        List<String> differences = new ArrayList<>();
        for (TableId table : sink.ids()) {
            Map<List<String>, Integer> surplus = new HashMap<>();
            sink.rows(table).forEach(row -> surplus.merge(row, 1, Integer::sum));
            Cells.select(server, table, sink.schema(table))
                    .forEach(row -> surplus.merge(row, -1, Integer::sum));
            surplus.entrySet().stream()
                    .filter(row -> row.getValue() != 0)
                    .limit(6)
                    .forEach(
                            row ->
                                    differences.add(
                                            table
                                                    + " "
                                                    + sink.schema(table).getColumnNames()
                                                    + " "
                                                    + row));
        }
        return differences;
    }

    private Map<TableId, Set<String>> columnsOnServer() {
        Map<TableId, Set<String>> columns = new HashMap<>();
        for (List<String> column :
                server.query(
                        "SELECT TABLE_NAME, COLUMN_NAME FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = '"
                                + database
                                + "' AND TABLE_NAME NOT LIKE '\\_%'")) {
            columns.computeIfAbsent(id(column.get(0)), table -> newNames()).add(column.get(1));
        }
        return columns;
    }

    /** A lenient sink keeps the letter case that a name had first. */
    private Set<String> newNames() {
        return new TreeSet<>(
                behavior == SchemaChangeBehavior.LENIENT ? String.CASE_INSENSITIVE_ORDER : null);
    }

    void awaitEnd() throws Exception {
        job.getJobExecutionResult().get(2, TimeUnit.MINUTES);
    }

    void assertStops(String... phrases) {
        assertThatThrownBy(this::awaitEnd)
                .satisfies(e -> assertThat(ExceptionUtils.stringifyException(e)).contains(phrases));
    }

    @Override
    public void close() throws Exception {
        if (job != null && !job.getJobStatus().get().isGloballyTerminalState()) {
            job.cancel().get();
            job.getJobExecutionResult().handle((result, cancelled) -> result).get();
        }
        server.execute("DROP DATABASE IF EXISTS " + database);
    }
}

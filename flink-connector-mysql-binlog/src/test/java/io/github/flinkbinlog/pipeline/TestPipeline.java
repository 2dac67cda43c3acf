package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.PipelineChain;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobStatus;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.ExceptionUtils;

/** A pipeline that copies one new database into a {@link SinkLog}. */
final class TestPipeline implements AutoCloseable {
    final TestServer server;
    final String database;
    final SinkLog log = new SinkLog();
    final Map<String, String> options = new HashMap<>();
    final Map<String, String> flink = new HashMap<>();
    SchemaChangeBehavior behavior = SchemaChangeBehavior.EVOLVE;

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
        log.writeFrom(chain, chain.read(chain.source(options)));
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

    /** Waits until the sink has the server's tables, columns and rows. */
    void awaitCopy() throws SQLException {
        catchUp();
        try {
            await("the sink equals the server", () -> differences().isEmpty());
        } catch (AssertionError e) {
            throw new AssertionError(String.join("\n", differences()), e);
        }
    }

    List<String> differences() throws SQLException {
        SinkTables sink = sink();
        Map<TableId, Set<String>> expected = new HashMap<>();
        for (List<String> column :
                server.query(
                        "SELECT TABLE_NAME, COLUMN_NAME FROM information_schema.COLUMNS WHERE TABLE_SCHEMA = '"
                                + database
                                + "' AND TABLE_NAME NOT LIKE '\\_%'")) {
            expected.computeIfAbsent(id(column.get(0)), table -> new TreeSet<>())
                    .add(column.get(1));
        }
        Map<TableId, Set<String>> actual = new HashMap<>();
        sink.ids()
                .forEach(
                        table ->
                                actual.put(
                                        table, new TreeSet<>(sink.schema(table).getColumnNames())));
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

package io.github.flinkbinlog.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.MySqlBinlogSourceBuilder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import javax.annotation.Nullable;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.ExceptionUtils;

/**
 * A job that mirrors the columns {@code u} and {@code v} of some tables, and that a test can slow
 * down, stall, crash, stop and restore. A loss, repeat or reordering of rows fails the test.
 */
public final class Mirror implements AutoCloseable {
    private static final Schema COLUMNS =
            Schema.newBuilder()
                    .columnByMetadata("tbl", DataTypes.STRING(), "table_name", true)
                    .column("u", DataTypes.BIGINT())
                    .column("v", DataTypes.BIGINT())
                    .build();

    private final MirrorFold.Shared fold = MirrorFold.share();
    private final Map<String, String> options = new HashMap<>();
    private final Map<String, String> flink =
            new HashMap<>(Map.of("restart-strategy.type", "none"));
    private boolean repairing;
    private JobClient job;
    private CompletableFuture<?> result;

    public Mirror(TestServer server, String database, String tables) {
        options.putAll(SqlTable.of(server, database, tables, "").options());
        options.remove("connector");
    }

    /** Sets a connector option for the next start; null removes it. */
    public Mirror option(String key, @Nullable Object value) {
        options.compute(key, (unused, old) -> value == null ? null : value.toString());
        return this;
    }

    public Mirror hosts(HostAddress... hosts) {
        return option("port", null)
                .option(
                        "hostname",
                        Arrays.stream(hosts)
                                .map(HostAddress::toString)
                                .collect(Collectors.joining(",")));
    }

    /** Sets one of Flink's options for the next start; an empty value removes a default. */
    public Mirror flink(String key, Object value) {
        flink.put(key, value.toString());
        return this;
    }

    /** Has the next start repair its tables, with {@code u} as the declared key, or not. */
    public Mirror repairing(boolean on) {
        repairing = on;
        return this;
    }

    public Mirror withRestarts() {
        return flink("restart-strategy.type", "fixed-delay")
                .flink("restart-strategy.fixed-delay.attempts", 20)
                .flink("restart-strategy.fixed-delay.delay", "10 ms");
    }

    public Mirror start() throws Exception {
        StreamExecutionEnvironment environment = FlinkCluster.environment(flink);
        environment.setBufferTimeout(5);
        changelog(environment)
                .map(new MirrorFold(fold))
                .uid("fold")
                .setParallelism(1)
                .sinkTo(new DiscardingSink<>())
                .uid("end")
                .setParallelism(1);
        job = environment.executeAsync();
        result = job.getJobExecutionResult();
        return this;
    }

    private DataStream<RowData> changelog(StreamExecutionEnvironment environment) {
        MySqlBinlogSourceBuilder builder = MySqlBinlogSource.builder().options(options);
        WatermarkStrategy<RowData> watermarks = WatermarkStrategy.noWatermarks();
        return repairing
                ? builder.buildRepairedStream(
                        environment,
                        Schema.newBuilder().fromSchema(COLUMNS).primaryKey("u").build(),
                        watermarks,
                        "binlog")
                : environment
                        .fromSource(builder.buildRowData(COLUMNS), watermarks, "binlog")
                        .uid("binlog");
    }

    public Mirror restore(String savepoint, int parallelism) throws Exception {
        return flink("execution.state-recovery.path", savepoint)
                .flink("parallelism.default", parallelism)
                .start();
    }

    public String savepoint(Path folder) throws Exception {
        return job.triggerSavepoint(folder.toUri().toString(), SavepointFormatType.CANONICAL).get();
    }

    /** Takes a savepoint and cancels the job. */
    public String stop(Path folder) throws Exception {
        String savepoint = savepoint(folder);
        close();
        return savepoint;
    }

    public JobClient job() {
        return job;
    }

    /** The most records a second that the mirror takes; 0 for no limit. */
    public Mirror pace(int perSecond) {
        fold.pace = perSecond;
        return this;
    }

    /** Has the mirror stop taking records once it has this many. */
    public Mirror stallAt(long records) {
        fold.stallAt = records;
        return this;
    }

    public Mirror proceed() {
        return pace(0).stallAt(Long.MAX_VALUE);
    }

    /** Fails the job at its next record, and waits until it has been restored. */
    public void crash() {
        int starts = fold.starts.get();
        fold.crashDue.set(true);
        await("a restore", () -> fold.starts.get() > starts);
    }

    public long records() {
        return fold.records;
    }

    public Mirror awaitRecords(long count) {
        await(count + " records", () -> fold.records >= count);
        return this;
    }

    public Mirror awaitCheckpointed(long count) {
        await("a checkpoint of " + count + " records", () -> fold.checkpointed >= count);
        return this;
    }

    public Mirror awaitEnd() {
        await("the end", () -> result.isDone() && !result.isCompletedExceptionally());
        return this;
    }

    /** The stack trace of the job's failure. */
    public String awaitFailure() {
        Await.until("the job fails", result::isDone);
        assertThat(result).isCompletedExceptionally();
        return ExceptionUtils.stringifyException(result.handle((done, e) -> e).join());
    }

    /** What the mirror holds, each row as "table u v", with its count. */
    public Map<String, Integer> rows() {
        synchronized (fold.rows) {
            return new HashMap<>(fold.rows);
        }
    }

    public static Map<String, Integer> select(
            TestServer server, String database, Collection<String> tables) {
        Map<String, Integer> rows = new HashMap<>();
        for (String table : tables) {
            for (List<String> row : server.query("SELECT u, v FROM " + database + "." + table)) {
                rows.merge(table + " " + row.get(0) + " " + row.get(1), 1, Integer::sum);
            }
        }
        return rows;
    }

    public Mirror awaitEqualTo(TestServer server, String database, String... tables) {
        return awaitEqualTo(select(server, database, List.of(tables)));
    }

    public Mirror awaitEqualTo(Map<String, Integer> expected) {
        try {
            await("the server's rows", () -> rows().equals(expected));
        } catch (AssertionError e) {
            throw new AssertionError(
                    "The mirror lacks "
                            + surplus(expected, rows())
                            + " and has "
                            + surplus(rows(), expected),
                    e);
        }
        return this;
    }

    private static List<String> surplus(Map<String, Integer> these, Map<String, Integer> those) {
        return these.keySet().stream()
                .filter(row -> these.get(row) > those.getOrDefault(row, 0))
                .limit(5)
                .toList();
    }

    private void await(String what, BooleanSupplier condition) {
        Await.until(
                "the mirror has " + what,
                () -> result.isDone() || fold.violation != null || condition.getAsBoolean());
        assertThat(fold.violation).isNull();
        if (result.isCompletedExceptionally()) {
            throw new AssertionError("The job failed", result.handle((done, e) -> e).join());
        }
        assertThat(condition.getAsBoolean()).as("the job ended with %s", what).isTrue();
    }

    @Override
    public void close() {
        if (result != null && !result.isDone()) {
            job.cancel();
            Await.until("the job stops", result::isDone);
        }
        assertThat(fold.violation).isNull();
    }
}

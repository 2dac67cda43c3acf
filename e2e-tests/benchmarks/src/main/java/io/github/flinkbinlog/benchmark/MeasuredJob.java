package io.github.flinkbinlog.benchmark;

import static java.util.Objects.requireNonNull;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.FlinkCluster;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFilterFunction;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.Table;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.FileUtils;

/** A SQL job in this JVM whose sink passes on each row's id. One runs at a time. */
final class MeasuredJob implements AutoCloseable {
    /** Static, as Flink copies the function that asks it. */
    private static volatile @Nullable Supplier<LongConsumer> sinks;

    private final Path checkpoints = Files.createTempDirectory("checkpoints-");
    private final StreamExecutionEnvironment environment;
    private @Nullable JobClient client;
    private @Nullable CompletableFuture<?> result;

    /** Plans the job, so that no clock needs to include the planner. */
    MeasuredJob(Query query, Duration checkpointInterval) throws IOException {
        environment =
                FlinkCluster.environment(
                        Map.of(
                                "parallelism.default",
                                Integer.toString(query.parallelism()),
                                "pipeline.object-reuse",
                                "true",
                                "execution.checkpointing.interval",
                                checkpointInterval.toMillis() + " ms",
                                "execution.checkpointing.num-retained",
                                "100",
                                "execution.checkpointing.dir",
                                checkpoints.toUri().toString()));
        StreamTableEnvironment tables = StreamTableEnvironment.create(environment);
        tables.executeSql(query.table().ddl("t"));
        Table rows = tables.sqlQuery("SELECT " + query.columns() + " FROM t");
        tables.<RowData>toDataStream(
                        rows, rows.getResolvedSchema().toSourceRowDataType().toInternal())
                .filter(new PassId())
                .sinkTo(new DiscardingSink<>());
    }

    /** Each subtask takes a sink of its own, and calls it on the task's thread. */
    void start(Supplier<LongConsumer> newSink) throws Exception {
        sinks = newSink;
        client = environment.executeAsync();
        result = client.getJobExecutionResult();
    }

    /** Waits for the condition, unless the job fails or ends first. */
    void await(String what, BooleanSupplier condition) {
        CompletableFuture<?> result = requireNonNull(this.result);
        Await.until(
                what,
                () -> {
                    boolean ended = result.isDone();
                    boolean met = condition.getAsBoolean();
                    if (ended && !met) {
                        result.get();
                        throw new IllegalStateException("The job ended early");
                    }
                    return met;
                });
    }

    /** Takes a checkpoint, and returns the size of its files. */
    long checkpointBytes() throws ExecutionException, InterruptedException, IOException {
        String location =
                FlinkCluster.get().triggerCheckpoint(requireNonNull(client).getJobID()).get();
        try (Stream<Path> files = Files.list(Path.of(URI.create(location)))) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    @Override
    public void close() throws IOException {
        if (client != null && result != null) {
            client.cancel();
            result.handle((ended, cancelled) -> ended).join();
        }
        FileUtils.deleteDirectory(checkpoints.toFile());
    }

    private static final class PassId extends RichFilterFunction<RowData> {
        private static final long serialVersionUID = 1;

        private transient @Nullable LongConsumer sink;

        @Override
        public void open(OpenContext context) {
            sink = requireNonNull(sinks).get();
        }

        @Override
        public boolean filter(RowData row) {
            requireNonNull(sink).accept(row.getLong(0));
            return false;
        }
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.testing.FlinkCluster;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.table.api.StatementSet;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.util.FileUtils;

/**
 * A running SQL job at parallelism 1, with an INSERT into a {@link ChecksumSink} for each table.
 */
final class StatementSetJob implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(30);
    private static final long GAUGE_INTERVAL_MILLIS = 10;

    private final Path checkpoints = Files.createTempDirectory("checkpoints-");
    private final Arrivals arrivals;
    private final Moment submitted;
    private final JobClient client;
    private final CompletableFuture<?> result;

    /** Submits the job. Its clock starts before Flink plans the statements. */
    StatementSetJob(JobInput input, Map<String, String> flinkSettings) throws IOException {
        Map<String, String> settings = new HashMap<>();
        settings.put("parallelism.default", "1");
        settings.put("pipeline.object-reuse", "true");
        settings.put("execution.checkpointing.interval", "5 s");
        settings.put("execution.checkpointing.dir", checkpoints.toUri().toString());
        settings.putAll(flinkSettings);
        TableEnvironment tables = FlinkCluster.tables(settings);
        tables.executeSql(
                "CREATE TABLE sink (%s) WITH ('connector' = '%s')"
                        .formatted(Orders.FLINK_COLUMNS, ChecksumSink.IDENTIFIER));
        StatementSet inserts = tables.createStatementSet();
        for (int i = 0; i < input.tables().size(); i++) {
            tables.executeSql(input.tables().get(i).ddl("source" + i));
            inserts.addInsertSql("INSERT INTO sink SELECT * FROM source" + i);
        }
        arrivals = new Arrivals(input);
        ChecksumSink.reportTo(arrivals);
        submitted = Moment.now();
        client = inserts.execute().getJobClient().orElseThrow();
        result = client.getJobExecutionResult();
    }

    Moment submitted() {
        return submitted;
    }

    Arrivals arrivals() {
        return arrivals;
    }

    /** Waits for the event, unless the job fails first. */
    <T> T await(CompletableFuture<T> event) throws Exception {
        CompletableFuture.anyOf(event, result).get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        requireRunning();
        return event.get();
    }

    /** Waits until one of the job's gauges has this value, and notices that within milliseconds. */
    void awaitGauge(String name, Object value) throws InterruptedException, TimeoutException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!FlinkCluster.gauges(client, name).contains(value)) {
            requireRunning();
            if (System.nanoTime() - deadline > 0) {
                throw new TimeoutException(name + " is " + FlinkCluster.gauges(client, name));
            }
            Thread.sleep(GAUGE_INTERVAL_MILLIS);
        }
    }

    /** Takes a savepoint in a new folder inside the given one, and returns that. */
    Path savepoint(Path parent, SavepointFormatType format) throws Exception {
        return Path.of(
                URI.create(await(client.triggerSavepoint(parent.toUri().toString(), format))));
    }

    /** Fails with the job's own exception, if it has one. */
    void requireRunning() {
        if (result.isDone()) {
            result.join();
            throw new IllegalStateException("The job ended early");
        }
    }

    @Override
    public void close() throws IOException {
        if (!result.isDone()) {
            client.cancel();
            result.handle((ended, cancelled) -> ended).join();
        }
        FileUtils.deleteDirectory(checkpoints.toFile());
    }
}

package io.github.flinkbinlog.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.types.Row;
import org.apache.flink.types.RowKind;

/**
 * A job that writes a query of two numbers to a store outside Flink, by the first number, as a JDBC
 * sink does. Beside that, each of its subtasks keeps a checkpointed sum of the second number.
 */
public final class KeyedStore implements AutoCloseable {
    private static final Map<UUID, KeyedStore> STORES = new ConcurrentHashMap<>();

    private final UUID id = UUID.randomUUID();
    private final Map<Long, Long> rows = new ConcurrentHashMap<>();
    private final Map<Writer, Long> sums = new ConcurrentHashMap<>();
    private final List<Long> checkpointedSums = new CopyOnWriteArrayList<>();
    private final AtomicBoolean crashDue = new AtomicBoolean();
    private final JobClient job;
    private final CompletableFuture<?> result;

    /**
     * @param pauseEvery after this many records the store pauses for a millisecond
     */
    public KeyedStore(StreamTableEnvironment tables, String query, int pauseEvery)
            throws Exception {
        STORES.put(id, this);
        DataStream<Row> changes =
                tables.toChangelogStream(
                        tables.sqlQuery(query), Schema.newBuilder().build(), ChangelogMode.all());
        changes.map(new Writer(id, pauseEvery))
                .setParallelism(changes.getParallelism())
                .sinkTo(new DiscardingSink<>());
        job = changes.getExecutionEnvironment().executeAsync();
        result = job.getJobExecutionResult();
    }

    private static final class Writer extends RichMapFunction<Row, Boolean>
            implements CheckpointedFunction {
        private static final long serialVersionUID = 1L;

        private final UUID id;
        private final int pauseEvery;
        private long records;
        private long sum;
        private transient ListState<Long> state;

        private Writer(UUID id, int pauseEvery) {
            this.id = id;
            this.pauseEvery = pauseEvery;
        }

        @Override
        public Boolean map(Row change) throws InterruptedException {
            KeyedStore store = STORES.get(id);
            if (store.crashDue.getAndSet(false)) {
                throw new IllegalStateException("A crash that the test asked for");
            }
            if (++records % pauseEvery == 0) {
                Thread.sleep(1);
            }
            long key = change.<Number>getFieldAs(0).longValue();
            long value = change.getField(1) instanceof Number number ? number.longValue() : -1;
            if (change.getKind() == RowKind.INSERT || change.getKind() == RowKind.UPDATE_AFTER) {
                store.rows.put(key, value);
                sum += value;
            } else {
                store.rows.remove(key);
                sum -= value;
            }
            store.sums.put(this, sum);
            return true;
        }

        @Override
        public void close() {
            STORES.get(id).sums.remove(this);
        }

        @Override
        public void snapshotState(FunctionSnapshotContext context) throws Exception {
            state.update(List.of(sum));
            STORES.get(id).checkpointedSums.add(sum);
        }

        @Override
        public void initializeState(FunctionInitializationContext context) throws Exception {
            state =
                    context.getOperatorStateStore()
                            .getListState(new ListStateDescriptor<>("sum", Long.class));
            state.get().forEach(part -> sum += part);
            STORES.get(id).sums.put(this, sum);
        }
    }

    public JobClient job() {
        return job;
    }

    public int size() {
        return rows.size();
    }

    /** The sum that each subtask had at each checkpoint. */
    public List<Long> checkpointedSums() {
        return List.copyOf(checkpointedSums);
    }

    /** Fails the job at its next record, and waits until it has been restored. */
    public void crash() {
        List<Writer> former = List.copyOf(sums.keySet());
        crashDue.set(true);
        await("a restore", () -> !former.containsAll(sums.keySet()));
    }

    /** Waits until the store, and the sum in Flink's state, equal a SELECT of two numbers. */
    public void awaitEqualTo(TestServer server, String select) {
        Map<Long, Long> expected = new HashMap<>();
        server.query(select)
                .forEach(row -> expected.put(Long.valueOf(row.get(0)), Long.valueOf(row.get(1))));
        long sum = expected.values().stream().mapToLong(Long::longValue).sum();
        await(
                "the server's " + expected.size() + " rows",
                () ->
                        rows.equals(expected)
                                && sums.values().stream().mapToLong(Long::longValue).sum() == sum);
    }

    public void await(String what, BooleanSupplier condition) {
        Await.until("the store has " + what, () -> result.isDone() || condition.getAsBoolean());
        result.getNow(null);
        assertThat(condition.getAsBoolean()).as("the job ended with %s", what).isTrue();
    }

    @Override
    public void close() {
        if (!result.isDone()) {
            job.cancel();
            Await.until("the job stops", result::isDone);
        }
        STORES.remove(id);
    }
}

package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.testing.PipelineChain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.cdc.common.event.CreateTableEvent;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.SchemaChangeEventType;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.exceptions.UnsupportedSchemaChangeEventException;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.utils.SchemaUtils;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * What a pipeline has done to a sink, in one order. Like a table format, the sink forgets the rows
 * that came after the checkpoint which a job is restored from, but keeps every schema change.
 */
final class SinkLog {
    private static final Map<String, SinkLog> LOGS = new ConcurrentHashMap<>();

    /**
     * @param checkpoint the last one that a row's writer had passed, or -1 for a schema change
     * @param schema the one by which the writer reads the row
     */
    record Entry(long checkpoint, Event event, Schema schema) {}

    private final String name = UUID.randomUUID().toString();
    private final List<Entry> entries = new ArrayList<>();
    private final Map<Integer, Long> passed = new HashMap<>();
    private final AtomicBoolean crashes = new AtomicBoolean();
    private final AtomicBoolean crashesBetweenFlushes = new AtomicBoolean();
    private final AtomicInteger schemaCrashes = new AtomicInteger();
    private final Set<SchemaChangeEventType> unsupported = ConcurrentHashMap.newKeySet();
    private final Set<TableId> crashingTables = ConcurrentHashMap.newKeySet();
    private String attempt = "";
    private int attempts;

    SinkLog() {
        LOGS.put(name, this);
    }

    synchronized List<Entry> entries() {
        return List.copyOf(entries);
    }

    synchronized int size() {
        return entries.size();
    }

    synchronized int attempts() {
        return attempts;
    }

    /** Makes the next event fail its writer. */
    void crash() {
        crashes.set(true);
    }

    /**
     * Makes the next event fail the schema operator's task, in {@link #crashPoint}. A writer's
     * crash can come when only the other writer has confirmed a flush. Flink CDC's coordinator
     * counts that confirmation for the next attempt too, and from then on changes a schema while a
     * writer still has older rows to write. No source can prevent that.
     */
    void crashBetweenFlushes() {
        crashesBetweenFlushes.set(true);
    }

    /** A function to chain in front of the schema operator. */
    MapFunction<Event, Event> crashPoint() {
        String log = name;
        return event -> {
            if (LOGS.get(log).crashesBetweenFlushes.getAndSet(false)) {
                throw new IOException("The test crashes the schema operator's task");
            }
            return event;
        };
    }

    /** Makes each of the next runs fail right after its first change of a table's columns. */
    void crashAfterSchemaChanges(int runs) {
        schemaCrashes.set(runs);
    }

    /** Makes a table's next row fail its writer. */
    void crashAtRowOf(TableId table) {
        crashingTables.add(table);
    }

    void refuse(SchemaChangeEventType type) {
        unsupported.add(type);
    }

    void writeFrom(PipelineChain chain, DataStream<Event> events) {
        String log = name;
        DataStream<Event> partitioned =
                chain.partition(events, change -> LOGS.get(log).add(change));
        chain.write(
                partitioned.map(new Checkpoints(log), partitioned.getType()).uid("checkpoints"),
                context ->
                        new Writer(
                                LOGS.get(log),
                                context.getTaskInfo().getIndexOfThisSubtask(),
                                new HashMap<>()));
    }

    private synchronized void start(String newAttempt, int writer, long restored) {
        if (!attempt.equals(newAttempt)) {
            attempt = newAttempt;
            attempts++;
            entries.removeIf(entry -> entry.checkpoint() >= restored);
        }
        pass(writer, restored);
    }

    private synchronized void pass(int writer, long checkpoint) {
        passed.put(writer, checkpoint);
    }

    private synchronized void add(SchemaChangeEvent change) {
        if (unsupported.contains(change.getType())) {
            throw new UnsupportedSchemaChangeEventException(change);
        }
        entries.add(new Entry(-1, change, null));
    }

    private synchronized void add(int writer, DataChangeEvent row, Schema schema) {
        entries.add(new Entry(passed.get(writer), row, schema));
    }

    private record Writer(SinkLog log, int index, Map<TableId, Schema> schemas)
            implements SinkWriter<Event> {
        @Override
        public void write(Event event, Context context) throws IOException {
            boolean changesColumns =
                    event instanceof SchemaChangeEvent && !(event instanceof CreateTableEvent);
            if (log.crashes.getAndSet(false)
                    || (event instanceof DataChangeEvent row
                            && log.crashingTables.remove(row.tableId()))
                    || (changesColumns && index == 0 && log.schemaCrashes.getAndDecrement() > 0)) {
                throw new IOException("The test crashes the writer");
            }
            if (event instanceof DataChangeEvent row) {
                log.add(index, row, schemas.get(row.tableId()));
            } else if (event instanceof SchemaChangeEvent change
                    && (change instanceof CreateTableEvent
                            || !SchemaUtils.isSchemaChangeEventRedundant(
                                    schemas.get(change.tableId()), change))) {
                schemas.put(
                        change.tableId(),
                        SchemaUtils.applySchemaChangeEvent(schemas.get(change.tableId()), change));
            }
        }

        @Override
        public void flush(boolean endOfInput) {}

        @Override
        public void close() {}
    }

    /** Runs in each writer's thread, and notes the checkpoints that pass. */
    private static final class Checkpoints extends RichMapFunction<Event, Event>
            implements CheckpointedFunction {
        private static final long serialVersionUID = 1L;
        private final String log;

        Checkpoints(String log) {
            this.log = log;
        }

        @Override
        public Event map(Event event) {
            return event;
        }

        @Override
        public void initializeState(FunctionInitializationContext context) throws Exception {
            // With no state, the function would not be told which checkpoint it is restored from.
            context.getOperatorStateStore()
                    .getUnionListState(new ListStateDescriptor<>("any", Integer.class))
                    .update(List.of(0));
            TaskInfo task = getRuntimeContext().getTaskInfo();
            LOGS.get(log)
                    .start(
                            getRuntimeContext().getJobInfo().getJobId()
                                    + "/"
                                    + task.getAttemptNumber(),
                            task.getIndexOfThisSubtask(),
                            context.getRestoredCheckpointId().orElse(0));
        }

        @Override
        public void snapshotState(FunctionSnapshotContext context) {
            LOGS.get(log)
                    .pass(
                            getRuntimeContext().getTaskInfo().getIndexOfThisSubtask(),
                            context.getCheckpointId());
        }
    }
}

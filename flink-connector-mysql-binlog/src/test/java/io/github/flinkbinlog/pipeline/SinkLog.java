package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.testing.PipelineChain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.functions.RichMapFunction;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * What a pipeline's writers have received, in one order. Like a transactional sink, it forgets what
 * came after the checkpoint that a job is restored from.
 */
final class SinkLog {
    private static final Map<String, SinkLog> LOGS = new ConcurrentHashMap<>();

    /**
     * @param attempt tells the runs of the job apart
     * @param checkpoint the last one that the writer had passed
     */
    record Entry(String attempt, int writer, long checkpoint, Event event) {}

    private final String name = UUID.randomUUID().toString();
    private final List<Entry> entries = new ArrayList<>();
    private final Map<Integer, Long> passed = new HashMap<>();
    private final AtomicBoolean crashes = new AtomicBoolean();
    private String attempt = "";
    private int attempts;
    private boolean transactional = true;

    SinkLog() {
        LOGS.put(name, this);
    }

    synchronized void keepUncommittedRows() {
        transactional = false;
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

    void writeFrom(PipelineChain chain, DataStream<Event> partitioned) {
        String log = name;
        chain.write(
                partitioned.map(new Checkpoints(log), partitioned.getType()).uid("checkpoints"),
                context ->
                        new Writer(LOGS.get(log), context.getTaskInfo().getIndexOfThisSubtask()));
    }

    private synchronized void start(String newAttempt, int writer, long restored) {
        if (!attempt.equals(newAttempt)) {
            attempt = newAttempt;
            attempts++;
            entries.removeIf(entry -> transactional && entry.checkpoint() >= restored);
        }
        pass(writer, restored);
    }

    private synchronized void pass(int writer, long checkpoint) {
        passed.put(writer, checkpoint);
    }

    private synchronized void add(int writer, Event event) {
        entries.add(new Entry(attempt, writer, passed.get(writer), event));
    }

    private record Writer(SinkLog log, int index) implements SinkWriter<Event> {
        @Override
        public void write(Event event, Context context) throws IOException {
            if (log.crashes.getAndSet(false)) {
                throw new IOException("The test crashes the writer");
            }
            log.add(index, event);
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

package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.source.format.row.RepairRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.streaming.api.operators.KeyContext;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.runtime.tasks.ProcessingTimeService;
import org.apache.flink.util.function.ThrowingConsumer;

/**
 * Holds the rows of a comparison back for a moment, and passes them on one bucket at a time.
 *
 * <p>A table's neighboring rows belong to different buckets. Looked up as they come, they would
 * need a block of every bucket and every RocksDB file in the cache at once, and a look-up would get
 * slower as the state grows. One bucket's rows share their blocks.
 *
 * <p>The rows are in no state, so the operator has to release them before a checkpoint.
 */
final class GatheredRows {
    private static final int MAX_BYTES = 8 << 20;
    private static final long TICK_MILLIS = 10;
    private static final int MAX_TICKS = 25;

    /** Roughly what a record takes on the heap beside its bytes. */
    private static final int RECORD_OVERHEAD = 64;

    private final List<List<StreamRecord<byte[]>>> buckets =
            Stream.<List<StreamRecord<byte[]>>>generate(ArrayList::new)
                    .limit(RepairRecord.BUCKETS)
                    .toList();

    private final KeyContext operator;
    private final ProcessingTimeService time;
    private final ThrowingConsumer<StreamRecord<byte[]>, Exception> consumer;

    /** The size of all that was added since the last {@link #releaseAll}. */
    private long bytes;

    private long bytesAtLastTick;
    private int ticks;
    private boolean timerIsSet;

    GatheredRows(
            KeyContext operator,
            ProcessingTimeService time,
            ThrowingConsumer<StreamRecord<byte[]>, Exception> consumer) {
        this.operator = operator;
        this.time = time;
        this.consumer = consumer;
    }

    /** May release all rows, and so leave the operator at another bucket. */
    void add(StreamRecord<byte[]> element) throws Exception {
        byte[] record = element.getValue();
        buckets.get(RepairRecord.bucket(record)).add(element.copy(record));
        bytes += record.length + RECORD_OVERHEAD;
        if (bytes >= MAX_BYTES) {
            releaseAll();
        } else if (!timerIsSet) {
            setTimer();
        }
    }

    private void setTimer() {
        timerIsSet = true;
        bytesAtLastTick = bytes;
        time.registerTimer(time.getCurrentProcessingTime() + TICK_MILLIS, due -> onTick());
    }

    /**
     * The input pauses while the source reads its next chunk, which is the best time for the work.
     */
    private void onTick() throws Exception {
        timerIsSet = false;
        if (bytes == bytesAtLastTick || ++ticks >= MAX_TICKS) {
            releaseAll();
        } else {
            setTimer();
        }
    }

    /** Passes on the rows of one bucket, so that a later record of it cannot overtake them. */
    void release(int bucket) throws Exception {
        if (bytes == 0 || buckets.get(bucket).isEmpty()) {
            return;
        }
        operator.setCurrentKey(bucket);
        List<StreamRecord<byte[]>> rows = buckets.get(bucket);
        for (StreamRecord<byte[]> row : rows) {
            consumer.accept(row);
        }
        rows.clear();
    }

    void releaseAll() throws Exception {
        for (int bucket = 0; bytes > 0 && bucket < RepairRecord.BUCKETS; bucket++) {
            release(bucket);
        }
        bytes = 0;
        ticks = 0;
    }
}

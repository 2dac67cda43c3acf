package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.source.split.BinlogSplit;
import java.util.List;

/**
 * Records that are emitted together, so that a checkpoint can fall only between two batches.
 *
 * @param split the split's state after these records
 * @param timestamps the event time of each record
 * @param size roughly the records' size in bytes
 * @param watermark no later record commits at or before this time, or {@link #NO_TIME}
 * @param bytesRead what was read from the server or the files since the previous batch
 */
record RecordBatch<T>(
        BinlogSplit split,
        List<T> records,
        long[] timestamps,
        long size,
        long watermark,
        long bytesRead,
        Ending ending) {
    static final long NO_TIME = Long.MIN_VALUE;

    /** What follows a batch. */
    enum Ending {
        /** More of the split, before which a checkpoint may be taken. */
        CHECKPOINT_ALLOWED,
        /** The rest of a transaction that no checkpoint may divide. */
        INSIDE_TRANSACTION,
        /** Nothing: the split is finished. */
        END_OF_SPLIT
    }

    /**
     * True if the batch has no records and only advances the offset. The channel's next batch may
     * replace it.
     */
    boolean isOnlyProgress() {
        return records.isEmpty() && ending == Ending.CHECKPOINT_ALLOWED;
    }

    /** This batch, with the watermark and byte count of an earlier one that it replaces. */
    RecordBatch<T> replacing(RecordBatch<T> earlier) {
        return new RecordBatch<>(
                split,
                records,
                timestamps,
                size,
                Math.max(watermark, earlier.watermark),
                bytesRead + earlier.bytesRead,
                ending);
    }
}

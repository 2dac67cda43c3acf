package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.value.Row;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.flink.util.Collector;

/** Converts changes to records and gathers them into batches. Called by one fetching thread. */
final class Batcher<T> implements Collector<T> {
    static final int MAX_BYTES = 256 << 10;

    /** How often the task is woken for progress that brings no records. */
    private static final long NOTE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Ends the reading of a split, because the query's LIMIT needs no more records. */
    static final class LimitReached extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final String channel;
    private final RecordConverter<T> converter;
    private final Handover<T> handover;
    private final RateLimit rate;
    private final int wholeTransactionRecords;
    private final long limit;
    private List<T> records = new ArrayList<>();
    private long[] timestamps = new long[16];
    private long timestamp = RecordBatch.NO_TIME;
    private long bytes;
    private long recordBytes;
    private long lastWake = System.nanoTime() - NOTE_NANOS;

    private boolean wasInSnapshot = true;
    private long flushedRecords;

    /** The records so far of the transaction that is being read, flushed or not. */
    private long transactionRecords;

    /** Those of them that were flushed. */
    private long flushedTransactionRecords;

    /** Whether the task is waiting for the end of a transaction, and that end is in this batch. */
    private boolean endsAwaitedTransaction;

    Batcher(
            String channel,
            SourceSettings settings,
            RecordConverter<T> converter,
            Handover<T> handover) {
        this.channel = channel;
        this.converter = converter;
        this.handover = handover;
        rate = new RateLimit(settings.rowsPerSecond());
        wholeTransactionRecords = settings.wholeTransactionRecords();
        limit = settings.query().limit();
    }

    RecordConverter<T> converter() {
        return converter;
    }

    private interface Conversion {
        void run() throws Exception;
    }

    /** Adds a change that belongs to no transaction. */
    void snapshotChange(Change change, long eventMillis) {
        outsideTransaction(eventMillis, () -> change(change, eventMillis));
    }

    void staleRow(Change appears, Change vanishes, long eventMillis) {
        bytes += 2L * Objects.requireNonNull(appears.after()).size();
        outsideTransaction(eventMillis, () -> converter.staleRow(appears, vanishes, this));
    }

    void rereadStarted(Reread reread, long eventMillis) {
        outsideTransaction(eventMillis, () -> converter.rereadStarted(reread, this));
    }

    void rereadRow(Change insert, long eventMillis) {
        bytes += Objects.requireNonNull(insert.after()).size();
        outsideTransaction(eventMillis, () -> converter.rereadRow(insert, this));
    }

    void rereadFinished(Reread reread, long eventMillis) {
        int before = records.size();
        outsideTransaction(eventMillis, () -> converter.rereadFinished(reread, this));
        // These records mark an end and are no rows, so the rate limit does not count them.
        rate.refund(records.size() - before);
    }

    /** Returns a collector for records that belong to no transaction. */
    Collector<T> outsideTransactions() {
        return new Collector<>() {
            @Override
            public void collect(T record) {
                outsideTransaction(timestamp, () -> Batcher.this.collect(record));
            }

            @Override
            public void close() {}
        };
    }

    private void outsideTransaction(long eventMillis, Conversion conversion) {
        long before = transactionRecords;
        timestamp = eventMillis;
        try {
            convert(conversion);
        } finally {
            transactionRecords = before;
        }
    }

    void change(Change change, long commitMillis) {
        timestamp = commitMillis;
        Row before = change.before();
        Row after = change.after();
        bytes += (before == null ? 0 : before.size()) + (after == null ? 0 : after.size());
        convert(() -> converter.change(change, this));
    }

    void statement(LoggedStatement statement, long commitMillis) {
        timestamp = commitMillis;
        convert(() -> converter.statement(statement, this));
    }

    void commit(Origin origin) {
        timestamp = origin.commitMicros() / 1000;
        convert(() -> converter.commit(origin, this));
        endsAwaitedTransaction |= mustStayWhole(flushedTransactionRecords);
        transactionRecords = 0;
    }

    private boolean mustStayWhole(long recordsSoFar) {
        return recordsSoFar > 0 && recordsSoFar <= wholeTransactionRecords;
    }

    /** A deserializer's IOException must not pass for a lost connection. */
    private static void convert(Conversion conversion) {
        try {
            conversion.run();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new BinlogException("The deserializer failed: " + e, e);
        }
    }

    @Override
    public void collect(T record) {
        if (records.size() == timestamps.length) {
            timestamps = Arrays.copyOf(timestamps, timestamps.length * 2);
        }
        timestamps[records.size()] = timestamp;
        records.add(record);
        transactionRecords++;
        // A record can be far larger than its row: each one may carry the whole statement.
        recordBytes += converter.sizeOf(record);
    }

    /**
     * A batch also ends with a transaction that the previous one left open. Otherwise a backlog
     * would end every batch inside a transaction, and no checkpoint could be taken.
     */
    boolean isFull() {
        return endsAwaitedTransaction
                || records.size() >= Math.min(handover.batchLimit(), rate.batchLimit())
                || Math.max(bytes, recordBytes) >= MAX_BYTES;
    }

    int size() {
        return records.size();
    }

    long bytes() {
        return bytes;
    }

    /** Waits until a flush would not block. Returns false if the deadline comes first. */
    boolean awaitRoom(long deadline) throws InterruptedIOException {
        rate.await();
        return handover.awaitRoom(channel, deadline);
    }

    void flush(BinlogSplit split, long watermark, long bytesRead, boolean last)
            throws InterruptedIOException {
        rate.await();
        rate.spend(records.size());
        long now = System.nanoTime();
        // The task holds the watermark until it sees that the stream has passed the snapshot.
        boolean wake = !records.isEmpty() || last || wasInSnapshot || now - lastWake >= NOTE_NANOS;
        lastWake = wake ? now : lastWake;
        wasInSnapshot = split instanceof StreamSplit stream && stream.isInSnapshot();
        int count = records.size();
        flushedRecords += count;
        boolean enough = flushedRecords >= limit && !last;
        RecordBatch.Ending ending =
                last
                        ? RecordBatch.Ending.END_OF_SPLIT
                        : mustStayWhole(transactionRecords) && !enough
                                ? RecordBatch.Ending.INSIDE_TRANSACTION
                                : RecordBatch.Ending.CHECKPOINT_ALLOWED;
        long size = count == 0 ? 0 : Math.max(bytes, recordBytes);
        handover.put(
                new RecordBatch<>(
                        split,
                        records,
                        Arrays.copyOf(timestamps, count),
                        size,
                        watermark,
                        bytesRead,
                        ending),
                wake);
        records = new ArrayList<>(count);
        flushedTransactionRecords = transactionRecords;
        endBatch(true);
        if (enough) {
            throw new LimitReached();
        }
    }

    /** Drops the records since the last flush, and no longer waits for their transaction's end. */
    void abandonTransaction() {
        flushedTransactionRecords = 0;
        discard();
    }

    boolean hasReachedLimit() {
        return flushedRecords >= limit;
    }

    /** Drops the batch's last records, so that this many are left. */
    void truncate(int size) {
        records.subList(size, records.size()).clear();
    }

    /** Drops the records since the last flush, which will be read again. */
    void discard() {
        endBatch(false);
    }

    private void endBatch(boolean handedOver) {
        SchemaFollower<T> follower = converter.schemaFollower();
        if (follower != null) {
            follower.batchEnded(handedOver);
        }
        records.clear();
        transactionRecords = flushedTransactionRecords;
        endsAwaitedTransaction = false;
        bytes = 0;
        recordBytes = 0;
    }

    @Override
    public void close() {}
}

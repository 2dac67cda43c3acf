package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import java.util.BitSet;
import java.util.Iterator;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.runtime.jobgraph.JobType;
import org.apache.flink.runtime.state.StateInitializationContext;
import org.apache.flink.runtime.state.StateSnapshotContext;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.watermark.Watermark;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.table.data.RowData;
import org.apache.flink.types.RowKind;

/**
 * Keeps the last emitted form of every row, and turns the source's records into a changelog in
 * which each retraction equals the row that it retracts. That lets a table be repaired where the
 * binlog fails it: the source reads the table again, and only the differences get past this
 * operator.
 *
 * <h2>State</h2>
 *
 * <p>Flink's key is one of {@link RepairRecord#BUCKETS} buckets of the declared primary key. In
 * each bucket, every <em>origin</em>, which is one table of one channel, has its own map from
 * primary key to row. So a comparison of one shard never touches another's rows.
 *
 * <h2>A comparison</h2>
 *
 * <ol>
 *   <li>The source raises its <em>generation</em>, a number that all of its records carry. Each row
 *       is kept with the generation of the record that last wrote it.
 *   <li>The table's rows arrive in chunks among the logged changes, all in the order of the log. A
 *       row that differs from the kept one is emitted, and an equal one is only noted among the
 *       {@link UnchangedKeys}.
 *   <li>A marker goes to every bucket, and <em>sweeps</em> it: the origin's other rows with an
 *       earlier generation are gone from the table, and are retracted. TRUNCATE is a sweep with no
 *       rows.
 * </ol>
 *
 * <p>Every step can be repeated with no effect, and the generation and the last key are in the
 * source's checkpoint, so a restore at any point and any parallelism simply goes on.
 *
 * <p>A sweep of many rows must not hold up the checkpoint barriers behind its markers. So after a
 * slice of time the remaining buckets are noted in state and swept from a timer, with pauses for
 * the input. Rows that arrive meanwhile have the new generation, so the delay changes no outcome.
 *
 * <h2>Keys that move between origins</h2>
 *
 * <p>A row that has moved to another shard may be found there before its old shard is swept. To a
 * sink that keeps rows by key, the late retraction would then delete the new row. So where there
 * can be several origins, those of each key are noted, and a retraction is followed by the row that
 * another one still has. That may be the earlier row, if the key has moved back.
 */
final class RepairOperator extends AbstractStreamOperator<RowData>
        implements OneInputStreamOperator<byte[], RowData> {
    private static final long serialVersionUID = 1L;

    private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long PAUSE_MILLIS = 25;

    private final RowDataFormat format;
    private final boolean hasSeveralOrigins;

    private transient RepairStore store;
    private transient UnchangedKeys unchanged;
    private transient GatheredRows gathered;
    private transient KeptRows kept;
    private transient RepairCounts counts;
    private transient StreamRecord<RowData> outgoing;

    /**
     * Whether the last row that was compared had not changed. Only then are further ones gathered,
     * since a checkpoint would have to wait until the sink has taken all that differ.
     */
    private transient boolean lastRowWasUnchanged;

    /** The buckets of this subtask that have a sweep noted in state. */
    private transient BitSet unswept;

    /** The time spent on sweeps since the last pause. */
    private transient long sweepNanos;

    private transient long lastSweepEndNanos;
    private transient boolean timerIsSet;

    @SuppressWarnings("NullAway.Init")
    RepairOperator(RowDataFormat format, boolean hasSeveralOrigins) {
        this.format = format;
        this.hasSeveralOrigins = hasSeveralOrigins;
    }

    @Override
    public void initializeState(StateInitializationContext context) throws Exception {
        super.initializeState(context);
        StoredLayout.requireSame(context.getOperatorStateStore(), format);
    }

    @Override
    public void open() throws Exception {
        super.open();
        if (getContainingTask().getEnvironment().getJobType() == JobType.BATCH) {
            // Flink would sort the records out of the log's order, and keep only one bucket's
            // state.
            throw new BinlogException(
                    "'scan.unlogged-changes' = 'repair' needs its changes in order, but Flink runs this job in batch mode."
                            + " Set 'execution.runtime-mode' to STREAMING, or set it to BATCH and then call the builder's jobConfiguration.");
        }
        store = new RepairStore(getKeyedStateBackend());
        unchanged = new UnchangedKeys(store, this);
        gathered = new GatheredRows(this, getProcessingTimeService(), this::process);
        kept = new KeptRows(format.fields());
        counts = new RepairCounts(getMetricGroup());
        outgoing = new StreamRecord<>(null);
        unswept = store.bucketsWithSweeps();
        if (!unswept.isEmpty()) {
            setTimer();
        }
    }

    @Override
    public void processElement(StreamRecord<byte[]> element) throws Exception {
        byte[] record = element.getValue();
        if (lastRowWasUnchanged && RepairRecord.type(record) == RepairRecord.Type.COMPARE) {
            gathered.add(element);
        } else {
            gathered.release(RepairRecord.bucket(record));
            process(element);
        }
    }

    private void process(StreamRecord<byte[]> element) throws Exception {
        byte[] record = element.getValue();
        outgoing.setTimestamp(element.getTimestamp());
        switch (RepairRecord.type(record)) {
            case SWEEP -> markerArrives(record);
            case DELETE -> delete(record);
            case STALE -> clearFromSinks(record);
            default -> put(record);
        }
    }

    private void put(byte[] record) throws Exception {
        RepairRecord.Type type = RepairRecord.type(record);
        long origin = RepairRecord.origin(record);
        long generation = RepairRecord.generation(record);
        String key = RepairRecord.key(record);
        MapState<String, byte[]> rows = store.rowsOf(origin);
        byte[] old = rows.get(key);
        byte[] row = record;
        int length = RepairRecord.rowLength(record);
        if (type == RepairRecord.Type.PATCH) {
            if (old == null) {
                // The row is still to be read from its table, and will have this change by then.
                return;
            }
            row = kept.complete(record, old);
            length = row.length;
        } else if (type != RepairRecord.Type.UPDATE
                && old != null
                && kept.hasSameValues(old, record)) {
            if (type == RepairRecord.Type.COMPARE) {
                lastRowWasUnchanged = true;
                unchanged.add(record, key);
            } else {
                rows.put(key, KeptRows.keep(old, KeptRows.rowLength(old), generation));
            }
            return;
        }
        rows.put(key, KeptRows.keep(row, length, generation));
        if (type == RepairRecord.Type.COMPARE) {
            lastRowWasUnchanged = false;
            counts.count(
                    origin,
                    old == null
                            ? RepairCounts.Difference.INSERTED
                            : RepairCounts.Difference.UPDATED);
        }
        if (old != null) {
            emitUpdate(old, kept.view(row, length, RowKind.UPDATE_AFTER));
            return;
        } else if (hasSeveralOrigins) {
            store.addOrigin(key, origin);
        }
        emit(kept.view(row, length, RowKind.INSERT));
    }

    private void delete(byte[] record) throws Exception {
        long origin = RepairRecord.origin(record);
        String key = RepairRecord.key(record);
        MapState<String, byte[]> rows = store.rowsOf(origin);
        byte[] old = rows.get(key);
        if (old != null) {
            rows.remove(key);
            retract(origin, key, old);
        } else if (RepairRecord.hasWholeRow(record)) {
            clearFromSinks(record);
        }
    }

    /**
     * Emits a row and takes it back. A sink that keeps rows outside checkpoints may have got it
     * before a failure, and is left with the kept row, or with none.
     */
    private void clearFromSinks(byte[] record) throws Exception {
        long origin = RepairRecord.origin(record);
        String key = RepairRecord.key(record);
        byte[] stale = KeptRows.keep(record, RepairRecord.rowLength(record), 0);
        byte[] present = store.rowsOf(origin).get(key);
        if (present == null) {
            emit(kept.copyOf(stale, RowKind.INSERT));
            retract(origin, key, stale);
        } else {
            emitUpdate(present, kept.copyOf(stale, RowKind.UPDATE_AFTER));
            emitUpdate(stale, kept.copyOf(present, RowKind.UPDATE_AFTER));
        }
    }

    private void retract(long origin, String key, byte[] row) throws Exception {
        emit(kept.copyOf(row, RowKind.DELETE));
        OptionalLong other =
                hasSeveralOrigins ? store.removeOrigin(key, origin) : OptionalLong.empty();
        if (other.isPresent()) {
            byte[] remaining = store.rowsOf(other.getAsLong()).get(key);
            emitUpdate(remaining, kept.copyOf(remaining, RowKind.UPDATE_AFTER));
        }
    }

    private void emitUpdate(byte[] old, RowData after) {
        if (format.output().changelog() != OutputSettings.Changelog.UPSERT) {
            emit(kept.copyOf(old, RowKind.UPDATE_BEFORE));
        }
        emit(after);
    }

    private void emit(RowData row) {
        output.collect(outgoing.replace(row));
    }

    private void markerArrives(byte[] marker) throws Exception {
        counts.comparisonEnds(marker);
        if (sweepNanos < SLICE_NANOS) {
            sweep(RepairRecord.origin(marker), RepairRecord.generation(marker));
        } else {
            store.noteSweep(RepairRecord.origin(marker), RepairRecord.generation(marker));
            unswept.set(RepairRecord.bucket(marker));
        }
        setTimer();
    }

    /** Retracts the present bucket's rows of an origin that were last seen before a generation. */
    private void sweep(long origin, long generation) throws Exception {
        long start = System.nanoTime();
        Set<String> spared = unchanged.retainSince(origin, generation);
        Iterator<Map.Entry<String, byte[]>> rows = store.rowsOf(origin).iterator();
        while (rows.hasNext()) {
            Map.Entry<String, byte[]> entry = rows.next();
            String key = entry.getKey();
            if (!spared.contains(key) && KeptRows.generation(entry.getValue()) < generation) {
                byte[] row = entry.getValue();
                rows.remove();
                counts.count(origin, RepairCounts.Difference.DELETED);
                retract(origin, key, row);
            }
        }
        store.releaseIfEmpty(origin);
        counts.bucketSwept();
        lastSweepEndNanos = System.nanoTime();
        sweepNanos += lastSweepEndNanos - start;
    }

    private void setTimer() {
        if (!timerIsSet) {
            timerIsSet = true;
            long due = getProcessingTimeService().getCurrentProcessingTime() + PAUSE_MILLIS + 1;
            getProcessingTimeService().registerTimer(due, time -> onTimer());
        }
    }

    private void onTimer() throws Exception {
        timerIsSet = false;
        boolean hasPaused =
                sweepNanos == 0
                        || System.nanoTime() - lastSweepEndNanos
                                >= TimeUnit.MILLISECONDS.toNanos(PAUSE_MILLIS);
        if (hasPaused) {
            sweepNanos = 0;
            sweepNoted(SLICE_NANOS);
        }
        if (sweepNanos > 0) {
            setTimer();
        }
    }

    private void sweepNoted(long maxNanos) throws Exception {
        for (int bucket = unswept.nextSetBit(0);
                bucket >= 0 && sweepNanos < maxNanos;
                bucket = unswept.nextSetBit(bucket)) {
            setCurrentKey(bucket);
            Map.Entry<Long, Long> noted = store.takeSweep();
            if (noted == null) {
                unswept.clear(bucket);
            } else {
                sweep(noted.getKey(), noted.getValue());
            }
        }
        if (unswept.isEmpty()) {
            counts.report();
        }
    }

    @Override
    public void processWatermark(Watermark mark) throws Exception {
        gathered.releaseAll();
        super.processWatermark(mark);
    }

    @Override
    public void prepareSnapshotPreBarrier(long checkpointId) throws Exception {
        gathered.releaseAll();
    }

    @Override
    public void snapshotState(StateSnapshotContext context) throws Exception {
        super.snapshotState(context);
        unchanged.writeToState();
    }

    @Override
    public void finish() throws Exception {
        gathered.releaseAll();
        sweepNoted(Long.MAX_VALUE);
        super.finish();
    }
}

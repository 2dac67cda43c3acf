package io.github.flinkbinlog.e2e.job;

import io.github.flinkbinlog.e2e.job.FoldReport.Counts;
import io.github.flinkbinlog.e2e.job.FoldedRows.Key;
import io.github.flinkbinlog.e2e.job.FoldedRows.Row;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.api.common.state.CheckpointListener;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.runtime.state.FunctionInitializationContext;
import org.apache.flink.runtime.state.FunctionSnapshotContext;
import org.apache.flink.streaming.api.checkpoint.CheckpointedFunction;
import org.apache.flink.table.data.RowData;

/** Keeps {@link FoldedRows} in checkpointed state, and fails at the first record that is wrong. */
final class StrictFold
        implements MapFunction<RowData, Boolean>, CheckpointedFunction, CheckpointListener {
    private static final long serialVersionUID = 1L;

    private final FoldReport report;
    private final boolean inLogOrder;
    private final TreeMap<Long, Counts> pending = new TreeMap<>();
    private transient ListState<String> rowsState;
    private transient ListState<String> countsState;
    private transient FoldedRows rows;
    private transient Counts counts;
    private transient Counts lastCheckpointed;

    StrictFold(FoldReport report, boolean inLogOrder) {
        this.inLogOrder = inLogOrder;
        this.report = report;
    }

    @Override
    public Boolean map(RowData change) throws IOException {
        CRC32 checksum = new CRC32();
        checksum.update(change.getBinary(3));
        Key key = new Key(change.getString(0).toString(), change.getLong(1));
        Row row = new Row(key, change.getLong(2), checksum.getValue());
        boolean fromSnapshot = change.getBoolean(4);
        Optional<String> fault = rows.apply(change.getRowKind(), row, fromSnapshot);
        if (fault.isPresent()) {
            String violation =
                    "After %s, %s %s %s".formatted(counts, change.getRowKind(), row, fault.get());
            report.writeViolation(violation);
            throw new IllegalStateException(violation);
        }
        if (!fromSnapshot && key.table().equals(FoldedRows.LEDGER)) {
            report.writeLedgerEntry(key.u());
        }
        counts =
                fromSnapshot
                        ? new Counts(counts.snapshot() + 1, counts.log())
                        : new Counts(counts.snapshot(), counts.log() + 1);
        return true;
    }

    @Override
    public void snapshotState(FunctionSnapshotContext context) throws Exception {
        rowsState.update(rows.lines());
        countsState.update(List.of(counts.text()));
        pending.put(context.getCheckpointId(), counts);
    }

    @Override
    public void notifyCheckpointComplete(long checkpointId) throws IOException {
        Counts checkpointed = pending.get(checkpointId);
        pending.headMap(checkpointId, true).clear();
        if (checkpointed == null) {
            return;
        }
        if (counts.equals(lastCheckpointed)) {
            report.writeRows(rows.lines());
        }
        report.writeCheckpointed(checkpointed);
        lastCheckpointed = checkpointed;
    }

    @Override
    public void initializeState(FunctionInitializationContext context) throws Exception {
        OperatorStateStore store = context.getOperatorStateStore();
        rowsState = store.getListState(new ListStateDescriptor<>("rows", String.class));
        countsState = store.getListState(new ListStateDescriptor<>("counts", String.class));
        rows = new FoldedRows(rowsState.get(), inLogOrder);
        counts =
                context.isRestored()
                        ? Counts.parse(countsState.get().iterator().next())
                        : Counts.NONE;
    }
}

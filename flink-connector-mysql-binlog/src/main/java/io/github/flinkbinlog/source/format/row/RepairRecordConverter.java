package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.format.RepairConverter;
import io.github.flinkbinlog.value.Row;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.types.RowKind;
import org.apache.flink.util.Collector;

/**
 * Turns changes into {@link RepairRecord}s. An update's old row is left out, as the operator has
 * it.
 */
final class RepairRecordConverter implements RepairConverter {
    /** A key has no NULL, so its first word, which has the kind and null bits, is always zero. */
    private static final int KEY_HEADER = Long.BYTES;

    /**
     * @param keyIsServers whether the declared key has all columns of the key by which a snapshot
     *     is cut into ranges
     */
    private record Plans(
            long origin, RowPlan row, RowPlan oldKey, RowPlan newKey, boolean keyIsServers) {}

    private final String channel;
    private final RowWriter row;
    private final RowWriter oldKey;
    private final RowWriter newKey;
    private final int keyFields;
    private final byte[] mask;
    private final PlanCache<Plans> plans;
    private long generation;

    /** The latest definition for which no plan could be made. */
    private @Nullable TableDefinition unfit;

    RepairRecordConverter(RowDataFormat format, String channel) {
        this.channel = channel;
        List<OutputField.Physical> key = format.key();
        row = new RowWriter(format.fields().size());
        oldKey = new RowWriter(key.size());
        newKey = new RowWriter(key.size());
        keyFields = key.size();
        mask = new byte[format.fields().size()];
        plans =
                new PlanCache<>(
                        table ->
                                new Plans(
                                        RepairRecord.originOf(channel, table.id()),
                                        new RowPlan(format, format.fields(), table, row, channel),
                                        new RowPlan(format, key, table, oldKey, channel),
                                        new RowPlan(format, key, table, newKey, channel),
                                        coversRowKey(format, table)));
    }

    private static boolean coversRowKey(RowDataFormat format, TableDefinition table) {
        return format.key().stream()
                .map(field -> format.columnOf(field, table))
                .toList()
                .containsAll(table.rowKey());
    }

    @Override
    public void generation(long number) {
        generation = number;
    }

    @Override
    public boolean fits(TableDefinition table) {
        if (table != unfit) {
            try {
                plans.of(table);
            } catch (BinlogException e) {
                unfit = table;
            }
        }
        return table != unfit;
    }

    @Override
    public boolean freesKeyForOtherRows(Change change) {
        Plans plan = plans.of(change.table());
        Row before = change.before();
        Row after = change.after();
        return before != null
                && !plan.keyIsServers()
                && (after == null || movesKey(plan, change, before, after));
    }

    @Override
    public Lack lackOf(Change change) {
        Plans plan = plans.of(change.table());
        Row before = change.before();
        Row after = change.after();
        if (before != null && !plan.oldKey().isComplete(before, null)) {
            return Lack.TABLE;
        } else if (after == null || isComplete(plan, after, before)) {
            return Lack.NOTHING;
        }
        // A row that moves to another key may belong to another subtask than its kept form.
        return before != null
                        && plan.row().canPatch(after, before)
                        && !movesKey(plan, change, before, after)
                ? Lack.NOTHING
                : Lack.ROW;
    }

    private static boolean isComplete(Plans plan, Row after, @Nullable Row before) {
        return plan.row().isComplete(after, before) && plan.newKey().isComplete(after, before);
    }

    /** Leaves the two keys in their writers. */
    private boolean movesKey(Plans plan, Change change, Row before, Row after) {
        plan.oldKey().write(RowKind.INSERT, change, before, null);
        plan.newKey().write(RowKind.INSERT, change, after, before);
        return !oldKey.holdsSameRowAs(newKey);
    }

    @Override
    public void change(Change change, Collector<byte[]> out) {
        Plans plan = plans.of(change.table());
        Row before = change.before();
        Row after = change.after();
        if (before != null && !plan.oldKey().isComplete(before, null)) {
            return;
        } else if (before != null && after != null && !movesKey(plan, change, before, after)) {
            update(plan, change, before, after, out);
            return;
        }
        if (before != null) {
            delete(plan, change, before, out);
        }
        if (after != null && isComplete(plan, after, before)) {
            out.collect(put(RepairRecord.Type.INSERT, plan, change, after, before));
        }
    }

    /** The kept row must stay as it is, whatever the two changes take it to be. */
    @Override
    public void staleRow(Change appears, Change vanishes, Collector<byte[]> out) {
        Plans plan = plans.of(appears.table());
        Row stale = Objects.requireNonNull(appears.after());
        if (isComplete(plan, stale, null)) {
            out.collect(put(RepairRecord.Type.STALE, plan, appears, stale, null));
        }
    }

    @Override
    public void rereadRow(Change insert, Collector<byte[]> out) {
        out.collect(
                put(
                        RepairRecord.Type.COMPARE,
                        plans.of(insert.table()),
                        insert,
                        Objects.requireNonNull(insert.after()),
                        null));
    }

    private byte[] put(
            RepairRecord.Type type, Plans plan, Change change, Row after, @Nullable Row before) {
        plan.newKey().write(RowKind.INSERT, change, after, before);
        plan.row().write(RowKind.INSERT, change, after, before);
        return record(type, plan, true, newKey);
    }

    private void update(Plans plan, Change change, Row before, Row after, Collector<byte[]> out) {
        if (plan.row().isComplete(after, before)) {
            plan.row().write(RowKind.UPDATE_AFTER, change, after, before);
            out.collect(record(RepairRecord.Type.UPDATE, plan, true, newKey));
        } else if (plan.row().canPatch(after, before)) {
            plan.row().writePatch(change, after, before, mask);
            out.collect(record(RepairRecord.Type.PATCH, plan, true, newKey));
        }
    }

    private void delete(Plans plan, Change change, Row before, Collector<byte[]> out) {
        boolean hasRow = plan.row().isComplete(before, null);
        if (hasRow) {
            plan.row().write(RowKind.DELETE, change, before, null);
        }
        plan.oldKey().write(RowKind.INSERT, change, before, null);
        out.collect(record(RepairRecord.Type.DELETE, plan, hasRow, oldKey));
    }

    private byte[] record(RepairRecord.Type type, Plans plan, boolean hasRow, RowWriter key) {
        int rowLength = hasRow ? row.size() : 0;
        int keyLength = key.size() - KEY_HEADER;
        int maskLength = type == RepairRecord.Type.PATCH ? mask.length : 0;
        byte[] record =
                RepairRecord.allocate(
                        type, plan.origin(), generation, rowLength, keyLength, maskLength);
        if (hasRow) {
            row.finishInto(0, record, 0);
        }
        key.finishInto(KEY_HEADER, record, rowLength);
        RepairRecord.sortKeyByValue(record, keyFields);
        System.arraycopy(mask, 0, record, rowLength + keyLength, maskLength);
        RepairRecord.setBucket(record, RepairRecord.bucketOfKey(record));
        return record;
    }

    @Override
    public void rereadFinished(Reread reread, Collector<byte[]> out) {
        long origin = RepairRecord.originOf(channel, reread.table());
        byte[] description =
                (reread.table() + " of channel " + channel + " (" + reread.cause() + ")")
                        .getBytes(StandardCharsets.UTF_8);
        for (int bucket = 0; bucket < RepairRecord.BUCKETS; bucket++) {
            byte[] marker =
                    RepairRecord.allocate(
                            RepairRecord.Type.SWEEP,
                            origin,
                            reread.generation(),
                            0,
                            description.length,
                            0);
            System.arraycopy(description, 0, marker, 0, description.length);
            RepairRecord.setBucket(marker, bucket);
            out.collect(marker);
        }
    }

    @Override
    public int sizeOf(byte[] record) {
        return record.length;
    }

    @Override
    public Object declaredKey(Change change, Row image, @Nullable Row unchanged) {
        plans.of(change.table()).oldKey().write(RowKind.INSERT, change, image, unchanged);
        return oldKey.finish();
    }
}

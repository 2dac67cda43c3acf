package io.github.flinkbinlog.source.format.row;

import static java.util.Objects.requireNonNull;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.value.Row;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.types.RowKind;
import org.apache.flink.util.Collector;

/** Turns each change into the one or two rows of its changelog. */
final class RowDataConverter implements RecordConverter<RowData> {
    private record Plans(RowPlan row, RowPlan oldKey, RowPlan newKey) {}

    private final Changelog changelog;
    private final boolean keyed;
    private final RowWriter row;
    private final RowWriter oldKey;
    private final RowWriter newKey;
    private final PlanCache<Plans> plans;

    RowDataConverter(RowDataFormat format, String channel) {
        List<OutputField.Physical> key = format.key();
        changelog = format.output().changelog();
        keyed = !key.isEmpty();
        row = new RowWriter(format.fields().size());
        oldKey = new RowWriter(key.size());
        newKey = new RowWriter(key.size());
        plans =
                new PlanCache<>(
                        table ->
                                new Plans(
                                        new RowPlan(format, format.fields(), table, row, channel),
                                        new RowPlan(format, key, table, oldKey, channel),
                                        new RowPlan(format, key, table, newKey, channel)));
    }

    @Override
    public void change(Change change, Collector<RowData> out) {
        Plans plan = plans.of(change.table());
        Row before = change.before();
        Row after = change.after();
        if (before == null) {
            out.collect(convert(plan, RowKind.INSERT, change, requireNonNull(after), null));
        } else if (after == null) {
            out.collect(convert(plan, RowKind.DELETE, change, before, null));
        } else if (keyed && movesKey(plan, change, before, after)) {
            // Sinks and Flink's shuffles expect both rows of an update to have the same key.
            out.collect(convert(plan, RowKind.DELETE, change, before, null));
            out.collect(convert(plan, RowKind.INSERT, change, after, before));
        } else {
            if (changelog != Changelog.UPSERT) {
                out.collect(convert(plan, RowKind.UPDATE_BEFORE, change, before, null));
            }
            out.collect(convert(plan, RowKind.UPDATE_AFTER, change, after, before));
        }
    }

    @Override
    public int sizeOf(RowData record) {
        return ((BinaryRowData) record).getSizeInBytes();
    }

    @Override
    public @Nullable Object declaredKey(Change change, Row image, @Nullable Row unchanged) {
        if (!keyed) {
            return null;
        }
        plans.of(change.table()).oldKey().write(RowKind.INSERT, change, image, unchanged);
        return oldKey.finish();
    }

    private boolean movesKey(Plans plan, Change change, Row before, Row after) {
        plan.oldKey().write(RowKind.INSERT, change, before, null);
        plan.newKey().write(RowKind.INSERT, change, after, before);
        return !oldKey.holdsSameRowAs(newKey);
    }

    private RowData convert(
            Plans plan, RowKind kind, Change change, Row image, @Nullable Row unchanged) {
        plan.row().write(kind, change, image, unchanged);
        RowData record = row.finish();
        if (changelog == Changelog.APPEND_ONLY) {
            record.setRowKind(RowKind.INSERT);
        }
        return record;
    }
}

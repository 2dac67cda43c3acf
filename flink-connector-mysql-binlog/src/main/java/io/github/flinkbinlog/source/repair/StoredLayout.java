package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.OperatorStateStore;
import org.apache.flink.api.common.typeutils.base.StringSerializer;

/** Refuses a restore under other columns than the kept rows have, whose bytes would be misread. */
final class StoredLayout {
    private StoredLayout() {}

    static void requireSame(OperatorStateStore store, RowDataFormat format) throws Exception {
        ListState<String> state =
                store.getUnionListState(
                        new ListStateDescriptor<>("layout", StringSerializer.INSTANCE));
        String layout = describe(format.fields()) + " with the key " + describe(format.key());
        for (String stored : state.get()) {
            if (!stored.equals(layout)) {
                throw new BinlogException(
                        ("'scan.unlogged-changes' = 'repair' has kept rows of the columns %s, but the job now reads %s."
                                        + " Restore it with the former columns, or start again without state.")
                                .formatted(stored, layout));
            }
        }
        state.update(List.of(layout));
    }

    private static String describe(List<? extends OutputField> fields) {
        return fields.stream()
                .map(StoredLayout::describe)
                .collect(Collectors.joining(", ", "(", ")"));
    }

    private static String describe(OutputField field) {
        return field instanceof OutputField.Metadata metadata
                ? "METADATA FROM '" + metadata.column().key() + "'"
                : field.name().toLowerCase(Locale.ROOT)
                        + " "
                        + field.type().copy(true).asSerializableString();
    }
}

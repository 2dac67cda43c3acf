package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.OutputSettings.BinaryText;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.value.ColumnType;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.conversion.DataStructureConverters;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.utils.LogicalTypeParser;
import org.apache.flink.types.Row;

/** Tables and formats whose columns are c0, c1 and so on. */
public final class Formats {
    private Formats() {}

    public static TableDefinition table(ColumnType... types) {
        List<Column> columns =
                IntStream.range(0, types.length)
                        .mapToObj(i -> new Column("C" + i, types[i], true, false))
                        .toList();
        return TableDefinition.of(new TableId("shop", "t"), columns, List.of(), List.of());
    }

    public static RowDataFormat format(Changelog changelog, List<String> key, String... types) {
        ClassLoader loader = Formats.class.getClassLoader();
        List<OutputField> fields =
                IntStream.range(0, types.length)
                        .<OutputField>mapToObj(
                                i ->
                                        new OutputField.Physical(
                                                "c" + i, LogicalTypeParser.parse(types[i], loader)))
                        .toList();
        return RowDataFormat.of(
                fields,
                key,
                new OutputSettings(changelog, ZoneId.of("Europe/Berlin"), BinaryText.BYTES));
    }

    static RowDataFormat format(String... types) {
        return format(Changelog.ALL, List.of(), types);
    }

    static List<Row> convert(RowDataFormat format, Change change) {
        List<RowData> rows = new ArrayList<>();
        new RowDataConverter(format, "default").change(change, new ListCollector<>(rows));
        var external =
                DataStructureConverters.getConverter(
                        DataTypes.of(
                                ((InternalTypeInfo<RowData>) format.producedType()).toRowType()));
        external.open(Formats.class.getClassLoader());
        return rows.stream().map(row -> (Row) external.toExternal(row)).toList();
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.RecordFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.RowType;

/**
 * Records that are Flink's own rows.
 *
 * @param declared every physical column of the Flink table, whether emitted or not
 * @param key the declared primary key
 * @param fields what each row holds
 */
@Internal
public record RowDataFormat(
        List<OutputField.Physical> declared,
        List<OutputField.Physical> key,
        List<OutputField> fields,
        OutputSettings output)
        implements RecordFormat<RowData> {

    public RowDataFormat {
        declared = List.copyOf(declared);
        key = List.copyOf(key);
        fields = List.copyOf(fields);
        if (key.isEmpty() && output.changelog() == OutputSettings.Changelog.UPSERT) {
            throw new IllegalArgumentException(
                    "Option 'changelog-mode' = 'upsert' needs a key. Declare PRIMARY KEY (...) NOT ENFORCED.");
        }
    }

    /** The format of a whole Flink table, before any projection. */
    public static RowDataFormat of(
            List<OutputField> fields, List<String> keyNames, OutputSettings output) {
        List<OutputField.Physical> declared =
                fields.stream()
                        .filter(OutputField.Physical.class::isInstance)
                        .map(OutputField.Physical.class::cast)
                        .toList();
        List<OutputField.Physical> key =
                declared.stream().filter(field -> keyNames.contains(field.name())).toList();
        if (key.size() != keyNames.size()) {
            throw new IllegalArgumentException(
                    "The primary key " + keyNames + " must name distinct physical columns.");
        }
        return new RowDataFormat(declared, key, fields, output);
    }

    public RowDataFormat withFields(List<OutputField> newFields) {
        return new RowDataFormat(declared, key, newFields, output);
    }

    @Override
    public TypeInformation<RowData> producedType() {
        return InternalTypeInfo.of(
                new RowType(
                        false,
                        fields.stream()
                                .map(field -> new RowType.RowField(field.name(), field.type()))
                                .toList()));
    }

    @Override
    public boolean retracts() {
        return output.changelog() != OutputSettings.Changelog.APPEND_ONLY;
    }

    @Override
    public boolean canBeRepaired() {
        return retracts();
    }

    @Override
    public void validate(List<TableDefinition> matching) {
        for (OutputField.Physical field : declared) {
            if (!matching.isEmpty()
                    && matching.stream().allMatch(table -> columnOf(field, table) < 0)) {
                TableDefinition example = matching.get(0);
                throw new BinlogException(
                        "No matching table has the declared column `%s`. Rename or remove it. %s has %s."
                                .formatted(field.name(), example.id(), namesOf(example)));
            }
        }
        RowWriter unused = new RowWriter(declared.size());
        matching.forEach(table -> new RowPlan(this, declared, table, unused, ""));
    }

    @Override
    public boolean reads(String column) {
        return Stream.concat(fields.stream(), key.stream()).anyMatch(field -> reads(field, column));
    }

    @Override
    public boolean readsAsText(String column) {
        return fields.stream()
                .anyMatch(
                        field ->
                                reads(field, column)
                                        && field.type()
                                                .isAnyOf(
                                                        LogicalTypeFamily.CHARACTER_STRING,
                                                        LogicalTypeFamily.BINARY_STRING));
    }

    private static boolean reads(OutputField field, String column) {
        return field instanceof OutputField.Metadata metadata
                ? metadata.column() == MetadataColumn.ROW_JSON
                : field.name().equalsIgnoreCase(column);
    }

    @Override
    public RecordConverter<RowData> open(String channel, ClassLoader userCode) {
        return new RowDataConverter(this, channel);
    }

    /** The index of the column that fills a field, or -1 if the table lacks it. */
    int columnOf(OutputField.Physical field, TableDefinition table) {
        if (table.named()) {
            int index = table.indexOf(field.name());
            return index >= 0 && table.columns().get(index).hidden() ? -1 : index;
        } else if (table.columns().size() != declared.size()) {
            throw ServerSettingException.needsFullRowMetadata(
                    ("The log does not name the columns of %s, so they bind by position, but it has %d"
                                    + " and %d are declared. Declare them all, in the table's order,"
                                    + " supply the definition with 'schema.path', or read a log written with binlog_row_metadata=FULL.")
                            .formatted(table, table.columns().size(), declared.size()));
        }
        return declared.indexOf(field);
    }

    private static List<String> namesOf(TableDefinition table) {
        return table.columns().stream()
                .filter(column -> !column.hidden())
                .map(Column::name)
                .toList();
    }
}

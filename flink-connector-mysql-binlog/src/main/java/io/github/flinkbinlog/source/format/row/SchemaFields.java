package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.config.OutputSettings;
import java.util.List;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.types.AbstractDataType;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.LogicalType;

/** Reads the schema that a DataStream job declares, with no planner to resolve it. */
@Internal
public final class SchemaFields {
    private SchemaFields() {}

    public static RowDataFormat formatOf(Schema schema, OutputSettings output) {
        if (!schema.getWatermarkSpecs().isEmpty()) {
            throw new IllegalArgumentException(
                    "The schema cannot hold a watermark. Give fromSource a WatermarkStrategy.");
        }
        List<String> key =
                schema.getPrimaryKey()
                        .map(Schema.UnresolvedPrimaryKey::getColumnNames)
                        .orElse(List.of());
        List<OutputField> fields =
                schema.getColumns().stream().map(column -> field(column, key)).toList();
        return RowDataFormat.of(fields, key, output);
    }

    private static OutputField field(Schema.UnresolvedColumn column, List<String> key) {
        String name = column.getName();
        if (column instanceof Schema.UnresolvedPhysicalColumn physical) {
            LogicalType type = typeOf(name, physical.getDataType());
            return new OutputField.Physical(name, key.contains(name) ? type.copy(false) : type);
        } else if (column instanceof Schema.UnresolvedMetadataColumn metadata) {
            String from = metadata.getMetadataKey();
            OutputField field =
                    new OutputField.Metadata(
                            name, MetadataColumn.byKey(from == null ? name : from));
            if (!typeOf(name, metadata.getDataType()).copy(true).equals(field.type().copy(true))) {
                throw new IllegalArgumentException(
                        "Declare the metadata column `%s` as %s.".formatted(name, field.type()));
            }
            return field;
        }
        throw new IllegalArgumentException(
                "The schema cannot hold the computed column `%s`. Compute it in a map function."
                        .formatted(name));
    }

    private static LogicalType typeOf(String name, AbstractDataType<?> type) {
        if (type instanceof DataType resolved) {
            return resolved.getLogicalType();
        }
        throw new IllegalArgumentException(
                "Give the type of `%s` by a method such as DataTypes.INT(), not as text or a class."
                        .formatted(name));
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.RepairSettings;
import io.github.flinkbinlog.source.format.RepairConverter;
import io.github.flinkbinlog.source.format.RepairFormat;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;

/**
 * Records for the keyed operator that repairs tables, as {@link RepairRecord} lays them out.
 *
 * @param rows the rows that the operator emits
 */
@Internal
public record RepairRecordFormat(RowDataFormat rows, RepairSettings settings)
        implements RepairFormat {

    public RepairRecordFormat {
        requireKey(rows);
    }

    public static void requireKey(RowDataFormat rows) {
        if (rows.key().isEmpty()) {
            throw new IllegalArgumentException(
                    "Option 'scan.unlogged-changes' = 'repair' keeps each row under its key, to compare it with the server's. Declare PRIMARY KEY (...) NOT ENFORCED.");
        }
    }

    @Override
    public TypeInformation<byte[]> producedType() {
        return PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO;
    }

    @Override
    public void validate(List<TableDefinition> matching) {
        rows.validate(matching);
    }

    @Override
    public Optional<String> columnMissingFrom(List<TableDefinition> tables) {
        return rows.declared().stream()
                .filter(field -> rows.fields().contains(field) || rows.key().contains(field))
                .filter(field -> tables.stream().allMatch(table -> rows.columnOf(field, table) < 0))
                .map(OutputField::name)
                .findFirst();
    }

    @Override
    public boolean reads(String column) {
        return rows.reads(column);
    }

    @Override
    public boolean readsAsText(String column) {
        return rows.readsAsText(column);
    }

    @Override
    public RepairConverter open(String channel, ClassLoader userCode) {
        return new RepairRecordConverter(rows, channel);
    }
}

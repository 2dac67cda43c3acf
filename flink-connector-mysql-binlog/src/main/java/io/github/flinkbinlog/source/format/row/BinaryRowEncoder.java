package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.value.Row;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.types.RowKind;

/**
 * Encodes the rows of one table definition, for a format that wraps the bytes in its own records.
 */
@Internal
public final class BinaryRowEncoder {
    private final RowWriter writer;
    private final RowPlan plan;

    /**
     * @param fields each is filled by the column of its name, or with NULL if there is none
     */
    public BinaryRowEncoder(
            List<OutputField> fields, TableDefinition table, OutputSettings output) {
        writer = new RowWriter(fields.size());
        plan = new RowPlan(RowDataFormat.of(fields, List.of(), output), fields, table, writer, "");
    }

    /**
     * Returns a row in the layout of Flink's {@code BinaryRowData}, with 0 in its first byte.
     *
     * @param unchanged has the columns that a partial after-image leaves out
     * @throws UnfitValueException if a field cannot hold its value
     */
    public byte[] encode(Change change, Row image, @Nullable Row unchanged) {
        plan.write(RowKind.INSERT, change, image, unchanged);
        byte[] row = new byte[writer.size()];
        writer.finishInto(0, row, 0);
        return row;
    }
}

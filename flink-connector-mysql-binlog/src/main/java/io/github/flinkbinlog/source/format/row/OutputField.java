package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import java.io.Serializable;
import org.apache.flink.table.types.logical.LogicalType;

/** One field of the rows that a source emits. */
@Internal
public sealed interface OutputField extends Serializable {
    String name();

    LogicalType type();

    /** A field that holds the table's column of the same name. */
    record Physical(String name, LogicalType type) implements OutputField {}

    /** A field that describes the change. */
    record Metadata(String name, MetadataColumn column) implements OutputField {
        @Override
        public LogicalType type() {
            return column.dataType().getLogicalType();
        }
    }
}

package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.ColumnRemarks;
import org.apache.flink.cdc.common.schema.Column;

/**
 * A column as the pipeline knows it.
 *
 * @param id stays the same through renames, and is never used again in its table
 * @param source the lower-case name of the server's column that fills it, or empty for none
 * @param remarks as they were when the column was announced, since no event changes them
 */
@Internal
public record AnnouncedColumn(
        int id, String name, String source, FieldType type, ColumnRemarks remarks) {
    Column toColumn() {
        String comment = remarks.comment().isEmpty() ? null : remarks.comment();
        return Column.physicalColumn(name, type.toDataType(), comment, remarks.defaultValue());
    }

    AnnouncedColumn withId(int newId) {
        return new AnnouncedColumn(newId, name, source, type, remarks);
    }

    AnnouncedColumn withName(String newName) {
        return new AnnouncedColumn(id, newName, source, type, remarks);
    }

    AnnouncedColumn withSource(String newSource, FieldType newType) {
        return new AnnouncedColumn(id, name, newSource, newType, remarks);
    }

    void writeTo(ByteBuilder out) {
        type.writeTo(out.i32(id).lenencString(name).lenencString(source));
        remarks.writeTo(out);
    }

    static AnnouncedColumn readFrom(ByteCursor in) {
        return new AnnouncedColumn(
                in.i32(),
                in.lenencString(),
                in.lenencString(),
                FieldType.readFrom(in),
                ColumnRemarks.readFrom(in));
    }
}

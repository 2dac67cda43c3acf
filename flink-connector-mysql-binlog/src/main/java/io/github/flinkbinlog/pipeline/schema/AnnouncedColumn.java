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
 * @param namings how many events have added or renamed it
 * @param retypings how many events have given it another type
 */
@Internal
public record AnnouncedColumn(
        int id,
        String name,
        String source,
        FieldType type,
        ColumnRemarks remarks,
        int namings,
        int retypings) {
    public boolean isFilled() {
        return !source.isEmpty();
    }

    Column toColumn() {
        String comment = remarks.comment().isEmpty() ? null : remarks.comment();
        return Column.physicalColumn(name, type.toDataType(), comment, remarks.defaultValue());
    }

    /** Returns this column as an event adds it: nullable. */
    AnnouncedColumn asAdded(int newId, String newName) {
        return new AnnouncedColumn(newId, newName, source, type.asNullable(), remarks, 1, 0);
    }

    /** Returns this column as nullable, and with no column of the server to fill it. */
    public AnnouncedColumn unfilled() {
        return withSource("", type.asNullable());
    }

    AnnouncedColumn withName(String newName) {
        return new AnnouncedColumn(
                id,
                newName,
                source,
                type,
                remarks,
                namings + (newName.equals(name) ? 0 : 1),
                retypings);
    }

    AnnouncedColumn withSource(String newSource, FieldType newType) {
        return new AnnouncedColumn(
                id,
                name,
                newSource,
                newType,
                remarks,
                namings,
                retypings + (newType.equals(type) ? 0 : 1));
    }

    void writeTo(ByteBuilder out) {
        type.writeTo(out.i32(id).lenencString(name).lenencString(source));
        remarks.writeTo(out);
        out.i32(namings).i32(retypings);
    }

    static AnnouncedColumn readFrom(ByteCursor in) {
        return new AnnouncedColumn(
                in.i32(),
                in.lenencString(),
                in.lenencString(),
                FieldType.readFrom(in),
                ColumnRemarks.readFrom(in),
                in.i32(),
                in.i32());
    }
}

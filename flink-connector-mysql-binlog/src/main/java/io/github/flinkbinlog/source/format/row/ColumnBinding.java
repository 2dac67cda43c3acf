package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.FlinkTypes;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.ColumnType;
import org.apache.flink.table.types.logical.LogicalType;

/** A table's column, the Flink field that it fills, and the errors that name both. */
record ColumnBinding(
        TableId table, Column column, OutputField.Physical field, RowWriter row, int position) {
    ColumnType source() {
        return column.type();
    }

    LogicalType target() {
        return field.type();
    }

    BinlogException wrongKind() {
        return new UnfitValueException(
                "%s is %s, which cannot be read as %s. Declare `%s` as %s, and cast it in the query."
                        .formatted(subject(), source(), declared(), field.name(), natural()),
                column.name(),
                "a value of the type " + source());
    }

    BinlogException misfit(Object value) {
        return misfit(value, natural());
    }

    BinlogException misfit(Object value, String betterType) {
        return new UnfitValueException(
                "%s (%s) holds %s, which does not fit %s. Declare `%s` as %s."
                        .formatted(
                                subject(), source(), value, declared(), field.name(), betterType),
                column.name(),
                String.valueOf(value));
    }

    BinlogException notNullable(String value) {
        return new UnfitValueException(
                ("%s holds %s, but `%s` is NOT NULL or part of the primary key in the Flink table."
                                + " Declare it nullable.")
                        .formatted(subject(), value, field.name()),
                column.name(),
                value);
    }

    /** The error for a value that only the table's definition could explain. */
    BinlogException undefined(String unknown, String betterType) {
        return ServerSettingException.needsFullRowMetadata(
                ("%s cannot be read as %s: the log does not give %s. Declare `%s` as %s, or read"
                                + " a log with the table's CREATE TABLE or with binlog_row_metadata=FULL.")
                        .formatted(subject(), declared(), unknown, field.name(), betterType));
    }

    static BinlogException notLogged(TableId table, Column column, String field) {
        return ServerSettingException.needsFullRowImage(
                ("Column `%s` of %s is missing from a logged row, which was written with binlog_row_image=MINIMAL"
                                + " or NOBLOB. Run SET GLOBAL binlog_row_image = 'FULL', reconnect"
                                + " the writers and take a new snapshot, leave `%s` undeclared, or start again with 'scan.unlogged-changes' = 'repair'.")
                        .formatted(column.name(), table, field));
    }

    private String subject() {
        return "Column `" + column.name() + "` of " + table;
    }

    private String declared() {
        return target().copy(true).asSummaryString();
    }

    private String natural() {
        return FlinkTypes.of(column);
    }
}

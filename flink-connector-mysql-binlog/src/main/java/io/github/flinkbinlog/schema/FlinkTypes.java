package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.ColumnType;
import java.util.UUID;

/**
 * Maps a column to the Flink SQL type that can hold all its values. Types are strings here, so that
 * the tool can print them without Flink.
 */
@Internal
public final class FlinkTypes {
    private static final int MAX_DECIMAL_DIGITS = 38;

    private FlinkTypes() {}

    /**
     * Returns the type, without NOT NULL. TINYINT(1) stays a number, as it can hold 2, and TIME is
     * text, as it can be negative or longer than a day.
     */
    public static String of(Column column) {
        ColumnType type = column.type();
        boolean unsigned = type.unsigned();
        long length = type.length();
        return switch (type.kind()) {
            case TINYINT -> unsigned ? "SMALLINT" : "TINYINT";
            case SMALLINT -> unsigned ? "INT" : "SMALLINT";
            case MEDIUMINT, YEAR -> "INT";
            case INT -> unsigned ? "BIGINT" : "INT";
            case BIGINT -> unsigned ? "DECIMAL(20, 0)" : "BIGINT";
            case FLOAT -> "FLOAT";
            case DOUBLE -> "DOUBLE";
            case DECIMAL ->
                    length > MAX_DECIMAL_DIGITS
                            ? "STRING"
                            : "DECIMAL(" + length + ", " + type.scale() + ")";
            case BIT -> length == 1 ? "BOOLEAN" : length < Long.SIZE ? "BIGINT" : "BYTES";
            case DATE -> "DATE";
            case DATETIME -> "TIMESTAMP(" + type.scale() + ")";
            case TIMESTAMP -> "TIMESTAMP_LTZ(" + type.scale() + ")";
            // Flink pads a CHAR, and the server trims one.
            case CHAR, VARCHAR -> "VARCHAR(" + Math.max(1, length) + ")";
            case BINARY, VARBINARY -> "VARBINARY(" + Math.max(1, length) + ")";
            case BLOB -> "BYTES";
            case VECTOR -> "ARRAY<FLOAT>";
            case TIME, TEXT, ENUM, SET, JSON, GEOMETRY, UUID, INET4, INET6 -> "STRING";
        };
    }

    /**
     * Returns a type that Flink's JDBC sink accepts, and whose values the server stores unchanged
     * in a column like this one. That sink takes no TIMESTAMP_LTZ, ARRAY or VARBINARY of a set
     * length.
     */
    public static String forJdbcSink(Column column) {
        ColumnType type = column.type();
        return switch (type.kind()) {
            case TIMESTAMP -> "TIMESTAMP(" + type.scale() + ")";
            case BINARY, VARBINARY, VECTOR, GEOMETRY -> "BYTES";
            // As BYTES it has its low byte first, and the server would store it reversed.
            case BIT -> type.length() == Long.SIZE ? "DECIMAL(20, 0)" : of(column);
            // The driver sends a FLOAT as rounded text, which equals no stored key in a DELETE.
            case FLOAT -> "DOUBLE";
            default -> of(column);
        };
    }

    /** Returns whether Flink may see NULL, which is also what a date with a zero part becomes. */
    public static boolean isNullable(Column column) {
        return switch (column.type().kind()) {
            case DATE, DATETIME, TIMESTAMP -> true;
            default -> column.nullable();
        };
    }
}

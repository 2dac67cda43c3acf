package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.util.HexFormat;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.types.logical.DecimalType;
import org.apache.flink.table.types.logical.DoubleType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.TimestampType;
import org.apache.flink.table.types.logical.VarBinaryType;
import org.apache.flink.table.types.logical.VarCharType;

/**
 * The widest Flink types that a job can declare for a column. Each turns the job's value and the
 * server's into texts that are equal if the values are.
 */
enum ReadAs {
    DECIMAL(new DecimalType(38, 12)),
    DOUBLE(new DoubleType()),
    TIMESTAMP(new TimestampType(6)),
    BYTES(new VarBinaryType(VarBinaryType.MAX_LENGTH)),
    STRING(new VarCharType(VarCharType.MAX_LENGTH));

    /**
     * A value as SELECT returns it.
     *
     * @param number the value in full digits, since the server prints a FLOAT rounded, and a BIT
     *     raw
     */
    record Cell(@Nullable byte[] bytes, String number) {
        static Cell of(Column column, @Nullable byte[] value, byte[] number) {
            if (value == null) {
                return new Cell(null, "");
            }
            // A job gets the bytes of a BIT with the lowest first.
            byte[] bytes = value.clone();
            for (int i = 0; column.type().kind() == Kind.BIT && i < bytes.length; i++) {
                bytes[i] = value[value.length - 1 - i];
            }
            return new Cell(bytes, new String(number, StandardCharsets.UTF_8));
        }
    }

    static final String NULL = "<null>";

    private final LogicalType type;

    ReadAs(LogicalType type) {
        this.type = type;
    }

    static List<ReadAs> choicesFor(Kind kind) {
        return switch (kind) {
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT, DECIMAL ->
                    List.of(DECIMAL, DOUBLE, STRING);
            case FLOAT, DOUBLE -> List.of(DOUBLE, STRING);
            case BIT -> List.of(DECIMAL, BYTES);
            case DATE, DATETIME, TIMESTAMP -> List.of(TIMESTAMP, STRING);
            case BINARY, VARBINARY, BLOB, GEOMETRY, VECTOR -> List.of(BYTES);
            default -> List.of(STRING);
        };
    }

    LogicalType type() {
        return type;
    }

    /** Returns the value of a row's only field. */
    String of(RowData row) {
        if (row.isNullAt(0)) {
            return NULL;
        }
        return switch (this) {
            case DECIMAL -> plain(row.getDecimal(0, 38, 12).toBigDecimal());
            case DOUBLE -> String.valueOf(row.getDouble(0) + 0.0);
            case TIMESTAMP -> row.getTimestamp(0, 6).toLocalDateTime().toString();
            case BYTES -> HexFormat.of().formatHex(row.getBinary(0));
            case STRING -> new String(row.getString(0).toBytes(), StandardCharsets.UTF_8);
        };
    }

    String of(Cell cell) {
        if (cell.bytes() == null) {
            return NULL;
        }
        String text = new String(cell.bytes(), StandardCharsets.UTF_8);
        try {
            return switch (this) {
                case DECIMAL -> plain(new BigDecimal(cell.number()));
                case DOUBLE -> String.valueOf(Double.parseDouble(cell.number()) + 0.0);
                case TIMESTAMP -> timestamp(text);
                case BYTES -> HexFormat.of().formatHex(cell.bytes());
                case STRING -> text;
            };
        } catch (NumberFormatException | DateTimeException e) {
            return "not a " + this + ": " + text;
        }
    }

    private static String plain(BigDecimal number) {
        return number.stripTrailingZeros().toString();
    }

    private static String timestamp(String text) {
        if (text.matches("0000-.*|.{4}-00.*|.{7}-00.*")) {
            return NULL;
        }
        return LocalDateTime.parse(text.contains(" ") ? text.replace(' ', 'T') : text + "T00:00")
                .toString();
    }
}

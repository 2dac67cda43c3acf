package io.github.flinkbinlog.value.row;

import static io.github.flinkbinlog.value.TemporalCells.MICROS;

import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.TemporalCells;
import java.time.DateTimeException;
import java.time.LocalDate;

/** How one column's cells are decoded from the binary result protocol. Immutable. */
final class ResultColumn {
    private final ColumnType type;
    private final StringCells strings;

    ResultColumn(ColumnType type) {
        this.type = type;
        strings = new StringCells(type);
    }

    /** The cell's size in bytes, or 0 if its length comes before it. */
    static int width(ColumnType type) {
        return switch (type.kind()) {
            case TINYINT -> 1;
            case SMALLINT, YEAR -> 2;
            case MEDIUMINT, INT, FLOAT -> 4;
            case BIGINT, DOUBLE -> 8;
            default -> 0;
        };
    }

    boolean isText() {
        return type.kind().isText();
    }

    void read(byte[] bytes, int from, int to, CellVisitor visitor, ScratchBuffers scratch) {
        int length = to - from;
        switch (type.kind()) {
            case YEAR -> visitor.integer(FixedWidthNumbers.little(bytes, from, length));
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT ->
                    visitor.integer(
                            type.unsigned()
                                    ? FixedWidthNumbers.little(bytes, from, length)
                                    : FixedWidthNumbers.signed(bytes, from, length));
            case FLOAT -> visitor.floatValue(FixedWidthNumbers.float32(bytes, from));
            case DOUBLE -> visitor.doubleValue(FixedWidthNumbers.float64(bytes, from));
            case DECIMAL -> TextDecimal.read(bytes, from, to, type, visitor);
            case BIT -> visitor.integer(bits(bytes, from, length));
            case TIME -> visitor.time(time(bytes, from, length));
            case DATE, DATETIME, TIMESTAMP -> dateTime(bytes, from, length, visitor);
            default -> strings.read(bytes, from, to, visitor, scratch);
        }
    }

    private long bits(byte[] bytes, int from, int length) {
        checkSize(length <= Long.BYTES);
        return FixedWidthNumbers.big(bytes, from, length);
    }

    /** The server leaves out trailing parts that are zero. */
    private long time(byte[] bytes, int at, int length) {
        if (length == 0) {
            return 0;
        }
        checkSize(length == 8 || length == 12);
        long hours = FixedWidthNumbers.little(bytes, at + 1, 4) * 24 + (bytes[at + 5] & 0xff);
        long micros =
                TemporalCells.seconds(hours, bytes[at + 6] & 0xff, bytes[at + 7] & 0xff) * MICROS
                        + (length == 12 ? FixedWidthNumbers.little(bytes, at + 8, 4) : 0);
        return bytes[at] == 0 ? micros : -micros;
    }

    private void dateTime(byte[] bytes, int at, int length, CellVisitor visitor) {
        checkSize(length == 0 || length == 4 || length == 7 || length == 11);
        int year = length == 0 ? 0 : (int) FixedWidthNumbers.little(bytes, at, 2);
        int month = length == 0 ? 0 : bytes[at + 2] & 0xff;
        int day = length == 0 ? 0 : bytes[at + 3] & 0xff;
        long second =
                length < 7
                        ? 0
                        : TemporalCells.seconds(
                                bytes[at + 4] & 0xff, bytes[at + 5] & 0xff, bytes[at + 6] & 0xff);
        long micros = length < 11 ? 0 : FixedWidthNumbers.little(bytes, at + 7, 4);
        TemporalCells.check(micros < MICROS);
        switch (type.kind()) {
            case DATE -> visitor.date(year, month, day);
            case DATETIME -> TemporalCells.dateTime(year, month, day, second, micros, visitor);
            default ->
                    visitor.timestamp(
                            year == 0 ? 0 : epochDay(year, month, day) * 86_400 + second,
                            (int) micros);
        }
    }

    private static long epochDay(int year, int month, int day) {
        try {
            return LocalDate.of(year, month, day).toEpochDay();
        } catch (DateTimeException e) {
            throw new CorruptDataException("a TIMESTAMP is not a date: " + e.getMessage(), e);
        }
    }

    private void checkSize(boolean possible) {
        if (!possible) {
            throw new CorruptDataException("a result's cell does not have the size of a " + type);
        }
    }
}

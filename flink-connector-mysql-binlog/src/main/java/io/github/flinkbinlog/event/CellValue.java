package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import io.github.flinkbinlog.value.row.LoggedRow;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/** Boxes a column's cells for users of the event API. The connector's own path never boxes them. */
final class CellValue implements CellVisitor {
    private static final int DECIMAL_CODE = 246;

    private final ColumnType type;
    private @Nullable Object value;

    CellValue(ColumnType type) {
        this.type = type;
    }

    static BigInteger integer(long bits, boolean unsigned) {
        return unsigned ? new BigInteger(Long.toUnsignedString(bits)) : BigInteger.valueOf(bits);
    }

    /** Reads a precision, a scale and the digits, which are those of a row with one such cell. */
    static @Nullable Object decimal(ByteCursor in) {
        LoggedType logged = LoggedType.read(DECIMAL_CODE, in);
        ColumnType type = logged.toColumnType(false, null, List.of());
        LoggedRow row = new LoggedRow(List.of(logged), List.of(type), "8.0.0");
        byte[] image = new ByteBuilder().u8(0).bytes(in.bytes(in.remaining())).toByteArray();
        row.next(new ByteCursor(image));
        return new CellValue(type).of(row, 0);
    }

    @Nullable
    Object of(Row row, int column) {
        row.read(column, this);
        return value;
    }

    @Override
    public void nullValue() {
        value = null;
    }

    @Override
    public void integer(long number) {
        boolean unsigned = type.unsigned() || !type.kind().isInteger();
        value = unsigned && number < 0 ? integer(number, true) : (Object) number;
    }

    @Override
    public void floatValue(float number) {
        value = number;
    }

    @Override
    public void doubleValue(double number) {
        value = number;
    }

    @Override
    public void decimal(long unscaled) {
        value = BigDecimal.valueOf(unscaled, type.scale());
    }

    @Override
    public void decimal(BigDecimal number) {
        value = number;
    }

    @Override
    public void date(int year, int month, int day) {
        print(out -> ServerText.date(year, month, day, out));
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        print(out -> ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), out));
    }

    @Override
    public void time(long micros) {
        print(out -> ServerText.time(micros, type.scale(), out));
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        print(out -> ServerText.timestamp(epochSecond, micros, type.scale(), ZoneOffset.UTC, out));
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        value = new String(utf8, offset, length, StandardCharsets.UTF_8);
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        value = Arrays.copyOfRange(bytes, offset, offset + length);
    }

    private void print(Consumer<ByteBuilder> printer) {
        ByteBuilder text = new ByteBuilder(32);
        printer.accept(text);
        value = text.toString();
    }
}

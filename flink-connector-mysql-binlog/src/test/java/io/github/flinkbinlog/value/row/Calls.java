package io.github.flinkbinlog.value.row;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;

/** Notes the call that a cell makes, and the text that the server would print for it. */
public final class Calls implements CellVisitor {
    private final ColumnType type;
    private final ByteBuilder text = new ByteBuilder();
    private String call = "";

    private Calls(ColumnType type) {
        this.type = type;
    }

    public static Calls of(Row row, int column, ColumnType type) {
        var calls = new Calls(type);
        row.read(column, calls);
        return calls;
    }

    static Calls stored(Row row, int column, ColumnType type) {
        var calls = new Calls(type);
        row.readStored(column, calls);
        return calls;
    }

    String call() {
        return call;
    }

    /** One character for each byte, so that any bytes can be compared and shown. */
    public String printed() {
        return call.equals("null")
                ? null
                : new String(text.toByteArray(), StandardCharsets.ISO_8859_1);
    }

    private void note(String method, Object... arguments) {
        assertThat(call).as("the call before " + method).isEmpty();
        call = method + (arguments.length == 0 ? "" : Arrays.toString(arguments));
    }

    @Override
    public void nullValue() {
        note("null");
    }

    @Override
    public void integer(long value) {
        note("integer", value);
        if (type.kind() == ColumnType.Kind.BIT) {
            for (long i = (type.length() - 1) / 8; i >= 0; i--) {
                text.u8((int) (value >> 8 * i));
            }
        } else {
            ServerText.integer(value, type, text);
        }
    }

    @Override
    public void floatValue(float value) {
        note("float", value);
        ServerText.floatValue(value, type, text);
    }

    @Override
    public void doubleValue(double value) {
        note("double", value);
        ServerText.doubleValue(value, type, text);
    }

    @Override
    public void decimal(long unscaled) {
        note("unscaled", unscaled);
        ServerText.decimal(unscaled, type, text);
    }

    @Override
    public void decimal(BigDecimal value) {
        note("decimal", value.toPlainString());
        ServerText.decimal(value, type, text);
    }

    @Override
    public void date(int year, int month, int day) {
        note("date", year, month, day);
        ServerText.date(year, month, day, text);
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        note("dateTime", year, month, day, secondOfDay, micros);
        ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), text);
    }

    @Override
    public void time(long micros) {
        note("time", micros);
        ServerText.time(micros, type.scale(), text);
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        note("timestamp", epochSecond, micros);
        ServerText.timestamp(epochSecond, micros, type.scale(), ZoneOffset.UTC, text);
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        note("text", new String(utf8, offset, length, StandardCharsets.UTF_8));
        text.bytes(utf8, offset, length);
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        note("bytes", HexFormat.of().formatHex(bytes, offset, offset + length));
        text.bytes(bytes, offset, length);
    }
}

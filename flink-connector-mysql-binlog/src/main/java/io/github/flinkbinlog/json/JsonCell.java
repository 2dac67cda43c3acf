package io.github.flinkbinlog.json;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.Digits;
import io.github.flinkbinlog.value.FloatText;
import io.github.flinkbinlog.value.GeoJson;
import io.github.flinkbinlog.value.ServerText;
import io.github.flinkbinlog.value.charset.Utf8;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** Writes one column's values as JSON, in the forms of {@link MessageFormat#MESSAGE}. */
sealed class JsonCell implements CellVisitor permits DebeziumCell {
    /** Where the cells of one writer append their values. */
    static final class Target {
        /** Holds a string's content until it is escaped. */
        private final ByteBuilder scratch = new ByteBuilder();

        ByteBuilder out = scratch;
    }

    final ColumnType type;

    /** Without ZEROFILL, whose zeros JSON forbids in a number. */
    private final ColumnType numberType;

    private final Target target;

    JsonCell(ColumnType type, Target target) {
        this.type = type;
        this.numberType =
                new ColumnType(
                        type.kind(), type.length(), type.scale(), type.unsigned(), null, List.of());
        this.target = target;
    }

    final ByteBuilder out() {
        return target.out;
    }

    /** Opens or closes a string whose characters need no escapes. */
    final ByteBuilder quote() {
        return target.out.u8('"');
    }

    final void geometryAsString(byte[] bytes, int offset, int length) {
        ByteBuilder text = target.scratch;
        text.clear();
        GeoJson.write(bytes, offset, length, text);
        JsonText.string(text.array(), 0, text.length(), out());
    }

    @Override
    public final void nullValue() {
        out().bytes(JsonText.NULL);
    }

    @Override
    public void integer(long number) {
        if (type.kind() == Kind.YEAR) {
            Digits.appendSigned(number, out());
        } else {
            ServerText.integer(number, numberType, out());
        }
    }

    @Override
    public final void floatValue(float number) {
        FloatText.finite(number);
        FloatJson.append(number, out());
    }

    @Override
    public final void doubleValue(double number) {
        FloatText.finite(number);
        FloatJson.append(number, out());
    }

    @Override
    public final void decimal(long unscaled) {
        ServerText.decimal(unscaled, numberType, out());
    }

    @Override
    public void decimal(BigDecimal number) {
        ServerText.decimal(number, numberType, out());
    }

    @Override
    public void date(int year, int month, int day) {
        ServerText.date(year, month, day, quote());
        quote();
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), quote());
        quote();
    }

    @Override
    public final void time(long micros) {
        ServerText.time(micros, type.scale(), quote());
        quote();
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        ServerText.timestamp(epochSecond, micros, type.scale(), ZoneOffset.UTC, quote());
        quote();
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        if (type.kind() != Kind.JSON) {
            JsonText.string(utf8, offset, length, out());
        } else if (isOneValidLine(utf8, offset, offset + length)) {
            out().bytes(utf8, offset, length);
        } else {
            // MySQL 5.7 breaks the lines of base64 with line feeds that it does not escape.
            out().utf8(
                            new String(utf8, offset, length, StandardCharsets.UTF_8)
                                    .replace("\n", "\\n"));
        }
    }

    private static boolean isOneValidLine(byte[] utf8, int from, int to) {
        for (int i = from; i < to; i++) {
            if (utf8[i] == '\n') {
                return false;
            }
        }
        return Utf8.isValid(utf8, from, to);
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        switch (type.kind()) {
            case GEOMETRY -> GeoJson.write(bytes, offset, length, out());
            case VECTOR -> vector(new ByteCursor(bytes, offset, length));
            default -> {
                byte[] value = Arrays.copyOfRange(bytes, offset, offset + length);
                quote().bytes(Base64.getEncoder().encode(value)).u8('"');
            }
        }
    }

    private void vector(ByteCursor floats) {
        out().u8('[');
        while (floats.hasRemaining()) {
            float element = Float.intBitsToFloat(floats.i32());
            // The server does not check a vector's bytes, so unlike a FLOAT it can contain NaN.
            if (Float.isFinite(element)) {
                FloatJson.append(element, out());
            } else {
                nullValue();
            }
            if (floats.hasRemaining()) {
                out().u8(',');
            }
        }
        out().u8(']');
    }
}

package io.github.flinkbinlog.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.GeoJson;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import io.github.flinkbinlog.value.charset.Utf8;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** Writes one column's values as JSON, in the forms of {@link MessageFormat#MESSAGE}. */
sealed class JsonCell implements CellVisitor permits DebeziumCell {
    final ColumnType type;

    /** Without ZEROFILL, whose zeros JSON forbids in a number. */
    private final ColumnType numberType;

    private final ByteBuilder value;
    private boolean quoted;

    /** All the cells of a writer may share one buffer. */
    JsonCell(ColumnType type, ByteBuilder buffer) {
        this.type = type;
        this.numberType =
                new ColumnType(
                        type.kind(), type.length(), type.scale(), type.unsigned(), null, List.of());
        this.value = buffer;
    }

    final void write(Row row, int column, JsonGenerator json) throws IOException {
        value.clear();
        row.read(column, this);
        if (!quoted) {
            json.writeRawValue(value.toString());
        } else if (Utf8.isValid(value.array(), 0, value.length())) {
            json.writeUTF8String(value.array(), 0, value.length());
        } else {
            json.writeString(value.toString());
        }
    }

    /** Where a value goes that is JSON as it stands. */
    final ByteBuilder raw() {
        quoted = false;
        return value;
    }

    /** Where the content of a JSON string goes. */
    final ByteBuilder string() {
        quoted = true;
        return value;
    }

    @Override
    public final void nullValue() {
        raw().utf8("null");
    }

    @Override
    public void integer(long number) {
        if (type.kind() == Kind.YEAR) {
            raw().utf8(Long.toString(number));
        } else {
            ServerText.integer(number, numberType, raw());
        }
    }

    @Override
    public final void floatValue(float number) {
        real(NumberOutput.toString(number, true), Float.isFinite(number));
    }

    @Override
    public final void doubleValue(double number) {
        real(NumberOutput.toString(number, true), Double.isFinite(number));
    }

    private void real(String shortest, boolean finite) {
        if (!finite) {
            throw new CorruptDataException("a floating-point value is " + shortest);
        }
        raw().utf8(shortest);
    }

    @Override
    public final void decimal(long unscaled) {
        ServerText.decimal(unscaled, numberType, raw());
    }

    @Override
    public void decimal(BigDecimal number) {
        ServerText.decimal(number, numberType, raw());
    }

    @Override
    public void date(int year, int month, int day) {
        ServerText.date(year, month, day, string());
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), string());
    }

    @Override
    public final void time(long micros) {
        ServerText.time(micros, type.scale(), string());
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        ServerText.timestamp(epochSecond, micros, type.scale(), ZoneOffset.UTC, string());
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        if (type.kind() == Kind.JSON) {
            // MySQL 5.7 breaks the lines of base64 with line feeds that it does not escape.
            raw().utf8(
                            new String(utf8, offset, length, StandardCharsets.UTF_8)
                                    .replace("\n", "\\n"));
        } else {
            string().bytes(utf8, offset, length);
        }
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        switch (type.kind()) {
            case GEOMETRY -> GeoJson.write(bytes, offset, length, raw());
            case VECTOR -> vector(new ByteCursor(bytes, offset, length));
            default ->
                    string().bytes(
                                    Base64.getEncoder()
                                            .encode(
                                                    Arrays.copyOfRange(
                                                            bytes, offset, offset + length)));
        }
    }

    private void vector(ByteCursor floats) {
        raw().u8('[');
        while (floats.hasRemaining()) {
            float element = Float.intBitsToFloat(floats.i32());
            // A vector is any bytes to the server, so unlike a FLOAT it can hold NaN.
            value.utf8(Float.isFinite(element) ? NumberOutput.toString(element, true) : "null");
            if (floats.hasRemaining()) {
                value.u8(',');
            }
        }
        value.u8(']');
    }
}

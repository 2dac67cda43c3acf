package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.GregorianDates;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Reads a row into the objects that a user's deserializer receives. */
final class JavaValues implements CellVisitor {
    private final Map<String, Object> values = new LinkedHashMap<>();
    private String name = "";
    private ColumnType type = ColumnType.of(Kind.INT);

    private JavaValues() {}

    static @Nullable Map<String, Object> of(TableDefinition table, @Nullable Row row) {
        if (row == null) {
            return null;
        }
        JavaValues sink = new JavaValues();
        for (int i = 0; i < table.columns().size(); i++) {
            Column column = table.columns().get(i);
            if (row.isPresent(i) && !column.hidden()) {
                sink.name = column.name();
                sink.type = column.type();
                row.read(i, sink);
            }
        }
        return sink.values;
    }

    @Override
    public void nullValue() {
        values.put(name, null);
    }

    @Override
    public void integer(long value) {
        if (type.kind() == Kind.BIGINT && type.unsigned()
                || type.kind() == Kind.BIT && type.length() == 64) {
            values.put(name, new BigInteger(Long.toUnsignedString(value)));
        } else {
            values.put(name, value);
        }
    }

    @Override
    public void floatValue(float value) {
        values.put(name, value);
    }

    @Override
    public void doubleValue(double value) {
        values.put(name, value);
    }

    @Override
    public void decimal(long unscaled) {
        decimal(BigDecimal.valueOf(unscaled, type.scale()));
    }

    @Override
    public void decimal(BigDecimal value) {
        values.put(name, value);
    }

    @Override
    public void date(int year, int month, int day) {
        if (GregorianDates.hasZeroPart(year, month, day)) {
            nullValue();
        } else if (GregorianDates.exists(year, month, day)) {
            values.put(name, LocalDate.of(year, month, day));
        } else {
            ByteBuilder text = new ByteBuilder();
            ServerText.date(year, month, day, text);
            values.put(name, text.toString());
        }
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        if (GregorianDates.hasZeroPart(year, month, day)) {
            nullValue();
        } else if (GregorianDates.exists(year, month, day)) {
            LocalTime time = LocalTime.ofSecondOfDay(secondOfDay).withNano(micros * 1000);
            values.put(name, LocalDate.of(year, month, day).atTime(time));
        } else {
            ByteBuilder text = new ByteBuilder();
            ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), text);
            values.put(name, text.toString());
        }
    }

    @Override
    public void time(long micros) {
        values.put(name, Duration.of(micros, ChronoUnit.MICROS));
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        boolean zero = epochSecond == 0 && micros == 0;
        values.put(name, zero ? null : Instant.ofEpochSecond(epochSecond, micros * 1000L));
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        values.put(name, new String(utf8, offset, length, StandardCharsets.UTF_8));
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        values.put(name, Arrays.copyOfRange(bytes, offset, offset + length));
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.Row;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Extracts the key from the rows of one table definition, in the same form for logged and for
 * selected rows.
 */
final class KeyReader implements CellVisitor {
    private final TableDefinition table;
    private final int[] indexes;
    private ColumnType type = ColumnType.of(ColumnType.Kind.INT);
    private String value = "";

    KeyReader(TableKey key, TableDefinition table) {
        this.table = table;
        indexes = new int[key.columns().size()];
        for (int i = 0; i < indexes.length; i++) {
            KeyColumn column = key.columns().get(i);
            indexes[i] = table.indexOf(column.name());
            if (indexes[i] < 0 || !column.equals(KeyColumn.of(table.columns().get(indexes[i])))) {
                throw TableKey.changed(table.id());
            }
        }
    }

    /** Returns the given reader if it is for this definition, and otherwise a new one. */
    static KeyReader reuse(@Nullable KeyReader reader, TableKey key, TableDefinition table) {
        return reader != null && reader.table == table ? reader : new KeyReader(key, table);
    }

    /** Whether the images have all of the key's columns. */
    boolean canRead(Row row, @Nullable Row before) {
        return Arrays.stream(indexes)
                .allMatch(i -> row.isPresent(i) || (before != null && before.isPresent(i)));
    }

    /**
     * @param before has the columns that a partial after-image leaves out as unchanged
     */
    RowKey read(Row row, @Nullable Row before) {
        String[] parts = new String[indexes.length];
        for (int i = 0; i < indexes.length; i++) {
            Column column = table.columns().get(indexes[i]);
            Row source = row.isPresent(indexes[i]) ? row : before;
            if (source == null || !source.isPresent(indexes[i])) {
                throw ServerSettingException.needsFullRowImage(
                        "A logged row of "
                                + table.id()
                                + " lacks the key column "
                                + column.name()
                                + ", which its snapshot needs. Set binlog_row_image=FULL.");
            }
            type = column.type();
            source.readStored(indexes[i], this);
            parts[i] = value;
        }
        return new RowKey(List.of(parts));
    }

    @Override
    public void nullValue() {
        throw TableKey.changed(table.id());
    }

    @Override
    public void integer(long number) {
        boolean unsigned = type.unsigned() || type.kind() == ColumnType.Kind.BIT;
        value = unsigned ? Long.toUnsignedString(number) : Long.toString(number);
    }

    @Override
    public void floatValue(float number) {
        doubleValue(number);
    }

    @Override
    public void doubleValue(double number) {
        value = Double.toString(number);
    }

    @Override
    public void decimal(long unscaled) {
        decimal(BigDecimal.valueOf(unscaled, type.scale()));
    }

    @Override
    public void decimal(BigDecimal number) {
        value = number.toPlainString();
    }

    @Override
    public void date(int year, int month, int day) {
        value = digits(year, 4) + "-" + digits(month, 2) + "-" + digits(day, 2);
    }

    @Override
    public void dateTime(int year, int month, int day, int second, int micros) {
        date(year, month, day);
        value +=
                " "
                        + digits(second / 3600, 2)
                        + ":"
                        + digits(second / 60 % 60, 2)
                        + ":"
                        + digits(second % 60, 2)
                        + "."
                        + digits(micros, 6);
    }

    private static String digits(int number, int width) {
        return Integer.toString(1_000_000 + number).substring(7 - width);
    }

    @Override
    public void time(long micros) {
        value = Long.toString(micros);
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        if (epochSecond == 0 && micros == 0) {
            dateTime(0, 0, 0, 0, 0);
        } else {
            LocalDate day = LocalDate.ofEpochDay(epochSecond / 86_400);
            dateTime(
                    day.getYear(),
                    day.getMonthValue(),
                    day.getDayOfMonth(),
                    (int) (epochSecond % 86_400),
                    micros);
        }
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        value = new String(utf8, offset, length, StandardCharsets.UTF_8);
        if (type.kind() == ColumnType.Kind.ENUM) {
            value = Integer.toString(type.labels().indexOf(value) + 1);
        } else if (type.kind() == ColumnType.Kind.SET) {
            long bits = 0;
            for (String label : value.isEmpty() ? new String[0] : value.split(",", -1)) {
                bits |= 1L << type.labels().indexOf(label);
            }
            value = Long.toUnsignedString(bits);
        }
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        value = HexFormat.of().formatHex(bytes, offset, offset + length);
    }
}

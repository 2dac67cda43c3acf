package io.github.flinkbinlog.json;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.GregorianDates;
import io.github.flinkbinlog.value.ServerText;
import java.math.BigDecimal;
import java.time.ZoneOffset;

/**
 * Overrides the JSON of those types for which Flink's {@code debezium-json} needs another form to
 * read the same value as the SQL connector emits.
 */
final class DebeziumCell extends JsonCell {
    private static final int FLINK_DECIMAL_DIGITS = 38;

    DebeziumCell(ColumnType type, Target target) {
        super(type, target);
    }

    @Override
    public void integer(long number) {
        if (type.kind() == Kind.BIT && type.length() == 1) {
            out().utf8(Boolean.toString(number != 0));
        } else if (type.kind() == Kind.BIT && type.length() == Long.SIZE) {
            bytes(new ByteBuilder(Long.BYTES).i64(number).array(), 0, Long.BYTES);
        } else {
            super.integer(number);
        }
    }

    @Override
    public void decimal(BigDecimal number) {
        if (type.length() > FLINK_DECIMAL_DIGITS) {
            ServerText.decimal(number, type, quote());
            quote();
        } else {
            super.decimal(number);
        }
    }

    @Override
    public void date(int year, int month, int day) {
        if (exists(year, month, day)) {
            super.date(year, month, day);
        } else {
            nullValue();
        }
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        if (exists(year, month, day)) {
            super.dateTime(year, month, day, secondOfDay, micros);
        } else {
            nullValue();
        }
    }

    /** As in SQL, a zero part makes a date NULL, and a day that the month lacks is an error. */
    private static boolean exists(int year, int month, int day) {
        if (GregorianDates.hasZeroPart(year, month, day)) {
            return false;
        } else if (!GregorianDates.exists(year, month, day)) {
            throw new BinlogException(
                    Message.of(
                            "Debezium's envelope has no form for the date ",
                            year,
                            "-",
                            month,
                            "-",
                            day,
                            ". Use ",
                            Term.MESSAGE_FORMAT,
                            ", which gives the server's text."));
        }
        return true;
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        if (epochSecond == 0 && micros == 0) {
            nullValue();
        } else {
            ServerText.timestamp(epochSecond, micros, type.scale(), ZoneOffset.UTC, quote());
            out().u8('Z').u8('"');
        }
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        JsonText.string(utf8, offset, length, out());
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        if (type.kind() == Kind.GEOMETRY) {
            geometryAsString(bytes, offset, length);
        } else {
            super.bytes(bytes, offset, length);
        }
    }
}

package io.github.flinkbinlog.value;

import static io.github.flinkbinlog.value.TemporalCells.MICROS;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;

/** Appends numbers, dates and times as the server prints them in a SELECT's result. */
@Internal
public final class ServerText {
    private static final int FLOAT_WIDTH = 12;
    private static final int DOUBLE_WIDTH = 22;
    private static final int SECONDS_A_DAY = 86_400;
    private static final int HUNDRED_HOURS = 360_000;

    private ServerText() {}

    /** Integers and YEAR; BIT as its unsigned number. */
    public static void integer(long value, ColumnType type, ByteBuilder out) {
        int start = out.length();
        if (type.kind() == Kind.YEAR) {

            Digits.append(value, type.length() == 2 ? 2 : 4, out);
        } else if (type.unsigned() || !type.kind().isInteger()) {
            Digits.appendUnsigned(value, out);
        } else {
            Digits.appendSigned(value, out);
        }
        fill(type, type.length(), start, out);
    }

    public static void floatValue(float value, ColumnType type, ByteBuilder out) {
        int start = out.length();
        boolean plain = type.length() == 0;
        out.utf8(plain ? FloatText.ofFloat(value) : FloatText.fixed(value, type.scale()));
        fill(type, plain ? FLOAT_WIDTH : type.length(), start, out);
    }

    public static void doubleValue(double value, ColumnType type, ByteBuilder out) {
        int start = out.length();
        boolean plain = type.length() == 0;
        out.utf8(plain ? FloatText.ofDouble(value) : FloatText.fixed(value, type.scale()));
        fill(type, plain ? DOUBLE_WIDTH : type.length(), start, out);
    }

    public static void decimal(long unscaled, ColumnType type, ByteBuilder out) {
        int start = out.length();
        int scale = type.scale();
        if (unscaled < 0) {
            out.u8('-');
        }
        Digits.append(Math.abs(unscaled) / Digits.power(scale), 1, out);
        if (scale > 0) {
            Digits.append(Math.abs(unscaled) % Digits.power(scale), scale, out.u8('.'));
        }
        fill(type, type.length() + Integer.signum(scale), start, out);
    }

    public static void decimal(BigDecimal value, ColumnType type, ByteBuilder out) {
        int start = out.length();
        out.utf8(value.toPlainString());
        fill(type, type.length() + Integer.signum(type.scale()), start, out);
    }

    public static void date(int year, int month, int day, ByteBuilder out) {
        if (year > 9999 || month > 99 || day > 99) {
            throw new CorruptDataException("a date is " + year + "-" + month + "-" + day);
        }
        int at = out.extend(2);
        Digits.putPair(year / 100, out.array(), at);
        appendThreePairs(year % 100, month, day, '-', out);
    }

    public static void dateTime(
            int year, int month, int day, int secondOfDay, int micros, int scale, ByteBuilder out) {
        date(year, month, day, out);
        clock(secondOfDay, micros, scale, out.u8(' '));
    }

    public static void time(long micros, int scale, ByteBuilder out) {
        if (micros < 0) {
            out.u8('-');
        }
        int seconds = (int) (Math.abs(micros) / MICROS);
        if (seconds >= HUNDRED_HOURS) {
            Digits.append(seconds / HUNDRED_HOURS, 1, out);
        }
        clock(seconds % HUNDRED_HOURS, (int) (Math.abs(micros) % MICROS), scale, out);
    }

    /** Appends a time of less than a hundred hours. */
    private static void clock(int seconds, int micros, int scale, ByteBuilder out) {
        appendThreePairs(seconds / 3600, seconds / 60 % 60, seconds % 60, ':', out);
        if (scale > 0) {
            int at = out.u8('.').extend(6);
            Digits.put(micros, 6, out.array(), at);
            out.truncate(at + scale);
        }
    }

    /** Appends a TIMESTAMP as a session in the given time zone sees it. */
    public static void timestamp(
            long epochSecond, int micros, int scale, ZoneId zone, ByteBuilder out) {
        if (epochSecond == 0 && micros == 0) {
            dateTime(0, 0, 0, 0, 0, scale, out);
            return;
        }
        // Asking a fixed offset for its rules would build them anew for each value.
        ZoneOffset offset =
                zone instanceof ZoneOffset fixed
                        ? fixed
                        : zone.getRules().getOffset(Instant.ofEpochSecond(epochSecond));
        long local = epochSecond + offset.getTotalSeconds();
        LocalDate day = LocalDate.ofEpochDay(Math.floorDiv(local, SECONDS_A_DAY));
        int second = Math.floorMod(local, SECONDS_A_DAY);
        dateTime(
                day.getYear(),
                day.getMonthValue(),
                day.getDayOfMonth(),
                second,
                micros,
                scale,
                out);
    }

    /** Appends three numbers under 100, each as two digits. */
    private static void appendThreePairs(
            int first, int second, int third, char separator, ByteBuilder out) {
        int at = out.extend(8);
        byte[] array = out.array();
        Digits.putPair(first, array, at);
        array[at + 2] = (byte) separator;
        Digits.putPair(second, array, at + 3);
        array[at + 5] = (byte) separator;
        Digits.putPair(third, array, at + 6);
    }

    private static void fill(ColumnType type, long width, int start, ByteBuilder out) {
        int written = out.length() - start;
        if (type.zerofill() && written < width) {
            int zeros = (int) width - written;
            out.extend(zeros);
            System.arraycopy(out.array(), start, out.array(), start + zeros, written);
            Arrays.fill(out.array(), start, start + zeros, (byte) '0');
        }
    }
}

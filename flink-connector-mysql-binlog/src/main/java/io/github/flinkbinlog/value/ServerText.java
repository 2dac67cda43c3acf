package io.github.flinkbinlog.value;

import static io.github.flinkbinlog.value.TemporalCells.MICROS;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Arrays;

/** Appends numbers, dates and times as the server prints them in a SELECT's result. */
@Internal
public final class ServerText {
    private static final int FLOAT_WIDTH = 12;
    private static final int DOUBLE_WIDTH = 22;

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
        Digits.append(year, 4, out);
        appendPairs('-', month, day, out);
    }

    public static void dateTime(
            int year, int month, int day, int secondOfDay, int micros, int scale, ByteBuilder out) {
        date(year, month, day, out);
        time((long) secondOfDay * MICROS + micros, scale, out.u8(' '));
    }

    public static void time(long micros, int scale, ByteBuilder out) {
        if (micros < 0) {
            out.u8('-');
        }
        long seconds = Math.abs(micros) / MICROS;
        Digits.append(seconds / 3600, 2, out);
        appendPairs(':', (int) (seconds / 60 % 60), (int) (seconds % 60), out);
        if (scale > 0) {
            Digits.append(Math.abs(micros) % MICROS / Digits.power(6 - scale), scale, out.u8('.'));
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
        var clock =
                zone instanceof ZoneOffset fixed
                        ? LocalDateTime.ofEpochSecond(epochSecond, 0, fixed)
                        : LocalDateTime.ofInstant(Instant.ofEpochSecond(epochSecond), zone);
        int second = clock.toLocalTime().toSecondOfDay();
        dateTime(
                clock.getYear(),
                clock.getMonthValue(),
                clock.getDayOfMonth(),
                second,
                micros,
                scale,
                out);
    }

    /** Appends two numbers under 100, each as two digits after a separator. */
    private static void appendPairs(char separator, int first, int second, ByteBuilder out) {
        if (first > 99 || second > 99) {
            throw new CorruptDataException(
                    "a date has the month " + first + " and the day " + second);
        }
        int at = out.extend(6);
        byte[] array = out.array();
        array[at] = (byte) separator;
        Digits.putPair(first, array, at + 1);
        array[at + 3] = (byte) separator;
        Digits.putPair(second, array, at + 4);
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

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

    /** The dashes of {@code 2026-12-} as a little-endian word. */
    private static final long DATE_DASHES = 0x2d00_002d_0000_0000L;

    /** The text {@code 00:00:00} as a little-endian word. */
    private static final long CLOCK = 0x3030_3a30_303a_3030L;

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
        long whole = Math.abs(unscaled) / Digits.power(scale);
        Digits.append(whole, 1, out);
        if (scale > 0) {
            Digits.append(Math.abs(unscaled) - whole * Digits.power(scale), scale, out.u8('.'));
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
        long digits = Digits.word(10_000 * year + 100 * month + day) | Digits.ZEROS;
        long yearAndMonth = digits & 0xffff_ffffL | (digits >>> 32 & 0xffff) << 40;
        out.i64(yearAndMonth | DATE_DASHES).unsigned(digits >>> 48, 2);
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
        // The third and the sixth digit are zeros, which become the colons.
        out.i64(
                Digits.word(seconds / 3600 * 1_000_000 + seconds / 60 % 60 * 1000 + seconds % 60)
                        | CLOCK);
        if (scale > 0) {
            out.unsigned('.' | (Digits.word(100 * micros) | Digits.ZEROS) << 8, 1 + scale);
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

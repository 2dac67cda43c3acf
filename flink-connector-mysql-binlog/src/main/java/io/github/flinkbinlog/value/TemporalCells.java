package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.CorruptDataException;

/** Dates and times in the forms of MySQL 5.6 and later. */
@Internal
public final class TemporalCells {
    public static final int MICROS = 1_000_000;

    private static final long MAX_HOURS = 838;

    private TemporalCells() {}

    public static void date(byte[] bytes, int at, CellVisitor visitor) {
        int packed = (int) FixedWidthNumbers.little(bytes, at, 3);
        int year = packed >> 9;
        int month = packed >> 5 & 15;
        check(year <= 9999 && month <= 12);
        visitor.date(year, month, packed & 31);
    }

    public static void dateTime(byte[] bytes, int at, int scale, CellVisitor visitor) {
        unpackDateTime(
                FixedWidthNumbers.big(bytes, at, 5) - (1L << 39),
                fraction(bytes, at + 5, scale),
                visitor);
    }

    /** The whole seconds are bit fields: year * 13 + month, day, hour, minute, second. */
    public static void unpackDateTime(long packed, long micros, CellVisitor visitor) {
        long months = packed >> 22;
        dateTime(
                months / 13,
                months % 13,
                packed >> 17 & 31,
                seconds(packed >> 12 & 31, packed >> 6 & 63, packed & 63),
                micros,
                visitor);
    }

    public static void dateTime(
            long year, long month, long day, long second, long micros, CellVisitor visitor) {
        check(
                (year | month | day | second | micros) >= 0
                        && year <= 9999
                        && month <= 12
                        && day <= 31
                        && second < 86_400
                        && micros < MICROS);
        visitor.dateTime((int) year, (int) month, (int) day, (int) second, (int) micros);
    }

    public static void timestamp(byte[] bytes, int at, int scale, CellVisitor visitor) {
        long micros = fraction(bytes, at + 4, scale);
        check(micros < MICROS);
        visitor.timestamp(FixedWidthNumbers.big(bytes, at, 4), (int) micros);
    }

    /**
     * The whole cell is one number with an offset added, so the fraction of a negative time borrows
     * from its seconds.
     */
    public static long time(byte[] bytes, int at, int scale) {
        int fractionBytes = (scale + 1) / 2;
        int fractionBits = 8 * fractionBytes;
        long value =
                FixedWidthNumbers.big(bytes, at, 3 + fractionBytes) - (1L << 23 + fractionBits);
        long magnitude = Math.abs(value);
        long micros = (magnitude & (1L << fractionBits) - 1) * Digits.power(6 - 2 * fractionBytes);
        return Long.signum(value) * unpackTime(magnitude >> fractionBits, micros);
    }

    public static long unpackTime(long packed, long micros) {
        check(micros < MICROS);
        return seconds(packed >> 12, packed >> 6 & 63, packed & 63) * MICROS + micros;
    }

    public static long seconds(long hour, long minute, long second) {
        check(hour >= 0 && hour <= MAX_HOURS && minute < 60 && second < 60);
        return hour * 3600 + minute * 60 + second;
    }

    private static long fraction(byte[] bytes, int at, int scale) {
        int width = (scale + 1) / 2;
        return FixedWidthNumbers.big(bytes, at, width) * Digits.power(6 - 2 * width);
    }

    public static void check(boolean inRange) {
        if (!inRange) {
            throw new CorruptDataException("a date or time has a part that is out of range");
        }
    }
}

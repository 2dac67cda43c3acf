package io.github.flinkbinlog.value.row;

import static io.github.flinkbinlog.value.TemporalCells.MICROS;

import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Digits;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.TemporalCells;

/**
 * Dates and times in the formats from before MySQL 5.6, and in MariaDB 5.3's formats with
 * fractional seconds. The two share their type codes, so only the column's definition tells them
 * apart.
 */
final class OldTemporalCells {
    private static final int[] TIME_WIDTHS = {3, 4, 4, 5, 5, 5, 6};
    private static final int[] DATETIME_WIDTHS = {8, 6, 6, 7, 7, 7, 8};
    private static final long TIME_BIAS_SECONDS = 839 * 3600;

    private OldTemporalCells() {}

    static int timeWidth(int scale) {
        return TIME_WIDTHS[scale];
    }

    static int dateTimeWidth(int scale) {
        return DATETIME_WIDTHS[scale];
    }

    static long time(byte[] bytes, int at, int scale) {
        if (scale == 0) {
            long digits = FixedWidthNumbers.signed(bytes, at, 3);
            return Long.signum(digits) * seconds(Math.abs(digits)) * MICROS;
        }
        long micros = scaled(bytes, at, timeWidth(scale), scale) - TIME_BIAS_SECONDS * MICROS;
        TemporalCells.check(Math.abs(micros) < TIME_BIAS_SECONDS * MICROS);
        return micros;
    }

    static void dateTime(byte[] bytes, int at, int scale, CellVisitor visitor) {
        if (scale == 0) {
            long digits = FixedWidthNumbers.little(bytes, at, 8);
            long date = digits / 1_000_000;
            TemporalCells.dateTime(
                    date / 10_000,
                    date / 100 % 100,
                    date % 100,
                    seconds(digits % 1_000_000),
                    0,
                    visitor);
            return;
        }
        long micros = scaled(bytes, at, dateTimeWidth(scale), scale);
        long second = micros / MICROS;
        long day = second / 86_400;
        TemporalCells.dateTime(
                day / 32 / 13, day / 32 % 13, day % 32, second % 86_400, micros % MICROS, visitor);
    }

    static void timestamp(byte[] bytes, int at, int scale, CellVisitor visitor) {
        long micros = scaled(bytes, at + 4, (scale + 1) / 2, scale);
        TemporalCells.check(micros < MICROS);
        visitor.timestamp(
                scale == 0
                        ? FixedWidthNumbers.little(bytes, at, 4)
                        : FixedWidthNumbers.big(bytes, at, 4),
                (int) micros);
    }

    /** Converts a number whose decimal digits are hhmmss to seconds. */
    private static long seconds(long digits) {
        return TemporalCells.seconds(digits / 10_000, digits / 100 % 100, digits % 100);
    }

    private static long scaled(byte[] bytes, int at, int width, int scale) {
        return FixedWidthNumbers.big(bytes, at, width) * Digits.power(6 - scale);
    }
}

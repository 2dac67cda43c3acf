package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;

/**
 * Calendar arithmetic on plain numbers. Unlike {@code java.time}, it takes the invalid dates that a
 * server can store.
 */
@Internal
public final class GregorianDates {
    private static final int[] DAYS_BEFORE_MONTH = {
        0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365
    };
    private static final int DAYS_FROM_YEAR_1_TO_1970 = 719_162;

    private GregorianDates() {}

    public static boolean hasZeroPart(int year, int month, int day) {
        return year == 0 || month == 0 || day == 0;
    }

    /** Whether a date with no zero part is a real day. ALLOW_INVALID_DATES lets in 30 February. */
    public static boolean exists(int year, int month, int day) {
        return month <= 12
                && (day <= DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1]
                        || month == 2 && day == 29 && isLeap(year));
    }

    public static int epochDay(int year, int month, int day) {
        int past = year - 1;
        int leapDays = past / 4 - past / 100 + past / 400 + (month > 2 && isLeap(year) ? 1 : 0);
        int days = 365 * past + leapDays + DAYS_BEFORE_MONTH[month - 1] + day - 1;
        return days - DAYS_FROM_YEAR_1_TO_1970;
    }

    private static boolean isLeap(int year) {
        return (year & 3) == 0 && (year % 100 != 0 || year % 400 == 0);
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.value.GregorianDates;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Locale;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeRoot;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** Fills a DATE, TIME, TIMESTAMP or TIMESTAMP_LTZ field. */
final class TemporalEncoder extends FieldEncoder {
    private static final long SECONDS_A_DAY = 86_400;
    private static final int[] MICROS_OF_LAST_DIGIT = {
        1_000_000, 100_000, 10_000, 1000, 100, 10, 1
    };

    private final WallClock clock;
    private final boolean dateOnly;
    private final boolean compact;

    /** What a fraction must be a multiple of; 1 if the field has as many digits as the column. */
    private final int step;

    TemporalEncoder(ColumnBinding binding, ZoneId zone) {
        super(binding);
        LogicalType type = binding.target();
        clock = new WallClock(zone);
        dateOnly = type.is(LogicalTypeRoot.DATE);
        int digits = dateOnly ? 0 : LogicalTypeChecks.getPrecision(type);
        compact = TimestampData.isCompact(digits);
        step = digits >= binding.source().scale() ? 1 : MICROS_OF_LAST_DIGIT[digits];
    }

    @Override
    public void date(int year, int month, int day) {
        dateTime(year, month, day, 0, 0);
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        if (GregorianDates.hasZeroPart(year, month, day)) {
            zeroDate();
        } else if (!GregorianDates.exists(year, month, day)) {
            throw binding.misfit(
                    String.format(Locale.ROOT, "the invalid date %04d-%02d-%02d", year, month, day),
                    "STRING");
        } else if (!dateOnly) {
            write(GregorianDates.epochDay(year, month, day) * SECONDS_A_DAY + secondOfDay, micros);
        } else if (secondOfDay == 0 && micros == 0) {
            row.writeBits(position, GregorianDates.epochDay(year, month, day), 32);
        } else {
            throw binding.misfit("a time of day");
        }
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        if (epochSecond == 0 && micros == 0) {
            zeroDate();
        } else {
            write(clock.localSecond(epochSecond), micros);
        }
    }

    /** Ignores the declared precision, since Flink SQL drops it and always stores milliseconds. */
    @Override
    public void time(long micros) {
        if (micros < 0 || micros >= SECONDS_A_DAY * 1_000_000 || micros % 1000 != 0) {
            throw binding.misfit(
                    "a time of " + seconds(micros) + " (Flink holds milliseconds within a day)",
                    "STRING, or as BIGINT for microseconds");
        }
        row.writeBits(position, micros / 1000, 32);
    }

    private void write(long second, int micros) {
        if (step != 1 && micros % step != 0) {
            throw binding.misfit("a fraction of " + seconds(micros));
        }
        long millis = second * 1000 + micros / 1000;
        if (compact) {
            row.writeLong(position, millis);
        } else {
            row.writeWideTimestamp(position, millis, micros % 1000 * 1000);
        }
    }

    private void zeroDate() {
        if (!binding.target().isNullable()) {
            throw binding.notNullable(
                    "a date with a zero part, which is NULL unless read as STRING");
        }
        row.writeNull(position);
    }

    private static String seconds(long micros) {
        return BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString() + " s";
    }
}

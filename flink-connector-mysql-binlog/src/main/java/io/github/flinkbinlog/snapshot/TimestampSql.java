package io.github.flinkbinlog.snapshot;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneOffset;

/**
 * SQL that reads and compares a TIMESTAMP column by its instant, in a session of any time zone. Its
 * local time would not do, because an hour repeats when daylight saving time ends.
 */
final class TimestampSql {
    private static final int DAY_SECONDS = 86_400;

    private TimestampSql() {}

    /** The column as a DATETIME in UTC. The zero TIMESTAMP is the epoch, as it is in the binlog. */
    static String inUtc(String column) {
        return "TIMESTAMPADD(MICROSECOND, UNIX_TIMESTAMP("
                + column
                + ") * 1000000, TIMESTAMP '1970-01-01 00:00:00.000000')";
    }

    /**
     * Compares the column with a key's value. No index serves the exact comparison, so bounds in
     * local time go with it, which are wider only around a change of the clocks.
     *
     * @param utc the value as {@link KeyReader} writes it
     */
    static String comparison(String column, String operator, String utc) {
        LocalDateTime time =
                utc.startsWith("0000")
                        ? LocalDateTime.ofEpochSecond(0, 0, ZoneOffset.UTC)
                        : LocalDateTime.parse(utc.replace(' ', 'T'));
        long second = time.toEpochSecond(ZoneOffset.UTC);
        BigDecimal instant = BigDecimal.valueOf(second * 1_000_000 + time.getNano() / 1000, 6);
        String sql = "UNIX_TIMESTAMP(" + column + ") " + operator + " " + instant.toPlainString();
        // FROM_UNIXTIME gives NULL outside the range of TIMESTAMP.
        if (second <= DAY_SECONDS || second >= Integer.MAX_VALUE - DAY_SECONDS) {
            return sql;
        }
        if (!operator.startsWith("<")) {
            sql += " AND " + column + " >= LEAST(" + localTimes(second, DAY_SECONDS) + ")";
        }
        if (!operator.startsWith(">")) {
            sql += " AND " + column + " <= GREATEST(" + localTimes(second + 1, -DAY_SECONDS) + ")";
        }
        return sql;
    }

    /** An instant's local time under the zone's offset at that instant, and at a shifted one. */
    private static String localTimes(long second, int shift) {
        return "FROM_UNIXTIME(%s), FROM_UNIXTIME(%s) + INTERVAL %s SECOND"
                .formatted(second, second + shift, -shift);
    }
}

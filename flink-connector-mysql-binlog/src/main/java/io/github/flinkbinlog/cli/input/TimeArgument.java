package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * A time as a user typed it.
 *
 * @param zone null if the text names none
 */
@Internal
public record TimeArgument(LocalDateTime clock, @Nullable ZoneId zone) {
    /** The last form of the date is that of the headers which mysqlbinlog prints. */
    private static final Pattern FORM =
            Pattern.compile(
                    "(?i)(?:(?<year>\\d{4})[-/](?<month>\\d{1,2})[-/](?<day>\\d{1,2})|#?(?<packed>\\d{6}(?=\\s+\\d)|\\d{8}))"
                            + "(?:(?:\\s+|T)(?<hour>\\d{1,2}):(?<rest>\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?))?"
                            + "\\s*(?<zone>[-+A-Z].*)?");

    /** Abbreviations such as CST and IST stand for several zones. */
    private static final Pattern UNAMBIGUOUS_ZONE =
            Pattern.compile("(?i)(Z|UTC?|GMT)?([-+].*)?|.*/.*");

    public static TimeArgument parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        try {
            if (parts.matches()) {
                String hour = parts.group("hour");
                LocalTime time =
                        hour == null
                                ? LocalTime.MIDNIGHT
                                : LocalTime.parse(
                                        (hour.length() == 1 ? "0" : "")
                                                + hour
                                                + ":"
                                                + parts.group("rest"));
                String zone = parts.group("zone");
                return new TimeArgument(date(parts).atTime(time), zone == null ? null : zone(zone));
            }
        } catch (DateTimeException e) {
            throw new BinlogException("'" + text + "' is no time: " + e.getMessage(), e);
        }
        throw new BinlogException(
                "write a time as '2026-01-31 13:45:00' (UTC) or 2026-01-31T14:45:00+01:00");
    }

    private static LocalDate date(Matcher parts) {
        String packed = parts.group("packed");
        if (packed != null) {
            String century = packed.length() == 8 ? "" : packed.compareTo("70") < 0 ? "20" : "19";
            return LocalDate.parse(century + packed, DateTimeFormatter.BASIC_ISO_DATE);
        }
        return LocalDate.of(
                Integer.parseInt(parts.group("year")),
                Integer.parseInt(parts.group("month")),
                Integer.parseInt(parts.group("day")));
    }

    /** An offset, UTC, a region such as Asia/Shanghai, or {@code local} for this machine's zone. */
    public static ZoneId zone(String text) {
        // Go prints both, as in "+0800 CST".
        String name = text.strip().replaceFirst("^([-+]\\d{4}) [A-Z]+$", "$1").replace(" ", "");
        if (name.equalsIgnoreCase("local") || name.equalsIgnoreCase("system")) {
            return ZoneId.systemDefault();
        }
        try {
            if (UNAMBIGUOUS_ZONE.matcher(name).matches()) {
                return ZoneId.of(
                        name.contains("/")
                                ? name
                                : name.toUpperCase(Locale.ROOT)
                                        .replaceFirst("([-+])(\\d:)", "$10$2"));
            }
        } catch (DateTimeException e) {
            throw unknownZone(text);
        }
        throw unknownZone(text);
    }

    private static BinlogException unknownZone(String text) {
        return new BinlogException(
                "'"
                        + text
                        + "' does not name one time zone. Write it as +08:00, UTC, Asia/Shanghai or local");
    }

    /**
     * @param otherwise the zone of a time that names none
     * @throws BinlogException if a change of the clocks skips or repeats the time
     */
    public Instant toInstant(ZoneId otherwise) {
        ZoneId chosen = zone != null ? zone : otherwise;
        List<ZoneOffset> offsets = chosen.getRules().getValidOffsets(clock);
        if (offsets.size() != 1) {
            throw new BinlogException(
                    "The clocks of %s %s %s. Give the time with an offset, such as +01:00."
                            .formatted(chosen, offsets.isEmpty() ? "skip" : "repeat", clock));
        }
        return clock.toInstant(offsets.get(0));
    }
}

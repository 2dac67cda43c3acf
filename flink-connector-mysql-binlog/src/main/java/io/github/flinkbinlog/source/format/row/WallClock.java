package io.github.flinkbinlog.source.format.row;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;

/**
 * Converts instants to a time zone's local time. It caches the period in which the last UTC offset
 * applies.
 */
final class WallClock {
    private final ZoneRules rules;
    private long from;
    private long until;
    private int offset;

    WallClock(ZoneId zone) {
        rules = zone.getRules();
    }

    /** The zone's local time at an instant, in seconds since 1970-01-01 00:00. */
    long localSecond(long epochSecond) {
        if (epochSecond < from || epochSecond >= until) {
            Instant instant = Instant.ofEpochSecond(epochSecond);
            ZoneOffsetTransition last = rules.previousTransition(instant.plusSeconds(1));
            ZoneOffsetTransition next = rules.nextTransition(instant);
            from = last == null ? Long.MIN_VALUE : last.toEpochSecond();
            until = next == null ? Long.MAX_VALUE : next.toEpochSecond();
            offset = rules.getOffset(instant).getTotalSeconds();
        }
        return epochSecond + offset;
    }
}

package io.github.flinkbinlog.source.format.row;

import java.time.Instant;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;

/** Shifts instants into a time zone, and remembers the span in which the last offset holds. */
final class WallClock {
    private final ZoneRules rules;
    private long from;
    private long until;
    private int offset;

    WallClock(ZoneId zone) {
        rules = zone.getRules();
    }

    /** The seconds from 1970-01-01 00:00 to what the zone's clocks showed. */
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

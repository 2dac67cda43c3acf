package io.github.flinkbinlog.change.shared;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * The dumps that have sent one reader away lately. Immutable.
 *
 * @param untilNanos by a dump's name, the time until which the reader stays away from it
 * @param wasTooSlow whether one has sent it away for being slow. It need not stay away from that
 *     one, and may come back as soon as it has caught up.
 */
record Refusals(Map<String, Long> untilNanos, boolean wasTooSlow) {
    static final Refusals NONE = new Refusals(Map.of(), false);

    /** These refusals, without those that have expired, and with one more. */
    Refusals with(String dump, Duration lifetime) {
        Map<String, Long> next = new HashMap<>(untilNanos);
        next.keySet().removeIf(name -> !includes(name));
        next.put(dump, System.nanoTime() + lifetime.toNanos());
        return new Refusals(next, wasTooSlow);
    }

    Refusals withTooSlow() {
        return new Refusals(untilNanos, true);
    }

    boolean includes(String dump) {
        Long until = untilNanos.get(dump);
        return until != null && System.nanoTime() - until < 0;
    }

    boolean isEmpty() {
        return untilNanos.isEmpty() && !wasTooSlow;
    }
}

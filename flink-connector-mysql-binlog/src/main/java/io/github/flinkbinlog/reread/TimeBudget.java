package io.github.flinkbinlog.reread;

import io.github.flinkbinlog.schema.TableId;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * Keeps rationed reads to about a tenth of the time. After such a read its table rests, for longer
 * the more tables share the budget. Each table has its own account, so that a small one does not
 * wait for a large one.
 */
final class TimeBudget {
    private static final int PERIOD_PER_WORK = 10;

    /** Time saved up allows a second's work in one go, so an occasional small read never waits. */
    private static final long MAX_CREDIT_NANOS = TimeUnit.SECONDS.toNanos(PERIOD_PER_WORK);

    private final LongSupplier nanoTime;
    private final Map<TableId, Long> restsUntil = new HashMap<>();

    TimeBudget(LongSupplier nanoTime) {
        this.nanoTime = nanoTime;
    }

    boolean allows(TableId table) {
        Long until = restsUntil.get(table);
        return until == null || nanoTime.getAsLong() - until >= 0;
    }

    void spend(TableId table, long nanos) {
        long oldest = nanoTime.getAsLong() - MAX_CREDIT_NANOS;
        restsUntil.values().removeIf(until -> until - oldest < 0);
        restsUntil.putIfAbsent(table, oldest);
        restsUntil.merge(table, nanos * PERIOD_PER_WORK * restsUntil.size(), Long::sum);
    }
}

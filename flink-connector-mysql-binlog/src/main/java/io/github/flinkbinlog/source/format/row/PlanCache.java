package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableDefinition;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Function;
import javax.annotation.Nullable;

/** Caches what a converter has worked out for each table definition. Used by one thread. */
@Internal
public final class PlanCache<P> {
    /** Definitions that DDL has replaced are never asked for again, so the cache must forget. */
    private static final int MAX_PLANS = 20_000;

    private final Map<TableDefinition, P> plans = new IdentityHashMap<>();
    private final Function<TableDefinition, P> planner;
    private @Nullable TableDefinition lastTable;
    private @Nullable P lastPlan;

    public PlanCache(Function<TableDefinition, P> planner) {
        this.planner = planner;
    }

    public P of(TableDefinition table) {
        P plan = lastPlan;
        if (table != lastTable || plan == null) {
            if (plans.size() >= MAX_PLANS) {
                plans.clear();
            }
            plan = plans.computeIfAbsent(table, planner);
            lastTable = table;
            lastPlan = plan;
        }
        return plan;
    }
}

package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.source.format.row.RepairRecord;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts the rows in which one subtask's comparisons found a difference, and logs each repair. */
final class RepairCounts {
    private static final Logger LOG = LoggerFactory.getLogger(RepairCounts.class);

    enum Difference {
        INSERTED,
        UPDATED,
        DELETED
    }

    private final Map<Difference, Counter> totals = new EnumMap<>(Difference.class);

    /** For each origin, the differences since its last line in the log. */
    private final Map<Long, long[]> unreported = new HashMap<>();

    /** The origins whose comparisons have ended, with their descriptions. */
    private final Map<Long, String> ended = new LinkedHashMap<>();

    private final AtomicLong sweptBuckets = new AtomicLong();

    RepairCounts(MetricGroup metrics) {
        metrics.gauge("repairBucketsSwept", sweptBuckets::get);
        totals.put(Difference.INSERTED, metrics.counter("repairRowsInserted"));
        totals.put(Difference.UPDATED, metrics.counter("repairRowsUpdated"));
        totals.put(Difference.DELETED, metrics.counter("repairRowsDeleted"));
    }

    void count(long origin, Difference difference) {
        Objects.requireNonNull(totals.get(difference)).inc();
        unreported
                .computeIfAbsent(origin, unused -> new long[totals.size()])[difference.ordinal()]++;
    }

    void bucketSwept() {
        sweptBuckets.incrementAndGet();
    }

    void comparisonEnds(byte[] marker) {
        ended.computeIfAbsent(
                RepairRecord.origin(marker), origin -> RepairRecord.description(marker));
    }

    /** Logs the comparisons that have ended. Call it once their sweeps are done. */
    void report() {
        ended.forEach(
                (origin, description) -> {
                    long[] counts = unreported.remove(origin);
                    if (counts != null) {
                        LOG.info(
                                "Repaired {}. This subtask inserted {} rows, updated {} and deleted {}.",
                                description,
                                counts[Difference.INSERTED.ordinal()],
                                counts[Difference.UPDATED.ordinal()],
                                counts[Difference.DELETED.ordinal()]);
                    }
                });
        ended.clear();
    }
}

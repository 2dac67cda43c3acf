package io.github.flinkbinlog.benchmark;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/**
 * The memory that a query of one reader needs.
 *
 * @param heapBytes what the job adds to the live heap while its sink stalls at the middle row
 * @param checkpointBytes after the last row
 */
public record Footprint(long heapBytes, long checkpointBytes) {
    /** Long enough for the reader to fill every queue. */
    private static final Duration STALL = Duration.ofMillis(300);

    private static final int SETTLING_STALLS = 4;

    static Footprint of(Query query) throws Exception {
        try (MeasuredJob job = new MeasuredJob(query, Duration.ofSeconds(1))) {
            Tally tally = new Tally();
            AtomicLong rowsToMiddle = new AtomicLong(query.expected().count() / 2);
            CompletableFuture<Long> during = new CompletableFuture<>();
            long before = settledHeap();
            job.start(
                    () ->
                            tally.newSink()
                                    .andThen(
                                            id -> {
                                                if (rowsToMiddle.getAndDecrement() == 0) {
                                                    during.complete(liveHeapAfterStall());
                                                }
                                            }));
            tally.await(job, query.expected());
            return new Footprint(during.get() - before, job.checkpointBytes());
        }
    }

    /** An earlier job's memory is let go only some time after its end. */
    public static long settledHeap() {
        long least = liveHeap();
        for (int i = 0; i < SETTLING_STALLS; i++) {
            least = Math.min(least, liveHeapAfterStall());
        }
        return least;
    }

    private static long liveHeapAfterStall() {
        long end = System.nanoTime() + STALL.toNanos();
        for (long left = STALL.toNanos(); left > 0; left = end - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
        return liveHeap();
    }

    /** As each pool stood when the collection ended, so later allocation does not count. */
    private static long liveHeap() {
        System.gc();
        return ManagementFactory.getMemoryPoolMXBeans().stream()
                .filter(pool -> pool.getType() == MemoryType.HEAP)
                .mapToLong(pool -> pool.getCollectionUsage().getUsed())
                .sum();
    }
}

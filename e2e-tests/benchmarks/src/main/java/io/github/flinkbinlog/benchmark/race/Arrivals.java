package io.github.flinkbinlog.benchmark.race;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.flink.table.data.RowData;

/** Notes when a job's first and last records arrive, and adds up the hashes of all of them. */
final class Arrivals {
    private final long recordsPerTable;
    private final AtomicInteger unfinishedTables;
    private final AtomicLong checksum = new AtomicLong();
    private final CompletableFuture<Moment> first = new CompletableFuture<>();
    private final CompletableFuture<Moment> last = new CompletableFuture<>();

    Arrivals(JobInput input) {
        recordsPerTable = input.recordsPerTable();
        unfinishedTables = new AtomicInteger(input.tables().size());
    }

    CompletableFuture<Moment> first() {
        return first;
    }

    CompletableFuture<Moment> last() {
        return last;
    }

    /** Complete once the {@link #last} record has arrived. */
    long checksum() {
        return checksum.get();
    }

    /** Takes one table's records, on one thread. One record too many fails the job. */
    Consumer<RowData> newTable() {
        return new Consumer<>() {
            private long count;
            private long sum;

            @Override
            public void accept(RowData row) {
                if (count++ == 0) {
                    first.complete(Moment.now());
                }
                sum += Orders.hash(row);
                if (count >= recordsPerTable) {
                    finishTable(count, sum);
                }
            }
        };
    }

    private void finishTable(long count, long sum) {
        if (count > recordsPerTable) {
            throw new IllegalStateException(
                    "A table emitted more than its " + recordsPerTable + " records");
        }
        checksum.addAndGet(sum);
        if (unfinishedTables.decrementAndGet() == 0) {
            last.complete(Moment.now());
        }
    }
}

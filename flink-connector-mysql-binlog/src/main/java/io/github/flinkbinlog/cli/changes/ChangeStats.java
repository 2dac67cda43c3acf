package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import javax.annotation.Nullable;

/** Counts the changes of each table, and keeps the largest and the longest transactions. */
final class ChangeStats implements ChangeHandler {
    /** One table's counts. Its bytes are those of the row images, uncompressed. */
    static final class TableCounts {
        long inserts;
        long updates;
        long deletes;
        long bytes;
    }

    /**
     * What one transaction did to the selected tables.
     *
     * @param seconds from the start of its first statement on them to its commit
     */
    record Summary(
            FilePosition start,
            FilePosition end,
            @Nullable Gtid gtid,
            Instant committed,
            long seconds,
            long rows,
            long bytes,
            List<TableId> tables) {}

    /** The greatest few of all summaries. Of two equal ones, the earlier wins. */
    private static final class Top {
        private final Comparator<Summary> order;
        private final int size;
        private final PriorityQueue<Summary> kept;

        Top(Comparator<Summary> measure, int size) {
            this.order = measure.thenComparing(Summary::start, Comparator.reverseOrder());
            this.size = size;
            kept = new PriorityQueue<>(order);
        }

        void offer(Summary summary) {
            kept.add(summary);
            if (kept.size() > size) {
                kept.remove();
            }
        }

        List<Summary> descending() {
            return kept.stream().sorted(order.reversed()).toList();
        }
    }

    private final ProgressKeeper progress;
    private final ContentWarnings warnings;
    private final Map<TableId, TableCounts> tables = new HashMap<>();
    private final Top largest;
    private final Top longest;

    private final Set<TableId> tablesOfTransaction = new LinkedHashSet<>();
    private @Nullable Transaction transaction;
    private long firstSecond;
    private long rows;
    private long bytes;

    ChangeStats(int top, ProgressKeeper progress, ContentWarnings warnings) {
        this.progress = progress;
        this.warnings = warnings;
        largest = new Top(Comparator.comparingLong(Summary::bytes), top);
        longest =
                new Top(
                        Comparator.comparingLong(Summary::seconds)
                                .thenComparingLong(Summary::bytes),
                        top);
    }

    @Override
    public void change(Change change, Transaction of) {
        TableId table = change.table().id();
        TableCounts counts = tables.computeIfAbsent(table, id -> new TableCounts());
        switch (change.operation()) {
            case INSERT -> counts.inserts++;
            case UPDATE -> counts.updates++;
            case DELETE -> counts.deletes++;
        }
        long size = sizeOf(change.before()) + sizeOf(change.after());
        counts.bytes += size;
        firstSecond = transaction == null ? change.origin().timestampSeconds() : firstSecond;
        transaction = of;
        rows++;
        bytes += size;
        tablesOfTransaction.add(table);
        progress.count(1);
    }

    private static long sizeOf(@Nullable Row image) {
        return image == null ? 0 : image.size();
    }

    @Override
    public void statement(LoggedStatement statement, Transaction of) {
        warnings.noRows(statement, "it is not counted");
    }

    @Override
    public void commit(Origin origin) {
        if (transaction != null) {
            Instant committed = Instant.ofEpochMilli(transaction.commitMillis());
            Summary summary =
                    new Summary(
                            transaction.start(),
                            transaction.end(),
                            transaction.gtid(),
                            committed,
                            Math.max(0, committed.getEpochSecond() - firstSecond),
                            rows,
                            bytes,
                            List.copyOf(tablesOfTransaction));
            largest.offer(summary);
            longest.offer(summary);
            tablesOfTransaction.forEach(warnings::shown);
        }
        transaction = null;
        rows = 0;
        bytes = 0;
        tablesOfTransaction.clear();
    }

    /** The tables with their counts, those with the most bytes first. */
    List<Map.Entry<TableId, TableCounts>> tables() {
        Comparator<Map.Entry<TableId, TableCounts>> byBytes =
                Comparator.comparingLong(table -> -table.getValue().bytes);
        return tables.entrySet().stream()
                .sorted(byBytes.thenComparing(Map.Entry.comparingByKey()))
                .toList();
    }

    List<Summary> largest() {
        return largest.descending();
    }

    List<Summary> longest() {
        return longest.descending();
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/**
 * The keys of one table whose snapshot already contains a given transaction. Ranges are read
 * roughly in key order, so these keys form a few contiguous runs, and finding a key's run takes few
 * comparisons.
 */
final class ContainingKeys {
    private final SnapshotCoverage.Table table;
    private final KeyOrder order;

    /**
     * The last key of each run. Runs that contain the transaction alternate with runs that do not.
     */
    private final List<RowKey> edges = new ArrayList<>();

    private boolean holdsFirstRun;
    private @Nullable Transaction transaction;
    private @Nullable KeyReader keys;

    /**
     * Whether all the snapshot's offsets are in the binlog that the stream reads, so that it passes
     * them in order.
     */
    private boolean sameLog;

    /** The first offset that the stream will pass; the runs stay as they are until then. */
    private @Nullable LogOffset nextOffset;

    ContainingKeys(SnapshotCoverage.Table table, Connection connection) {
        this.table = table;
        this.order = new KeyOrder(table.key(), connection);
    }

    void moveTo(Transaction next) {
        if (next == transaction || (sameLog && (nextOffset == null || nextOffset.includes(next)))) {
            return;
        }
        transaction = next;
        edges.clear();
        sameLog = true;
        nextOffset = null;
        holdsFirstRun = table.pieces().get(0).offset().includes(next);
        RowKey lastEnd = null;
        for (EmittedRange piece : table.pieces()) {
            LogOffset offset = piece.offset();
            boolean holds = offset.includes(next);
            if (lastEnd != null && holds != holdsRun(edges.size())) {
                edges.add(lastEnd);
            }
            if (holds && (nextOffset == null || nextOffset.hasReached(offset))) {
                nextOffset = offset;
            }
            sameLog &= offset.server().equals(next.server());
            lastEnd = piece.upTo();
        }
    }

    private boolean holdsRun(int index) {
        return holdsFirstRun == (index % 2 == 0);
    }

    boolean isNone() {
        return edges.isEmpty() && !holdsFirstRun;
    }

    boolean isAll() {
        return edges.isEmpty() && holdsFirstRun;
    }

    /**
     * The part of a change that the snapshot does not already contain, or null. If an update
     * changes the key, the snapshot may contain only its delete or only its insert.
     */
    @Nullable
    Change remainder(Change change) throws IOException {
        if (edges.isEmpty()) {
            return holdsFirstRun ? null : change;
        }
        keys = KeyReader.reuse(keys, table.key(), change.table());
        Row before = change.before();
        Row after = change.after();
        RowKey oldKey = before == null ? null : keys.read(before, null);
        RowKey newKey = after == null ? null : keys.read(after, before);
        boolean keepBefore = oldKey != null && !holds(oldKey);
        return change.keeping(
                keepBefore,
                newKey != null && (newKey.equals(oldKey) ? keepBefore : !holds(newKey)));
    }

    private boolean holds(RowKey key) throws IOException {
        int run = 0;
        for (int sign : order.compare(edges, key)) {
            run += sign < 0 ? 1 : 0;
        }
        return holdsRun(run);
    }
}

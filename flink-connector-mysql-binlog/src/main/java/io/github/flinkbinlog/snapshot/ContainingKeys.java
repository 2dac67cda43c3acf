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
 * The keys of one table whose snapshot holds a given transaction. Ranges are read roughly in key
 * order, so these keys form few runs, and a key is placed with few comparisons.
 */
final class ContainingKeys {
    private final SnapshotCoverage.Table table;
    private final KeyOrder order;

    /** The keys after which holding and not holding alternate. */
    private final List<RowKey> edges = new ArrayList<>();

    private boolean holdsFirstRun;
    private @Nullable Transaction transaction;
    private @Nullable KeyReader keys;

    /** Whether every offset is in the stream's own log, where they are passed one by one. */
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

    /** What the snapshot does not hold of a change. A key that moves may be held at one end. */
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

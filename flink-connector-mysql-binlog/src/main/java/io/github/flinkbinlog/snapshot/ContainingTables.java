package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.TableId;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Follows a read of the log, and tells for which keys the snapshot contains a transaction. */
final class ContainingTables {
    private final SnapshotCoverage coverage;
    private final Connection connection;
    private final Map<TableId, ContainingKeys> tables = new HashMap<>();

    /**
     * @param connection compares text keys
     */
    ContainingTables(SnapshotCoverage coverage, Connection connection) {
        this.coverage = coverage;
        this.connection = connection;
    }

    /** Null for a table that is not part of the snapshot. */
    @Nullable
    ContainingKeys keysAt(TableId id, Transaction transaction) {
        SnapshotCoverage.Table table = coverage.table(id);
        if (table == null) {
            return null;
        }
        ContainingKeys held =
                tables.computeIfAbsent(id, unused -> new ContainingKeys(table, connection));
        held.moveTo(transaction);
        return held;
    }
}

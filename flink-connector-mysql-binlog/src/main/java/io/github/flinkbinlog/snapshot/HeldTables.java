package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.TableId;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/** Follows a read of the log, and tells for which keys the snapshot contains a transaction. */
final class HeldTables {
    private final Coverage coverage;
    private final Connection connection;
    private final Map<TableId, HeldKeys> tables = new HashMap<>();

    /**
     * @param connection compares text keys
     */
    HeldTables(Coverage coverage, Connection connection) {
        this.coverage = coverage;
        this.connection = connection;
    }

    /** Null for a table that is not part of the snapshot. */
    @Nullable
    HeldKeys keysAt(TableId id, Transaction transaction) {
        Coverage.Table table = coverage.table(id);
        if (table == null) {
            return null;
        }
        HeldKeys held = tables.computeIfAbsent(id, unused -> new HeldKeys(table, connection));
        held.moveTo(transaction);
        return held;
    }
}

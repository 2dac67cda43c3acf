package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.transaction.TransactionControl;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.event.XaId;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Proves which {@code XA COMMIT}s are visible on MariaDB. {@code binlog_snapshot_position} can pass
 * one before the engine has committed it, but {@code XA RECOVER} lists the transaction until then.
 */
final class XaCommits {
    private final FilePosition position;
    private final Set<String> listed;

    /**
     * Where each listed XID was last prepared. An XID can be used again only after its earlier
     * commit is complete, so commits before that position are visible.
     */
    private final Map<String, FilePosition> lastPrepared = new HashMap<>();

    /**
     * @param position a place that the log had reached before the names were listed
     */
    XaCommits(FilePosition position, Set<String> listed) {
        this.position = position;
        this.listed = listed;
    }

    static Set<String> list(Connection connection) throws IOException {
        Set<String> names = new HashSet<>();
        for (TextRow row : connection.query("XA RECOVER")) {
            String hex = HexFormat.of().formatHex(Objects.requireNonNull(row.bytes(3)));
            int split = 2 * (int) row.longValue(1);
            int format = (int) row.longValue(0);
            names.add(
                    TransactionControl.xid(
                            new XaId(format, hex.substring(0, split), hex.substring(split))));
        }
        return names;
    }

    FilePosition position() {
        return position;
    }

    void observe(Transaction transaction) {
        if (transaction.outcome() == Transaction.Outcome.PREPARED
                && listed.contains(transaction.xid())
                && transaction.start().compareTo(position) < 0) {
            lastPrepared.put(transaction.xid(), transaction.start());
        }
    }

    /** Whether this is an XA COMMIT that a view opened after the listing may not see. */
    boolean doubts(Transaction transaction) {
        if (transaction.outcome() != Transaction.Outcome.XA_COMMITTED) {
            return false;
        }
        FilePosition complete =
                listed.contains(transaction.xid()) ? lastPrepared.get(transaction.xid()) : position;
        return complete == null || transaction.start().compareTo(complete) >= 0;
    }
}

package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.StatementNeeds;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;

/**
 * Tells pt-online-schema-change's {@code drop_swap} from a plain DROP TABLE. The two look the same
 * until the copy is renamed into place, so this reads ahead of the reader for that RENAME.
 */
final class DropSwapLookahead {
    /** How much later than the DROP the RENAME may be logged. */
    private static final long WINDOW_SECONDS = 60;

    /** The pauses double from 100 ms, so a live log gets about three seconds to grow. */
    private static final int PAUSES = 5;

    private enum Finding {
        RENAMED,
        NOT_RENAMED,
        LOG_ENDED
    }

    private DropSwapLookahead() {}

    /**
     * @param beforeDrop the offset before the transaction that drops the table
     */
    static boolean findsRename(Binlog log, LogOffset beforeDrop, StatementNeeds drop, TableId table)
            throws IOException {
        Finding finding = scan(log, beforeDrop, drop, table);
        for (int i = 0; i < PAUSES && finding == Finding.LOG_ENDED && log.hasCatalog(); i++) {
            Interrupts.sleep(100L << i);
            finding = scan(log, beforeDrop, drop, table);
        }
        return finding == Finding.RENAMED;
    }

    private static Finding scan(
            Binlog log, LogOffset beforeDrop, StatementNeeds drop, TableId table)
            throws IOException {
        try (LogCursor cursor = log.scan(beforeDrop, null)) {
            Transaction dropped = cursor.nextTransaction();
            if (dropped == null) {
                return Finding.LOG_ENDED;
            }
            long lastSecond = dropped.commitMillis() / 1000 + WINDOW_SECONDS;
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Statement ddl = cursor.ddl(event);
                if (ddl != null && drop.isReplacedBy(ddl, table)) {
                    return Finding.RENAMED;
                } else if (event.timestamp() > lastSecond
                        || (ddl != null && drop.isAbandonedBy(ddl, table))) {
                    return Finding.NOT_RENAMED;
                }
            }
            return Finding.LOG_ENDED;
        }
    }
}

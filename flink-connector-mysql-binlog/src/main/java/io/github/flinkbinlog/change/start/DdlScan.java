package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The DDL in a part of a log, whichever tables it is on.
 *
 * @param statements in the log's order
 * @param witnesses later transactions whose {@code last_committed} shows that DDL had committed
 * @param repeats the DDL that the start's GTID set already contains
 */
record DdlScan(List<Logged> statements, List<Transaction> witnesses, List<Repeat> repeats) {
    record Logged(Statement statement, Transaction transaction) {}

    /**
     * @param unreadBefore the tables with earlier rows that the start's GTID set does not contain
     */
    record Repeat(Logged ddl, Set<TableId> unreadBefore) {}

    /** Reads a cursor to its end. Rows are passed over, and table maps are rarely parsed. */
    static DdlScan read(LogCursor cursor, LogOffset start) throws IOException {
        DdlScan scan = new DdlScan(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        Set<TableId> unread = new HashSet<>();
        long unwitnessed = Long.MAX_VALUE;
        Transaction last = null;
        for (Event event = cursor.next(); event != null; event = cursor.next()) {
            Transaction transaction = cursor.transaction();
            if (transaction == null) {
                continue;
            }
            if (transaction.hasEnded()) {
                last = transaction;
                if (transaction.lastCommitted() > unwitnessed) {
                    scan.witnesses.add(transaction);
                    unwitnessed = Long.MAX_VALUE;
                }
            }
            Statement ddl = cursor.ddl(event);
            if (ddl != null && cursor.isRepeat(transaction)) {
                scan.repeats.add(new Repeat(new Logged(ddl, transaction), Set.copyOf(unread)));
            } else if (ddl != null) {
                scan.statements.add(new Logged(ddl, transaction));
                unwitnessed = transaction.sequenceNumber();
            } else if (start.ahead()
                    && event.type() == EventType.TABLE_MAP
                    && !start.includes(transaction)) {
                TableMapEvent map = (TableMapEvent) event.body();
                unread.add(new TableId(map.database(), map.table()));
            }
        }
        // It may be the witness for DDL that another scan has found before this part.
        if (last != null) {
            scan.witnesses.add(last);
        }
        return scan;
    }

    /** What lies in one span of this scan, which must have no repeats. */
    DdlScan within(FileSpan span) {
        return new DdlScan(
                statements.stream().filter(ddl -> span.contains(ddl.transaction())).toList(),
                witnesses.stream().filter(span::contains).toList(),
                List.of());
    }
}

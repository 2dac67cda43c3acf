package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.transport.LogGapException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import javax.annotation.Nullable;

/**
 * A transaction of which a part has been emitted. Rows are counted for each table, because a
 * replica cuts the same rows into other events, and a restored job may capture other tables.
 *
 * @param gtid null for the transaction right after the offset, whichever that is
 * @param server whose log the fingerprint is from, or null if the transaction has not been seen
 * @param skipEvents with {@code skipRows}, the part that the user asked to skip
 */
@Internal
public record PartialTransaction(
        @Nullable Gtid gtid,
        @Nullable String server,
        int fingerprint,
        Map<TableId, Long> rows,
        long skipEvents,
        long skipRows) {
    public static final PartialTransaction NOTHING = skipping(0, 0);

    public static PartialTransaction skipping(long events, long rows) {
        return new PartialTransaction(null, null, 0, Map.of(), events, rows);
    }

    public boolean isPartOf(Transaction transaction) {
        if (gtid != null && !gtid.equals(transaction.gtid())) {
            return false;
        }
        if (transaction.server().equals(server) && fingerprint != transaction.fingerprint()) {
            throw new LogGapException(
                    "The transaction at "
                            + transaction.start()
                            + " is not the one whose first rows were emitted from there: the server lost the end of its log. Start again with a new snapshot, and set sync_binlog=1.");
        }
        return true;
    }

    void writeTo(ByteBuilder out) {
        out.lenencString(gtid == null ? "" : gtid.toString()).bool(server != null);
        if (server != null) {
            out.lenencString(server);
        }
        out.i32(fingerprint).lenenc(skipEvents).lenenc(skipRows).lenenc(rows.size());
        new TreeMap<>(rows)
                .forEach(
                        (table, count) -> {
                            table.writeTo(out);
                            out.lenenc(count);
                        });
    }

    static PartialTransaction readFrom(ByteCursor in) {
        String gtid = in.lenencString();
        String server = in.bool() ? in.lenencString() : null;
        int fingerprint = in.i32();
        long skipEvents = in.lenenc();
        long skipRows = in.lenenc();
        Map<TableId, Long> rows = new HashMap<>();
        for (int i = in.count(); i > 0; i--) {
            rows.put(TableId.readFrom(in), in.lenenc());
        }
        return new PartialTransaction(
                gtid.isEmpty() ? null : Gtid.parse(gtid),
                server,
                fingerprint,
                rows,
                skipEvents,
                skipRows);
    }
}

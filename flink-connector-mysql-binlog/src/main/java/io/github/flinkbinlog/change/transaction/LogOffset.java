package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.position.MySqlGtid;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import javax.annotation.Nullable;

/**
 * A point in the binlog between two transactions, from which reading can resume.
 *
 * @param server the identity of the server whose file and position these are
 * @param priorEvent an event before this place in the same file, or null if there is none
 * @param gtids the transactions before this place
 * @param byGtid whether the GTIDs alone identify this place, which they do not after a transaction
 *     without a GTID
 * @param ahead whether some of the GTIDs may still lie after the position, as after a failover
 * @param prepared the start of each XA transaction that was prepared and is not yet committed or
 *     rolled back
 */
@Internal
public record LogOffset(
        String server,
        FilePosition position,
        @Nullable EventFingerprint priorEvent,
        GtidSet gtids,
        boolean byGtid,
        boolean ahead,
        Map<String, FilePosition> prepared) {

    /** The place before a file's first event, when nothing is known of what came earlier. */
    public static LogOffset startOf(String server, String file) {
        FilePosition start = new FilePosition(file, FilePosition.FIRST_EVENT);
        return new LogOffset(server, start, null, GtidSet.empty(), false, false, Map.of());
    }

    /** Whether a transaction lies before this place. */
    public boolean includes(Transaction transaction) {
        Gtid gtid = transaction.gtid();
        // MariaDB's sequence numbers may go backwards, so its positions are more reliable.
        if (gtid instanceof MySqlGtid || !server.equals(transaction.server())) {
            return gtid != null && gtids.contains(gtid);
        }
        return transaction.start().compareTo(position) < 0;
    }

    /** Whether every transaction before the other place is before this one too. */
    public boolean hasReached(LogOffset other) {
        if (server.equals(other.server)) {
            return position.compareTo(other.position) >= 0;
        }
        return other.byGtid && gtids.containsAll(other.gtids);
    }

    /** The oldest file that reading on from here may need. */
    public String oldestFile() {
        return prepared.values().stream().min(FilePosition::compareTo).orElse(position).file();
    }

    public LogOffset withGtids(GtidSet newGtids, boolean newAhead) {
        return new LogOffset(server, position, priorEvent, newGtids, true, newAhead, prepared);
    }

    /** This offset at another place of the same log, with no transaction between the two. */
    public LogOffset movedTo(LogOffset place) {
        return new LogOffset(
                server, place.position, place.priorEvent, gtids, byGtid, ahead, prepared);
    }

    public void writeTo(ByteBuilder out) {
        out.lenencString(server);
        position.writeTo(out);
        out.bool(priorEvent != null);
        if (priorEvent != null) {
            out.lenenc(priorEvent.position()).i32(priorEvent.fingerprint());
        }
        gtids.writeTo(out);
        out.bool(byGtid).bool(ahead).lenenc(prepared.size());
        new TreeMap<>(prepared).forEach((xid, start) -> start.writeTo(out.lenencString(xid)));
    }

    public static LogOffset readFrom(ByteCursor in) {
        String server = in.lenencString();
        FilePosition position = FilePosition.readFrom(in);
        EventFingerprint priorEvent =
                in.bool() ? new EventFingerprint(in.lenenc(), in.i32()) : null;
        GtidSet gtids = GtidSet.readFrom(in);
        boolean byGtid = in.bool();
        boolean ahead = in.bool();
        Map<String, FilePosition> prepared = new HashMap<>();
        for (int i = in.count(); i > 0; i--) {
            prepared.put(in.lenencString(), FilePosition.readFrom(in));
        }
        return new LogOffset(
                server, position, priorEvent, gtids, byGtid, ahead, Map.copyOf(prepared));
    }

    @Override
    public String toString() {
        return gtids.isEmpty() ? position.toString() : position + " (GTIDs " + gtids + ")";
    }
}

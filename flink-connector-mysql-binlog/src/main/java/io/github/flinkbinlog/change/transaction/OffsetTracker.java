package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.MariaDbGtidListEvent;
import io.github.flinkbinlog.event.PreviousGtidsEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import javax.annotation.Nullable;

/**
 * The mutable twin of {@link LogOffset}. It is cheap to advance for each transaction, and builds an
 * offset only on demand.
 */
final class OffsetTracker {
    private final String server;
    private final GtidSet.Builder gtids;
    private FilePosition position;
    private @Nullable EventFingerprint priorEvent;
    private boolean byGtid;
    private boolean ahead;
    private Map<String, FilePosition> prepared;

    /** Null when the offset has moved since it was last built. */
    private @Nullable LogOffset built;

    OffsetTracker(String server, LogOffset from) {
        this.server = server;
        gtids = from.gtids().toBuilder();
        position = from.position();
        priorEvent = from.priorEvent();
        byGtid = from.byGtid();
        ahead = from.ahead();
        prepared = server.equals(from.server()) ? from.prepared() : Map.of();
        built = from;
    }

    /**
     * A tracker at another reader's later offset. That reader may have started after some of the
     * prepared XA transactions that this one knows.
     */
    OffsetTracker skipTo(LogOffset later) {
        OffsetTracker next = new OffsetTracker(server, later);
        if (!prepared.isEmpty() && server.equals(later.server())) {
            next.changePrepared(copy -> copy.putAll(prepared));
            next.built = null;
        }
        return next;
    }

    void pass(Transaction transaction) {
        Gtid gtid = transaction.gtid();
        byGtid = gtid != null;
        if (gtid != null) {
            gtids.add(gtid);
        }
        FilePosition start = transaction.start();
        position = transaction.end();
        priorEvent =
                start.file().equals(position.file())
                        ? new EventFingerprint(start.position(), transaction.fingerprint())
                        : null;
        switch (transaction.outcome()) {
            case PREPARED -> changePrepared(copy -> copy.put(transaction.xid(), start));
            case XA_COMMITTED, XA_ROLLED_BACK ->
                    changePrepared(copy -> copy.remove(transaction.xid()));
            default -> {}
        }
        built = null;
    }

    /** Moves past an event that belongs to no transaction. */
    void pass(Event event) {
        switch (event.type()) {
            // A server changes this event's bytes as it sends them, so it cannot serve as a
            // fingerprint.
            case FORMAT_DESCRIPTION -> {
                return;
            }
            case PREVIOUS_GTIDS -> fileStarts(((PreviousGtidsEvent) event.body()).gtids());
            case MARIADB_GTID_LIST -> fileStarts(((MariaDbGtidListEvent) event.body()).gtids());
            default -> {}
        }
        position = new FilePosition(event.file(), event.nextPosition());
        priorEvent = new EventFingerprint(event.position(), EventFingerprint.fingerprint(event));
        built = null;
    }

    private void fileStarts(GtidSet previous) {
        boolean caughtUp = previous.containsAll(gtids.build());
        // MariaDB's position is the last GTID of each domain, which an older one must not replace.
        if (caughtUp || !previous.isMariaDb()) {
            gtids.addAll(previous);
        }
        ahead &= !caughtUp;
    }

    private void changePrepared(Consumer<Map<String, FilePosition>> change) {
        Map<String, FilePosition> copy = new HashMap<>(prepared);
        change.accept(copy);
        prepared = copy;
    }

    boolean isAheadWith(@Nullable Gtid gtid) {
        return ahead && gtid != null && gtids.contains(gtid);
    }

    LogOffset get() {
        if (built == null) {
            built =
                    new LogOffset(
                            server, position, priorEvent, gtids.build(), byGtid, ahead, prepared);
        }
        return built;
    }
}

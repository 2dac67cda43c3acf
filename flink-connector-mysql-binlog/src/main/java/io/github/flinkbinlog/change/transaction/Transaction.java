package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.GtidEvent;
import io.github.flinkbinlog.event.MariaDbGtidEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import javax.annotation.Nullable;

/** One group of events, as far as a {@link LogCursor} has read it. */
@Internal
public final class Transaction {
    /** How a group ended. */
    public enum Outcome {
        OPEN,
        COMMITTED,
        ROLLED_BACK,
        PREPARED,
        XA_COMMITTED,
        XA_ROLLED_BACK
    }

    private final String server;
    private final FilePosition start;
    private final int fingerprint;
    private @Nullable Gtid gtid;
    private long commitMicros = Origin.NOT_LOGGED;
    private long lastCommitted = Origin.NOT_LOGGED;
    private long sequenceNumber = Origin.NOT_LOGGED;
    private boolean begun;
    private boolean transactional;
    private boolean twoPhase;
    private int events;
    private Outcome outcome = Outcome.OPEN;
    private String xid = "";
    private String endFile;
    private long endPosition;
    private long endSeconds;

    Transaction(String server, Event first) {
        this.server = server;
        start = new FilePosition(first.file(), first.position());
        endFile = first.file();
        fingerprint = EventFingerprint.fingerprint(first);
    }

    Transaction(String server, Event first, GtidEvent body) {
        this(server, first);
        gtid = body.gtid();
        commitMicros = body.immediateCommitMicros();
        lastCommitted = body.lastCommitted();
        sequenceNumber = body.sequenceNumber();
    }

    Transaction(String server, Event first, MariaDbGtidEvent body) {
        this(server, first);
        gtid = body.gtid();
        begun = !body.isStandalone();
        transactional = body.isTransactional();
    }

    void begin() {
        begun = true;
        events = 0;
    }

    void count() {
        events++;
    }

    void end(Outcome how, String name, Event last) {
        outcome = how;
        xid = name;
        twoPhase = last.type() == EventType.XID;
        endFile = last.file();
        endPosition = last.nextPosition();
        endSeconds = last.timestamp();
    }

    /**
     * Whether a BEGIN opened it, so that only a COMMIT or ROLLBACK ends it. Otherwise its first
     * statement does.
     */
    public boolean isBegun() {
        return begun;
    }

    /** Whether MariaDB marked it as one that its engine could have rolled back. */
    public boolean isTransactional() {
        return transactional;
    }

    /**
     * Whether it ended in an XID event, which means a two-phase commit of the binlog and the
     * engines.
     */
    public boolean isTwoPhase() {
        return twoPhase;
    }

    public boolean hasEnded() {
        return outcome != Outcome.OPEN;
    }

    /** The index of the event last read, where BEGIN is 0. */
    public int eventIndex() {
        return events - 1;
    }

    public Outcome outcome() {
        return outcome;
    }

    public String xid() {
        return xid;
    }

    public String server() {
        return server;
    }

    public int fingerprint() {
        return fingerprint;
    }

    public FilePosition start() {
        return start;
    }

    public FilePosition end() {
        return new FilePosition(endFile, endPosition);
    }

    public @Nullable Gtid gtid() {
        return gtid;
    }

    public long commitMicros() {
        return commitMicros;
    }

    public long lastCommitted() {
        return lastCommitted;
    }

    public long sequenceNumber() {
        return sequenceNumber;
    }

    /** The commit time where it is logged, else the second in which the last statement started. */
    public long commitMillis() {
        return commitMicros > 0 ? commitMicros / 1000 : endSeconds * 1000;
    }

    /**
     * Whether it committed before a time. If the server logs only seconds, the time is rounded down
     * to a second too.
     */
    public boolean committedBefore(long epochMillis) {
        return commitMicros > 0
                ? commitMicros / 1000 < epochMillis
                : endSeconds < Math.floorDiv(epochMillis, 1000);
    }
}

package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.Transaction.Outcome;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.GtidEvent;
import io.github.flinkbinlog.event.MariaDbGtidEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.RotateEvent;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.XaPrepareEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.MariaDbGtid;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.EventStream;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import javax.annotation.Nullable;

/** Reads events, tells which transaction each belongs to, and keeps the offset between them. */
@Internal
public final class LogCursor implements Closeable {
    /** Opens the cursor that continues where another one's events end. */
    public interface Sequel {
        LogCursor open(LogOffset reached) throws IOException;
    }

    private EventStream events;
    private String server;
    private OffsetTracker offset;
    private boolean skipKnown;
    private @Nullable Sequel sequel;
    private @Nullable FilteredEvents filtered;
    private @Nullable Transaction transaction;
    private TransactionControl control = TransactionControl.STATEMENT;

    private String lastFile;
    private long lastPosition;
    private @Nullable Instant rotatedAt;
    private boolean exhausted;

    /**
     * @param skipKnown whether the stream may repeat transactions that the offset already contains
     */
    public LogCursor(EventStream events, String server, LogOffset from, boolean skipKnown) {
        this.events = events;
        this.server = server;
        this.offset = new OffsetTracker(server, from);
        this.skipKnown = skipKnown;
        lastFile = from.position().file();
        lastPosition = from.position().position();
    }

    /** A cursor whose user must call {@link #passGap} before each event. */
    public static LogCursor overFiltered(FilteredEvents events, String server, LogOffset from) {
        LogCursor cursor = new LogCursor(events, server, from, true);
        cursor.filtered = events;
        return cursor;
    }

    /**
     * If the events have a gap next, moves the offset past it and returns it. Otherwise returns
     * null, which it always does for a stream that leaves nothing out.
     */
    public @Nullable FilteredEvents.Gap passGap() throws IOException {
        FilteredEvents.Gap gap = filtered == null ? null : filtered.nextGap();
        if (gap != null) {
            settle();
            transaction = null;
            offset = offset.skipTo(gap.end());
            skipKnown = gap.mayRepeat();
        }
        return gap;
    }

    /**
     * The next event, or null at the end. If the previous event ended a transaction, the offset
     * first moves past it.
     */
    public @Nullable Event next() throws IOException {
        settle();
        Event event = events.next();
        if (event == null && sequel != null) {
            takeOver(sequel.open(offset()));
            return next();
        } else if (event == null) {
            exhausted = true;
        } else if (!event.isArtificial()) {
            classify(event);
            notePlace(event);
        }
        return event;
    }

    /** Has this cursor go on in another log when its events run out. Returns this cursor. */
    public LogCursor followedBy(Sequel next) {
        sequel = next;
        return this;
    }

    private void takeOver(LogCursor next) throws IOException {
        EventStream finished = events;
        events = next.events;
        server = next.server;
        offset = next.offset;
        skipKnown = next.skipKnown;
        sequel = null;
        transaction = null;
        finished.close();
    }

    private void notePlace(Event event) {
        if (event.type() == EventType.ROTATE) {
            lastFile = ((RotateEvent) event.body()).nextFile();
            lastPosition = FilePosition.FIRST_EVENT;
            rotatedAt = Instant.ofEpochSecond(event.timestamp());
        } else {
            lastFile = event.file();
            lastPosition = event.nextPosition();
            rotatedAt = null;
        }
    }

    /** Where the events ran out, or null if they have not. */
    public @Nullable LogTail tail() {
        return exhausted
                ? new LogTail(offset(), new FilePosition(lastFile, lastPosition), rotatedAt)
                : null;
    }

    /** Reads to the end of the next transaction, or returns null at the end of the stream. */
    public @Nullable Transaction nextTransaction() throws IOException {
        while (next() != null) {
            if (transaction != null && transaction.hasEnded()) {
                return transaction;
            }
        }
        return null;
    }

    /** Moves the offset past the current transaction, if that has ended. */
    public void settle() {
        if (transaction != null && transaction.hasEnded()) {
            offset.pass(transaction);
            transaction = null;
        }
    }

    /** The transaction of the last event, or null between two. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    /** Whether a transaction was read before, from another server or by an earlier job. */
    public boolean isRepeat(Transaction candidate) {
        return skipKnown && offset.isAheadWith(candidate.gtid());
    }

    /** Whether the stream may have transactions that the offset already contains. */
    public boolean mayRepeat() {
        return skipKnown;
    }

    /** Whether an event that was just read is a BEGIN or an XA START. */
    public boolean isBegin(Event event) {
        return isQuery(event) && control.kind() == TransactionControl.Kind.BEGIN;
    }

    /** Whether the last query event was a BEGIN, a COMMIT, a savepoint, and so on. */
    TransactionControl control() {
        return control;
    }

    /** Whether an event that was just read is DDL, or DML in statement format. */
    public boolean isStatement(Event event) {
        return event.type() == EventType.EXECUTE_LOAD_QUERY
                || (isQuery(event) && control.kind() == TransactionControl.Kind.STATEMENT);
    }

    /** The statement of an event that was just read, if it is DDL. */
    public @Nullable Statement ddl(Event event) {
        Statement statement = isStatement(event) ? Statement.of(event) : null;
        return statement != null && statement.isDdl() ? statement : null;
    }

    static boolean isQuery(Event event) {
        return event.type() == EventType.QUERY || event.type() == EventType.QUERY_COMPRESSED;
    }

    /** The offset before the current transaction. */
    public LogOffset offset() {
        return offset.get();
    }

    public boolean ready() throws IOException {
        return events.ready();
    }

    private void classify(Event event) {
        switch (event.type()) {
            // A group that is still open was cut off, as in a relay log, and never committed.
            case GTID, ANONYMOUS_GTID, GTID_TAGGED ->
                    transaction = new Transaction(server, event, (GtidEvent) event.body());
            case MARIADB_GTID ->
                    transaction = new Transaction(server, event, (MariaDbGtidEvent) event.body());
            case QUERY, QUERY_COMPRESSED -> query(event);
            case EXECUTE_LOAD_QUERY -> endUnlessBegun(event);
            case XID, INCIDENT -> within(event).end(Outcome.COMMITTED, "", event);
            case XA_PREPARE -> {
                XaPrepareEvent prepare = (XaPrepareEvent) event.body();
                within(event)
                        .end(
                                prepare.onePhase() ? Outcome.COMMITTED : Outcome.PREPARED,
                                TransactionControl.xid(prepare.xid()),
                                event);
            }
            case TABLE_MAP,
                            ROWS_QUERY,
                            ANNOTATE_ROWS,
                            INTVAR,
                            RAND,
                            USER_VAR,
                            BEGIN_LOAD_QUERY,
                            TRANSACTION_PAYLOAD ->
                    within(event);
            default -> other(event);
        }
        if (transaction != null && event.type() != EventType.TRANSACTION_PAYLOAD) {
            transaction.count();
        }
    }

    private void other(Event event) {
        if (event.type().isRows()) {
            // MySQL 5.1 wrote the rows of non-transactional tables with no BEGIN around them.
            if (!within(event).isBegun() && ((RowsEvent) event.body()).isEndOfStatement()) {
                endUnlessBegun(event);
            }
        } else if (transaction == null) {
            offset.pass(event);
        }
    }

    private void query(Event event) {
        control = TransactionControl.of((QueryEvent) event.body());
        if (control.kind() == TransactionControl.Kind.BEGIN
                && transaction != null
                && transaction.isBegun()
                && !(transaction.gtid() instanceof MariaDbGtid)) {
            transaction = null;
        }
        Transaction current = within(event);
        switch (control.kind()) {
            case BEGIN -> current.begin();
            case COMMIT -> current.end(Outcome.COMMITTED, "", event);
            case ROLLBACK -> current.end(Outcome.ROLLED_BACK, "", event);
            case XA_COMMIT ->
                    current.end(
                            current.isBegun() ? Outcome.COMMITTED : Outcome.XA_COMMITTED,
                            control.name(),
                            event);
            case XA_ROLLBACK ->
                    current.end(
                            current.isBegun() ? Outcome.ROLLED_BACK : Outcome.XA_ROLLED_BACK,
                            control.name(),
                            event);
            default -> endUnlessBegun(event);
        }
    }

    private void endUnlessBegun(Event event) {
        Transaction current = within(event);
        if (!current.isBegun()) {
            current.end(Outcome.COMMITTED, "", event);
        }
    }

    private Transaction within(Event event) {
        if (transaction == null) {
            transaction = new Transaction(server, event);
        }
        return transaction;
    }

    @Override
    public void close() throws IOException {
        events.close();
    }
}

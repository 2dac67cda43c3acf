package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.GtidEvents;
import io.github.flinkbinlog.event.HeartbeatEvent;
import io.github.flinkbinlog.event.MariaDbGtidEvent;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.EventStream;
import java.io.Closeable;
import java.io.IOException;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** The events that are in a log's files between a start and a stop. */
@Internal
public final class EventRange implements Closeable {
    private final EventStream events;
    private final @Nullable LogBoundary stop;
    private final GtidSet.Builder passed;
    private Predicate<Event> isStart = event -> true;
    private boolean started;
    private boolean ended;
    private boolean reachedLogEnd;
    private boolean inLastTransaction;
    private boolean begun;
    private String file = "";
    private long position;

    public EventRange(Binlog log, LogBoundary start, @Nullable LogBoundary stop, boolean follow)
            throws IOException {
        this.stop = stop;
        GtidSet done = start instanceof LogBoundary.AtGtids at ? at.gtids() : GtidSet.empty();
        passed = done.toBuilder();
        if (start instanceof LogBoundary.AtGtids) {
            events = log.eventsAfter(done, follow);
            return;
        }
        FilePosition from =
                start instanceof LogBoundary.AtPosition at
                        ? at.position()
                        : start instanceof LogBoundary.Latest ? log.endPosition() : null;
        if (start instanceof LogBoundary.AtTime at) {
            isStart = event -> event.timestamp() * 1000 >= at.epochMillis();
        } else if (from != null && stop instanceof LogBoundary.AtGtids) {
            // The GTIDs before a position are known only if its file is read from the start.
            FilePosition wanted = from;
            isStart =
                    event ->
                            new FilePosition(event.file(), event.position()).compareTo(wanted) >= 0;
            from = new FilePosition(from.file(), FilePosition.FIRST_EVENT);
        }
        events = log.events(from, follow);
    }

    public static BinlogException endsBeforeGtids() {
        return new BinlogException(
                "The log ends before all of --stop-gtids. Check the set, or add --follow to wait for it.");
    }

    public boolean hasEnded() {
        return ended;
    }

    /** Whether the log ran out before any stop. */
    public boolean reachedLogEnd() {
        return reachedLogEnd;
    }

    public boolean ready() throws IOException {
        return events.ready();
    }

    public FilePosition position() {
        return new FilePosition(file, position);
    }

    /** Reads one event, and returns it if it is in the range. */
    public @Nullable Event step() throws IOException {
        Event event = events.next();
        if (event == null
                && stop instanceof LogBoundary.AtGtids at
                && !passed.build().containsAll(at.gtids())) {
            throw endsBeforeGtids();
        }
        reachedLogEnd = event == null;
        ended = event == null || isPastStop(event);
        if (event == null || ended || event.isArtificial()) {
            return null;
        }
        file = event.file();
        position = event.nextPosition();
        started = started || isStart.test(event);
        ended = isLast(event);
        return started ? event : null;
    }

    private boolean isPastStop(Event event) {
        if (stop instanceof LogBoundary.AtPosition at) {
            return new FilePosition(event.file(), event.position()).compareTo(at.position()) >= 0;
        } else if (stop instanceof LogBoundary.AtTime at) {
            boolean idle = event.isArtificial() && event.body() instanceof HeartbeatEvent;
            long millis = idle ? System.currentTimeMillis() : event.timestamp() * 1000;
            return millis >= at.epochMillis()
                    && (idle ? event.position() == position : !event.isArtificial());
        } else if (stop instanceof LogBoundary.AtGtids at) {
            GtidSet earlier = GtidEvents.before(event);
            if (earlier != null) {
                return passed.addAll(earlier).build().containsAll(at.gtids()) && !inLastTransaction;
            } else if (GtidEvents.opensTransaction(event)) {
                Gtid gtid = GtidEvents.of(event);
                if (inLastTransaction) {
                    return true;
                }
                inLastTransaction =
                        gtid != null && passed.add(gtid).build().containsAll(at.gtids());
                begun = event.body() instanceof MariaDbGtidEvent maria && !maria.isStandalone();
            }
        }
        return false;
    }

    /** A read that follows the log must not wait for the event after its last. */
    private boolean isLast(Event event) {
        if (stop instanceof LogBoundary.AtPosition at) {
            boolean packed = event.isInner() || event.type() == EventType.TRANSACTION_PAYLOAD;
            return position().compareTo(at.position()) >= 0
                    && (!packed || event.type() == EventType.XID);
        } else if (!inLastTransaction) {
            return false;
        } else if (event.body() instanceof QueryEvent query) {
            begun |= query.isBegin() || query.sql().startsWith("XA START");
            return !begun || query.isCommit() || query.isRollback();
        }
        return event.type() == EventType.XID || event.type() == EventType.XA_PREPARE;
    }

    @Override
    public void close() throws IOException {
        events.close();
    }
}

package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.GtidEvents;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.position.MariaDbGtid;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * The transactions of archived files that are not in a GTID set, as a server would send them. The
 * set comes from another log, so this also refuses files that do not fit it.
 *
 * <p>MariaDB's set has only the last GTID of each domain, and another history can have the same
 * numbers. So a domain is skipped until exactly that GTID has been seen.
 */
final class UnreadTransactions implements EventStream {
    private final EventStream events;
    private final GtidSet done;
    private final Archive archive;

    /** MariaDB's GTIDs of the set that have not been seen yet, by domain. */
    private final Map<Long, MariaDbGtid> awaited = new HashMap<>();

    private boolean started;
    private boolean skipping;

    UnreadTransactions(EventStream events, GtidSet done, Archive archive) {
        this.events = events;
        this.done = done;
        this.archive = archive;
        if (done.isMariaDb()) {
            for (String text : done.toString().split(",", -1)) {
                MariaDbGtid last = (MariaDbGtid) Gtid.parse(text);
                awaited.put(last.domain(), last);
            }
        }
    }

    @Override
    public @Nullable Event next() throws IOException {
        Event event = events.next();
        while (event != null && isSkipped(event)) {
            event = events.next();
        }
        return event;
    }

    private boolean isSkipped(Event event) {
        if (event.type().isAboutTheLog()) {
            GtidSet earlier = GtidEvents.before(event);
            if (earlier != null) {
                awaited.values().removeIf(last -> earlier.with(last).equals(earlier));
            }
            return false;
        }
        if (GtidEvents.opensTransaction(event)) {
            Gtid gtid = GtidEvents.of(event);
            started = gtid != null;
            skipping = gtid != null && isDone(gtid, event);
        }
        if (!started) {
            throw archive.wrong(
                    "the event at "
                            + event.file()
                            + ":"
                            + event.position()
                            + " has no GTID, so nothing shows whether it was read from the other server");
        }
        return skipping;
    }

    private boolean isDone(Gtid gtid, Event event) {
        if (!(gtid instanceof MariaDbGtid maria)) {
            return done.contains(gtid);
        }
        MariaDbGtid last = awaited.get(maria.domain());
        if (last != null && Long.compareUnsigned(maria.sequence(), last.sequence()) >= 0) {
            if (!maria.equals(last)) {
                throw archive.wrong(
                        event.file()
                                + " has the transaction "
                                + maria
                                + " in place of "
                                + last
                                + ", which was read");
            }
            awaited.remove(maria.domain());
        }
        return last != null;
    }

    @Override
    public boolean ready() {
        return true;
    }

    @Override
    public void close() throws IOException {
        events.close();
    }
}

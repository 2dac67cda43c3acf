package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.GtidEvents;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.position.MariaDbGtid;
import java.io.IOException;
import javax.annotation.Nullable;

/** Leaves out the transactions of a set, as a server does for a client that has them. */
final class GtidSkippingStream implements EventStream {
    private final EventStream events;
    private final GtidSet done;
    private boolean started;
    private boolean skipping;
    private @Nullable Event ahead;

    GtidSkippingStream(EventStream events, GtidSet done) {
        this.events = events;
        this.done = done;
    }

    @Override
    public @Nullable Event next() throws IOException {
        Event event = ahead;
        ahead = null;
        if (event == null) {
            do {
                event = events.next();
            } while (event != null && isSkipped(event));
        }
        return event;
    }

    /**
     * Reads ahead, since the next event may be one to skip. That invalidates the event that was
     * returned last.
     */
    @Override
    public boolean ready() throws IOException {
        while (ahead == null && events.ready()) {
            Event event = events.next();
            if (event == null) {
                return true;
            }
            ahead = isSkipped(event) ? null : event;
        }
        return ahead != null;
    }

    private boolean isSkipped(Event event) {
        GtidSet earlier = GtidEvents.before(event);
        if (earlier != null && !started && !done.containsAll(earlier)) {
            throw new BinlogException(
                    "The transactions "
                            + earlier.subtract(done)
                            + " are not in the GTID set to"
                            + " start after, and came before "
                            + event.file()
                            + ". Add them to the"
                            + " set, or add the earlier files.");
        }
        if (GtidEvents.opensTransaction(event)) {
            Gtid gtid = GtidEvents.of(event);
            if (gtid != null
                    && !done.isEmpty()
                    && done.isMariaDb() != (gtid instanceof MariaDbGtid)) {
                throw new BinlogException(
                        "The log has GTIDs such as "
                                + gtid
                                + ", so it cannot start after "
                                + done
                                + ". Give a set of the log's own kind.");
            }
            started = true;
            skipping = gtid != null && done.contains(gtid);
        }
        return skipping && !event.type().isAboutTheLog();
    }

    @Override
    public void close() throws IOException {
        events.close();
    }
}

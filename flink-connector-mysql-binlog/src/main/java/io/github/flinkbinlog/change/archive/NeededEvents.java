package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import javax.annotation.Nullable;

/**
 * The events of archived files up to the place from which a server goes on. What follows that place
 * does not matter, and may be cut off, as the copy of a file that was still being written is.
 */
final class NeededEvents implements EventStream {
    /** A stream with no events. */
    static final EventStream NONE =
            new EventStream() {
                @Override
                public @Nullable Event next() {
                    return null;
                }

                @Override
                public boolean ready() {
                    return true;
                }

                @Override
                public void close() {}
            };

    private final EventStream events;
    private final FilePosition last;
    private boolean reachedLast;

    /**
     * @param from where the events start, or null for the first file
     * @param last the place after the last event that is needed
     */
    NeededEvents(EventStream events, @Nullable FilePosition from, FilePosition last) {
        this.events = events;
        this.last = last;
        reachedLast = from != null && from.compareTo(last) >= 0;
    }

    @Override
    public @Nullable Event next() throws IOException {
        Event event;
        try {
            event = events.next();
        } catch (BinlogException damage) {
            if (reachedLast) {
                return null;
            }
            throw damage;
        }
        // The events inside a compressed transaction all end where it does.
        if (event == null || (reachedLast && !event.isInner())) {
            return null;
        }
        reachedLast = event.nextPosition() >= last.position() && event.file().equals(last.file());
        return event;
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

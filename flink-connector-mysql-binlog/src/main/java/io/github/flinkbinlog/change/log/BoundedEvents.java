package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import javax.annotation.Nullable;

/** The events of a stream that start before a place. */
@Internal
public record BoundedEvents(EventStream events, FilePosition until) implements EventStream {
    @Override
    public @Nullable Event next() throws IOException {
        Event event = events.next();
        if (event == null || event.isArtificial()) {
            return event;
        }
        return new FilePosition(event.file(), event.position()).compareTo(until) < 0 ? event : null;
    }

    @Override
    public boolean ready() throws IOException {
        return events.ready();
    }

    @Override
    public void close() throws IOException {
        events.close();
    }
}

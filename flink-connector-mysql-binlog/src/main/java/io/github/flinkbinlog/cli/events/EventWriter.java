package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.event.Event;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;

/** Where the {@code events} command puts events. */
interface EventWriter extends Closeable, Flushable {
    void write(Event event) throws IOException;
}

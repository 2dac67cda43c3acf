package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.Event;
import java.io.Closeable;
import java.io.IOException;
import javax.annotation.Nullable;

/** The events of a server or of files, in order. One thread reads it. */
@Internal
public interface EventStream extends Closeable {
    /**
     * The next event, valid until the following call, or null at the end. A compressed transaction
     * is followed by its inner events. Heartbeats and artificial events are passed on.
     */
    @Nullable
    Event next() throws IOException;

    /** Whether {@link #next()} will return without waiting for the source to write more. */
    boolean ready() throws IOException;

    /**
     * Makes a stream that waits for a server fail with an {@link IOException}. Any thread may call
     * this.
     */
    default void abort() {}
}

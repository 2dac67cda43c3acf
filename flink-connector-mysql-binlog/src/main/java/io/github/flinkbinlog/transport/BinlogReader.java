package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * Reads a binary log's events, from a server or from files, and needs no Flink.
 *
 * <pre>{@code
 * try (BinlogReader reader = BinlogReader.from("/backup/binlog.index").open()) {
 *     for (Event event : reader) {
 *         System.out.println(event.type() + " " + event.position());
 *     }
 * }
 * }</pre>
 *
 * <p>Events own their bytes and may be kept. One thread reads; any may {@link #close()}. A lost
 * connection is not retried.
 */
public final class BinlogReader implements Iterable<Event>, Closeable {
    private final EventStream events;
    private final Object lock = new Object();
    private @Nullable Thread waiting;
    private boolean closed;

    private BinlogReader(EventStream events) {
        this.events = events;
    }

    /**
     * @param uri {@code mysql://user:password@host:port}, with {@code ssl.*} parameters as in SQL;
     *     or the path or {@code file:} URI of a binlog file, a folder, a glob or an index file
     */
    public static Builder from(String uri) {
        return new Builder(uri);
    }

    /** The next event, or null at the end and after {@link #close()}. */
    public @Nullable Event next() throws IOException {
        synchronized (lock) {
            if (closed) {
                return null;
            }
            waiting = Thread.currentThread();
        }
        Event event = null;
        try {
            event = events.next();
            event = event == null ? null : event.copy();
        } catch (IOException | BinlogException e) {
            if (!isClosed()) {
                throw e;
            }
        } finally {
            stopWaiting();
        }
        return event;
    }

    private boolean isClosed() {
        synchronized (lock) {
            return closed;
        }
    }

    private void stopWaiting() throws IOException {
        synchronized (lock) {
            waiting = null;
            if (closed) {
                // Clear the interrupt with which close() woke this thread.
                Thread.interrupted();
                events.close();
            }
        }
    }

    /**
     * The events still to come. An {@link IOException} is thrown as {@link UncheckedIOException}.
     */
    @Override
    public Iterator<Event> iterator() {
        return new Iterator<>() {
            private @Nullable Event ahead;

            @Override
            public boolean hasNext() {
                try {
                    ahead = ahead != null ? ahead : BinlogReader.this.next();
                    return ahead != null;
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }

            @Override
            public Event next() {
                Event event = hasNext() ? ahead : null;
                if (event == null) {
                    throw new NoSuchElementException();
                }
                ahead = null;
                return event;
            }
        };
    }

    /** Passes each event along the handlers, in this thread, until the end or an error. */
    public void read(EventHandler... handlers) throws IOException {
        try {
            for (Event event = next(); event != null; event = next()) {
                for (EventHandler handler : handlers) {
                    if (!handler.onEvent(event)) {
                        break;
                    }
                }
            }
        } catch (IOException | BinlogException e) {
            boolean handled = false;
            for (EventHandler handler : handlers) {
                handled |= handler.onError(e);
            }
            if (!handled) {
                throw e;
            }
            return;
        }
        for (EventHandler handler : handlers) {
            handler.onEnd();
        }
    }

    /** Also ends a call in another thread that is waiting for an event. */
    @Override
    public void close() throws IOException {
        synchronized (lock) {
            if (closed) {
                return;
            }
            closed = true;
            if (waiting != null) {
                waiting.interrupt();
            } else {
                events.close();
            }
        }
    }

    /** Says what to read. By default that is from the first file to the present end. */
    public static final class Builder {
        private final String uri;
        private @Nullable Password password;
        private @Nullable FilePosition start;
        private @Nullable GtidSet after;
        private boolean follow;
        private boolean verifyChecksums = true;

        private Builder(String uri) {
            this.uri = uri;
        }

        /** Sets the password, in place of any in the URI. It needs no escaping. */
        public Builder password(String password) {
            this.password = new Password(password);
            return this;
        }

        /** Starts at an event's position. A position below 4 means the start of the file. */
        public Builder startAt(FilePosition position) {
            start = position;
            after = null;
            return this;
        }

        /** Reads all transactions except those in the set. */
        public Builder startAfter(GtidSet gtids) {
            start = null;
            after = gtids;
            return this;
        }

        /** Whether to wait for more at the end of the log. */
        public Builder follow(boolean follow) {
            this.follow = follow;
            return this;
        }

        public Builder verifyChecksums(boolean verifyChecksums) {
            this.verifyChecksums = verifyChecksums;
            return this;
        }

        /** The binlog files, oldest first. A compressed file is listed with its compressed size. */
        public List<LogFile> files() throws IOException {
            if (!ServerUri.isServer(uri)) {
                return localFiles().sizes();
            }
            try (Server server = connect()) {
                return server.files();
            }
        }

        public BinlogReader open() throws IOException {
            return new BinlogReader(ServerUri.isServer(uri) ? dump() : readFiles());
        }

        private EventStream readFiles() throws IOException {
            return after != null
                    ? localFiles().readAfter(after, follow, verifyChecksums)
                    : localFiles().read(start, follow, verifyChecksums);
        }

        private LogFiles localFiles() {
            return new LogFiles(FileOpener.local(), uri);
        }

        private EventStream dump() throws IOException {
            try (Server server = connect()) {
                if (after != null) {
                    return server.dump(after, follow);
                }
                return server.dump(
                        start != null
                                ? start
                                : new FilePosition(
                                        server.files().get(0).name(), FilePosition.FIRST_EVENT),
                        follow);
            }
        }

        private Server connect() throws IOException {
            ServerUri server = ServerUri.parse(uri);
            Password secret =
                    password != null
                            ? password
                            : Objects.requireNonNullElse(server.password(), Password.EMPTY);
            return HostSelector.first(server.toSettings(secret, server.tls(), verifyChecksums));
        }
    }
}

package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.client.EventPackets;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventFramer;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.ClosedByInterruptException;
import javax.annotation.Nullable;

/** The events that a server sends for one dump request. */
final class DumpStream implements EventStream {
    private final DumpSession session;
    private final EventPackets packets;
    private final EventFramer framer;
    private final @Nullable FilePosition end;
    private @Nullable FilePosition skipTo;
    private boolean senderChecked;
    private boolean formatSeen;
    private boolean ended;
    private boolean closed;

    /**
     * @param skipTo where events start to be returned, if the server starts before that
     * @param end where the stream ends, or null to follow the log
     */
    DumpStream(
            DumpSession session,
            EventPackets packets,
            EventFramer framer,
            @Nullable FilePosition skipTo,
            @Nullable FilePosition end) {
        this.session = session;
        this.packets = packets;
        this.framer = framer;
        this.skipTo = skipTo;
        this.end = end;
    }

    @Override
    public @Nullable Event next() throws IOException {
        try {
            if (skipTo != null) {
                skip(skipTo);
            }
            Event inner = framer.nextInner();
            return inner != null || ended ? inner : read();
        } catch (IOException e) {
            throw lost(e);
        } catch (ServerException e) {
            try {
                throw session.explain(e);
            } finally {
                release();
            }
        }
    }

    private Event read() throws IOException {
        Event event =
                packets.next()
                        ? framer.frame(packets.array(), packets.offset(), packets.length())
                        : readLarge();
        if (!senderChecked) {
            session.checkSender(event);
            senderChecked = true;
        }
        if (end != null) {
            formatSeen |= event.type() == EventType.FORMAT_DESCRIPTION;
            ended = formatSeen && reaches(event, end);
        }
        return event;
    }

    private Event readLarge() throws IOException {
        InputStream bytes = packets.stream();
        Event event = framer.frame(bytes);
        if (bytes.read() >= 0) {
            throw event.corrupt(new CorruptDataException("its packet is longer than it"));
        }
        return event;
    }

    private static boolean reaches(Event event, FilePosition place) {
        if (event.file().equals(place.file())) {
            return event.nextPosition() >= place.position();
        }
        // A new file always starts with an artificial event, so only those need the slower
        // comparison of names.
        return event.isArtificial() && FilePosition.compareFiles(event.file(), place.file()) > 0;
    }

    private void skip(FilePosition start) throws IOException {
        Event event = read();
        while (!reaches(event, start)) {
            event = read();
        }
        if (!event.file().equals(start.file()) || event.nextPosition() != start.position()) {
            throw session.noEventAt(start);
        }
        while (framer.hasInner()) {
            framer.nextInner();
        }
        skipTo = null;
    }

    @Override
    public boolean ready() throws IOException {
        try {
            // A bounded dump never waits, since the server has already written all up to its end.
            return end != null || framer.hasInner() || skipTo == null && packets.ready();
        } catch (IOException e) {
            throw lost(e);
        }
    }

    private IOException lost(IOException cause) {
        if (cause instanceof ClosedByInterruptException) {
            return cause;
        }
        release();
        return session.lost(cause);
    }

    @Override
    public void abort() {
        session.close();
    }

    private void release() {
        closed = true;
        session.close();
        framer.close();
    }

    @Override
    public void close() {
        if (!closed) {
            release();
            session.endThread();
        }
    }
}

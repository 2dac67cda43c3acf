package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventFramer;
import io.github.flinkbinlog.event.EventInput;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import javax.annotation.Nullable;

/** Reads the events of one file, as far as it has been written. */
final class LogFileReader implements Closeable {
    private static final int LARGE_EVENT = 4 << 20;
    private static final int SKIP_STEP = 64 << 10;
    private static final int RELAY_LOG_FLAG = 0x40;

    private final LogInput bytes;
    private final EventInput input;
    private final EventFramer framer;
    private final boolean follow;
    private EventType lastType = EventType.UNKNOWN;
    private boolean relayLog;

    LogFileReader(FileOpener opener, StoredLog file, boolean follow, boolean verifyChecksums)
            throws IOException {
        this.follow = follow;
        bytes = new LogInput(opener, file, follow);
        input = new EventInput(bytes);
        framer = new EventFramer(verifyChecksums);
        framer.startFile(file.name());
    }

    /**
     * Skips the events before a position. Seeking would be quicker, but could not tell that an
     * event starts there, and would miss a relay log's later format descriptions.
     */
    void skipTo(long position) throws IOException {
        while (framer.position() < position) {
            long start = framer.position();
            int length = nextLength();
            if (length >= 0 && start + length > position) {
                throw bytes.refusal(
                        position,
                        "no event starts there. The nearest start at "
                                + start
                                + " and "
                                + (start + length),
                        null);
            } else if (length < 0 || !passOver(length)) {
                throw bytes.refusal(
                        position,
                        "the file ends at "
                                + bytes.offset()
                                + ". Check the position, and that"
                                + " this is a whole copy of the same file",
                        null);
            }
        }
    }

    private boolean passOver(int length) throws IOException {
        lastType = input.nextType();
        if (framer.position() == FilePosition.FIRST_EVENT
                || lastType == EventType.FORMAT_DESCRIPTION
                || lastType == EventType.START_ENCRYPTION) {
            boolean whole = hasNext();
            if (whole) {
                next();
            }
            return whole;
        }
        for (int left = length; left > 0; left -= SKIP_STEP) {
            int step = Math.min(left, SKIP_STEP);
            if (!input.fill(step)) {
                return false;
            }
            input.take(step);
        }
        framer.skip(length);
        return true;
    }

    /** Whether a whole event is there to be read. */
    boolean hasNext() throws IOException {
        if (framer.hasInner()) {
            return true;
        }
        int length = nextLength();
        try {
            return length > LARGE_EVENT
                    ? !bytes.endsBefore(framer.position() + length)
                    : length >= 0 && input.fill(length);
        } catch (CorruptDataException e) {
            throw framer.corrupt(e);
        }
    }

    private int nextLength() throws IOException {
        try {
            return input.nextLength();
        } catch (CorruptDataException e) {
            throw framer.corrupt(e);
        }
    }

    /** Call it only after {@link #hasNext()} has returned true. */
    Event next() throws IOException {
        Event event = framer.nextInner();
        if (event != null) {
            return event;
        }
        int length = input.nextLength();
        if (length > LARGE_EVENT) {
            try {
                event = framer.frame(input.drain());
            } catch (EOFException e) {
                throw cutInsideEvent(e);
            }
        } else {
            event = framer.frame(input.array(), input.take(length), length);
            if (follow && !input.hasWholeEvent()) {
                // Copy it, because checking whether the file has grown refills the buffer.
                event = event.copy();
            }
        }
        lastType = event.type();
        if (lastType == EventType.FORMAT_DESCRIPTION) {
            relayLog |=
                    (event.flags() & RELAY_LOG_FLAG) != 0
                            || event.position() > FilePosition.FIRST_EVENT;
        }
        return event;
    }

    /**
     * Whether the last event so far is a rotate or stop event, with which a server closes a file. A
     * relay log may end with any event.
     */
    boolean endsProperly() {
        return input.buffered() == 0
                && (relayLog || lastType == EventType.ROTATE || lastType == EventType.STOP);
    }

    /** Throws if the file, which has been read to its end, stops inside an event. */
    void requireWhole() {
        if (input.buffered() > 0 || framer.position() == FilePosition.FIRST_EVENT) {
            throw cutInsideEvent(null);
        }
    }

    private BinlogException cutInsideEvent(@Nullable Exception cause) {
        return bytes.refusal(
                framer.position(),
                "the file is cut inside the event that starts there, or that event's length is"
                        + " damaged. Copy the file again; if it is still being written, follow it",
                cause);
    }

    BinlogException cutBefore(StoredLog next) {
        return bytes.refusal(
                framer.position(),
                "the file is cut there. It has no closing rotate event, and "
                        + next.name()
                        + " shows no restart of the server. Copy it again, or start at "
                        + next.name(),
                null);
    }

    long bytesRead() {
        return bytes.offset();
    }

    @Override
    public void close() throws IOException {
        framer.close();
        bytes.close();
    }
}

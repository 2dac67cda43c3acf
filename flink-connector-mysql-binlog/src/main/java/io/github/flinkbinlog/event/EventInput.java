package io.github.flinkbinlog.event;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.BlockInput;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Cuts a stream of bytes into events. The buffer grows only as bytes arrive, so a damaged length
 * allocates nothing. A stream that has ended may be read again, since a file may grow.
 */
@Internal
public final class EventInput {
    /** The limit on one event, also after decompression. Servers can send only 1 GiB. */
    static final int MAX_EVENT_LENGTH = 2_000_000_000;

    private static final int BUFFER_SIZE = 256 << 10;
    private static final int FIRST_BUFFER_SIZE = 4 << 10;

    private InputStream in;
    private byte[] array = new byte[FIRST_BUFFER_SIZE];
    private int start;
    private int end;

    public EventInput(InputStream in) {
        this.in = in;
    }

    /** Drops what is buffered, and goes on with another stream. */
    public void reset(InputStream next) {
        in = next;
        start = 0;
        end = 0;
    }

    /** The length that the next event's header states, or -1 if there is no whole header. */
    public int nextLength() throws IOException {
        if (!fill(Header.LENGTH)) {
            return -1;
        }
        long length = Header.eventLength(array, start);
        if (length < Header.LENGTH || length > MAX_EVENT_LENGTH) {
            throw new CorruptDataException(
                    "its header states a length of "
                            + length
                            + " bytes, outside the limits of "
                            + Header.LENGTH
                            + " and "
                            + MAX_EVENT_LENGTH);
        }
        return (int) length;
    }

    /** The type of the event whose {@link #nextLength()} is known. */
    public EventType nextType() {
        return Header.type(array, start);
    }

    /** Reads until {@code count} bytes are buffered. False if the stream ends first. */
    public boolean fill(int count) throws IOException {
        while (end - start < count) {
            if (end == array.length) {
                makeRoom(count);
            }
            // The JDK copies through a native buffer as large as the request.
            int read = in.read(array, end, Math.min(array.length - end, BUFFER_SIZE));
            if (read < 0) {
                return false;
            }
            end += read;
        }
        return true;
    }

    private void makeRoom(int count) {
        int held = end - start;
        long size = array.length;
        if (count <= BUFFER_SIZE) {
            size = Math.min(4 * size, BUFFER_SIZE);
        } else if (held > size / 2 && count > size) {
            size = Math.min(4 * size, count);
        }
        byte[] target = size == array.length ? array : allocate(size);
        System.arraycopy(array, start, target, 0, held);
        array = target;
        start = 0;
        end = held;
    }

    /** Whether the next event is wholly in the buffer. */
    public boolean hasWholeEvent() {
        return buffered() >= Header.LENGTH && buffered() >= Header.eventLength(array, start);
    }

    public int buffered() {
        return end - start;
    }

    public byte[] array() {
        return array;
    }

    /** Consumes buffered bytes, and returns where in {@link #array()} they start. */
    public int take(int count) {
        start += count;
        return start - count;
    }

    /**
     * A stream of the buffered bytes and then the rest of the input, for an event that is too large
     * to buffer.
     */
    public InputStream drain() {
        int held = buffered();
        InputStream head = new ByteArrayInputStream(array, take(held), held);
        InputStream rest = in;
        return new BlockInput() {
            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                return (head.available() > 0 ? head : rest).read(target, offset, length);
            }
        };
    }

    /**
     * Allocates an array whose size was read from the binlog. If it is too large, the error names
     * the remedy.
     */
    static byte[] allocate(long size) {
        if (size > MAX_EVENT_LENGTH) {
            throw new CorruptDataException(
                    "it holds " + size + " bytes, over the limit of " + MAX_EVENT_LENGTH);
        }
        try {
            return new byte[(int) size];
        } catch (OutOfMemoryError e) {
            throw new CorruptDataException(
                    "the heap has no room for its "
                            + size
                            + " bytes or more. If events are that"
                            + " large, raise -Xmx or taskmanager.memory.task.heap.size; if not, it"
                            + " is damaged",
                    e);
        }
    }
}

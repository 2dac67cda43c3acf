package io.github.flinkbinlog.event;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.Arrays;
import javax.annotation.Nullable;

/**
 * One event of a binary log: its header, its place, and a body that is decoded when asked for.
 *
 * <p>The events that {@code BinlogReader} returns own their bytes. Inside the connector, an event
 * points into its stream's buffer, and is valid only until the stream's next call unless it is
 * copied.
 */
public final class Event {
    static final int CHECKSUMMED = 1;
    private static final int INNER = 2;
    static final int ARTIFICIAL = 4;

    private final byte[] array;
    private final int offset;
    private final EventType type;
    private final int traits;
    private final FormatDescriptionEvent format;
    private final String file;
    private final long position;
    private final long nextPosition;
    private @Nullable SpooledEvent spooled;
    private @Nullable EventBody body;

    Event(
            byte[] array,
            int offset,
            int traits,
            FormatDescriptionEvent format,
            String file,
            long position,
            long nextPosition) {
        this.array = array;
        this.offset = offset;
        this.type = Header.type(array, offset);
        this.traits = traits;
        this.format = format;
        this.file = file;
        this.position = position;
        this.nextPosition = nextPosition;
    }

    public EventType type() {
        return type;
    }

    public int typeCode() {
        return array[offset + Header.TYPE_OFFSET] & 0xff;
    }

    /** When the event's statement began, in seconds since 1970. */
    public long timestamp() {
        return Header.timestamp(array, offset);
    }

    /** The server where the event first happened. */
    public long serverId() {
        return Header.serverId(array, offset);
    }

    public int flags() {
        return Header.flags(array, offset);
    }

    /** The whole event's bytes, with its header and checksum. */
    public int length() {
        return (int) Header.eventLength(array, offset);
    }

    /**
     * The header's own position field. It has 32 bits, is 0 in some events, and in a relay log
     * counts in the source's file; {@link #nextPosition()} has none of these limits.
     */
    public long logPosition() {
        return Header.logPosition(array, offset);
    }

    /** The name of the binlog file, with no folder or archive suffix. */
    public String file() {
        return file;
    }

    /**
     * Where the event starts in its file. An event inside a compressed transaction has the position
     * of that transaction's payload event.
     */
    public long position() {
        return position;
    }

    public long nextPosition() {
        return nextPosition;
    }

    /** Whether this event came out of the compressed transaction before it. */
    public boolean isInner() {
        return (traits & INNER) != 0;
    }

    /**
     * Whether the server made or repeated this event for its client, as it does heartbeats. It
     * takes no room in the file, so its position and next position are the same.
     */
    public boolean isArtificial() {
        return (traits & ARTIFICIAL) != 0;
    }

    /**
     * The decoded body.
     *
     * @throws BinlogException if it is damaged; the message has the file and offset
     */
    public EventBody body() {
        EventBody known = body;
        if (known == null) {
            try {
                known = BodyDecoder.decode(this);
            } catch (CorruptDataException e) {
                throw corrupt(e);
            }
            body = known;
        }
        return known;
    }

    /** The event as it is in the log. */
    public byte[] rawBytes() {
        return spooled != null
                ? spooled.toByteArray()
                : Arrays.copyOfRange(array, offset, offset + length());
    }

    /** What lies between the header and the checksum. */
    public byte[] bodyBytes() {
        ByteCursor in = (spooled != null ? copy() : this).bodyCursor();
        return in.bytes(in.remaining());
    }

    /**
     * An equal event that owns its bytes.
     *
     * @hidden
     */
    @Internal
    public Event copy() {
        return new Event(rawBytes(), 0, traits, format, file, position, nextPosition);
    }

    /**
     * The array that contains the event from {@link #offset()} on. For a payload that was spooled
     * to disk, it contains only the start.
     *
     * @hidden
     */
    @Internal
    public byte[] array() {
        return array;
    }

    /**
     * @hidden
     */
    @Internal
    public int offset() {
        return offset;
    }

    /**
     * @hidden
     */
    @Internal
    public ByteCursor bodyCursor() {
        int end = spooled != null ? array.length : length() - checksumLength();
        return new ByteCursor(array, offset + Header.LENGTH, end - Header.LENGTH);
    }

    /**
     * The format description that is in force for this event.
     *
     * @hidden
     */
    @Internal
    public FormatDescriptionEvent format() {
        return format;
    }

    /**
     * The table id of a table map or rows event, without decoding the rest.
     *
     * @hidden
     */
    @Internal
    public long tableId() {
        try {
            return bodyCursor().unsigned(format.tableIdWidth());
        } catch (CorruptDataException e) {
            throw corrupt(e);
        }
    }

    /**
     * The raw bytes, also of a payload that is too large for the heap.
     *
     * @hidden
     */
    @Internal
    public InputStream openRaw() {
        return spooled != null ? spooled.open() : new ByteArrayInputStream(array, offset, length());
    }

    /**
     * Adds this event's file and offset to an error that was found in its bytes.
     *
     * @hidden
     */
    @Internal
    public BinlogException corrupt(CorruptDataException cause) {
        String what = type() + (isInner() ? " event in the compressed transaction" : " event");
        return Damage.at(what, file, position, cause);
    }

    /**
     * @hidden
     */
    @Internal
    public void writeTo(ByteBuilder out) {
        out.u8(traits).i64(position).i64(nextPosition).i32(length());
        if (spooled != null) {
            out.bytes(spooled.toByteArray());
        } else {
            out.bytes(array, offset, length());
        }
    }

    /**
     * Reads what {@link #writeTo} wrote, without copying the bytes.
     *
     * @hidden
     */
    @Internal
    public static Event readFrom(ByteCursor in, String file, FormatDescriptionEvent format) {
        int traits = in.u8();
        long position = in.i64();
        long nextPosition = in.i64();
        int offset = in.skip(in.i32());
        return new Event(in.array(), offset, traits, format, file, position, nextPosition);
    }

    Event inner(byte[] buffer, int start) {
        return new Event(buffer, start, INNER, format, file, position, nextPosition);
    }

    int checksumLength() {
        return (traits & CHECKSUMMED) != 0 ? Header.CHECKSUM_LENGTH : 0;
    }

    boolean isSpooled() {
        return spooled != null;
    }

    void keptIn(SpooledEvent spool) {
        spooled = spool;
    }

    @Override
    public String toString() {
        return type() + " at " + file + ":" + position;
    }
}

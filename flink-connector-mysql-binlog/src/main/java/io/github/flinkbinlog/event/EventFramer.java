package io.github.flinkbinlog.event;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.event.FormatDescriptionEvent.Checksum;
import io.github.flinkbinlog.position.FilePosition;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import javax.annotation.Nullable;

/**
 * Wraps raw bytes as events ("frames" them), for one dump or one series of files. It verifies
 * checksums, tracks the current format description and position, and opens compressed transactions.
 */
@Internal
public final class EventFramer implements AutoCloseable {
    private final boolean verifyChecksums;
    private final CRC32 crc = new CRC32();
    private LogPlace place = new LogPlace("", FilePosition.FIRST_EVENT, false);
    private FormatDescriptionEvent format = FormatDescriptionEvent.NONE;
    private @Nullable PayloadReader payloadReader;
    private @Nullable Event payload;
    private boolean payloadOpened;
    private @Nullable SpooledEvent spooled;

    /**
     * The framer takes the file name and position from the server's rotate events, unless {@link
     * #startFile} is called.
     */
    public EventFramer(boolean verifyChecksums) {
        this.verifyChecksums = verifyChecksums;
    }

    /**
     * Says that the next event is the first of a file. Positions are then counted in bytes, because
     * the headers in a relay log have the source's positions.
     */
    public void startFile(String name) {
        place = new LogPlace(name, FilePosition.FIRST_EVENT, true);
        format = FormatDescriptionEvent.NONE;
    }

    /** Notes that an event of a file was skipped. */
    public void skip(int length) {
        place.skip(length);
    }

    /** Where the next event is expected. */
    public long position() {
        return place.position();
    }

    /**
     * Adds the next event's file and offset to an error that was found before it could be framed.
     */
    public BinlogException corrupt(CorruptDataException cause) {
        return Damage.at("event", place.file(), place.position(), cause);
    }

    /** Wraps one whole event, without copying its bytes. */
    public Event frame(byte[] array, int offset, int length) {
        try {
            if (length < Header.LENGTH || Header.eventLength(array, offset) != length) {
                throw new CorruptDataException(
                        "its " + length + " bytes are not what its header states");
            }
            EventType type = Header.type(array, offset);
            boolean checksummed = format.checksum() == Checksum.CRC32;
            if (type == EventType.FORMAT_DESCRIPTION) {
                checksummed = readFormat(array, offset, length);
            } else if (format == FormatDescriptionEvent.NONE) {
                requireOpeningRotate(type);
                // Whether this event has a checksum depends on the session, so see whether one
                // matches.
                checksummed = checksumMatches(array, offset, length, 0);
            } else if (checksummed) {
                verify(array, offset, length, 0);
            }
            return accept(place.locate(array, offset, checksummed, format));
        } catch (CorruptDataException e) {
            throw corrupt(e);
        }
    }

    /**
     * Frames one event that is too large for the caller's buffer, and reads no byte past it. A
     * compressed transaction goes to a temporary file.
     *
     * @throws EOFException if the stream ends inside the event
     */
    public Event frame(InputStream event) throws IOException {
        close();
        try {
            byte[] bytes = new byte[SpooledEvent.BLOCK_SIZE];
            readFully(event, bytes, 0, Header.LENGTH);
            long length = Header.eventLength(bytes, 0);
            if (length < Header.LENGTH || length > EventInput.MAX_EVENT_LENGTH) {
                throw new CorruptDataException(
                        "its header states a length of " + length + " bytes");
            }
            int filled = (int) Math.min(length, bytes.length);
            readFully(event, bytes, Header.LENGTH, filled);
            if (Header.type(bytes, 0) == EventType.TRANSACTION_PAYLOAD && length > 2L * filled) {
                return spool(bytes, event, length);
            }
            while (filled < length) {
                byte[] larger = EventInput.allocate(Math.min(length, 8L * filled));
                System.arraycopy(bytes, 0, larger, 0, filled);
                bytes = larger;
                readFully(event, bytes, filled, bytes.length);
                filled = bytes.length;
            }
            return frame(bytes, 0, filled);
        } catch (CorruptDataException e) {
            throw corrupt(e);
        }
    }

    private Event spool(byte[] head, InputStream rest, long length) throws IOException {
        boolean checksummed = format.checksum() == Checksum.CRC32;
        int footer = checksummed ? Header.CHECKSUM_LENGTH : 0;
        SpooledEvent whole = new SpooledEvent();
        spooled = whole;
        whole.add(head, head.length);
        crc.reset();
        crc.update(head);
        byte[] block = new byte[head.length];
        for (long left = length - head.length - footer; left > 0; left -= block.length) {
            int count = (int) Math.min(left, block.length);
            readFully(rest, block, 0, count);
            crc.update(block, 0, count);
            whole.add(block, count);
        }
        if (checksummed) {
            readFully(rest, block, 0, footer);
            whole.add(block, footer);
            if (verifyChecksums && crc.getValue() != Header.u32(block, 0)) {
                throw badChecksum();
            }
        }
        Event event = place.locate(head, 0, checksummed, format);
        event.keptIn(whole);
        return accept(event);
    }

    private static void readFully(InputStream in, byte[] target, int from, int to)
            throws IOException {
        if (in.readNBytes(target, from, to - from) < to - from) {
            throw new EOFException("The stream ended inside an event.");
        }
    }

    private boolean readFormat(byte[] array, int offset, int length) {
        ByteCursor body = new ByteCursor(array, offset + Header.LENGTH, length - Header.LENGTH);
        format = FormatDescriptionEvent.read(body);
        if (format.checksum() == Checksum.CRC32) {
            // The server clears this flag when it closes the file, and leaves the checksum alone.
            verify(array, offset, length, Header.IN_USE);
        }
        return format.hasFooter();
    }

    private void requireOpeningRotate(EventType type) {
        if (type == EventType.START_V3) {
            throw new CorruptDataException(
                    "the log is from MySQL 4.1 or older, which is not supported");
        } else if (type != EventType.ROTATE || place.isInFile()) {
            throw new CorruptDataException("no format description comes before it");
        }
    }

    private void verify(byte[] array, int offset, int length, int ignoredFlags) {
        if (length < Header.LENGTH + Header.CHECKSUM_LENGTH) {
            throw new CorruptDataException("it is too short to have a checksum");
        } else if (verifyChecksums && !checksumMatches(array, offset, length, ignoredFlags)) {
            throw badChecksum();
        }
    }

    private boolean checksumMatches(byte[] array, int offset, int length, int ignoredFlags) {
        int end = offset + length - Header.CHECKSUM_LENGTH;
        int from = offset;
        crc.reset();
        if (ignoredFlags != 0) {
            crc.update(array, offset, Header.FLAGS_OFFSET);
            crc.update(array[offset + Header.FLAGS_OFFSET] & ~ignoredFlags);
            from += Header.FLAGS_OFFSET + 1;
        }
        crc.update(array, from, end - from);
        return end - offset >= Header.LENGTH && crc.getValue() == Header.u32(array, end);
    }

    private static CorruptDataException badChecksum() {
        return new CorruptDataException(
                Message.of(
                        "its CRC32 checksum does not match its bytes (",
                        Term.IGNORING_CHECKSUMS,
                        " would",
                        " read them as they are)"));
    }

    private Event accept(Event event) {
        EventType type = event.type();
        payload = type == EventType.TRANSACTION_PAYLOAD ? event : null;
        payloadOpened = false;
        if (spooled != null && !event.isSpooled()) {
            close();
        }
        if (type == EventType.START_ENCRYPTION && place.isInFile() && !isIgnorable(event)) {
            throw new BinlogException(
                    Damage.cannotRead("events", event.file(), event.nextPosition())
                            + "MariaDB encrypted them (encrypt_binlog=ON). Read the log from the"
                            + " server, which decrypts it.");
        }
        return requireKnown(event);
    }

    private Event requireKnown(Event event) {
        if (event.type() == EventType.UNKNOWN && !isIgnorable(event)) {
            throw new BinlogException(
                    Damage.cannotRead("event", event.file(), event.position())
                            + "its type "
                            + event.typeCode()
                            + " is unknown and not marked as"
                            + " ignorable, so it may hold changes. The log is damaged, or server "
                            + format.serverVersion()
                            + " needs a newer version of this connector.");
        }
        return event;
    }

    private static boolean isIgnorable(Event event) {
        return (event.flags() & Header.IGNORABLE) != 0;
    }

    /** Whether the last framed event is a compressed transaction with events still to read. */
    public boolean hasInner() {
        if (payload != null && !payloadOpened) {
            payloadOpened = true;
            if (payloadReader == null) {
                payloadReader = new PayloadReader();
            }
            if (!payloadReader.open(payload)) {
                payload = null;
            }
        }
        return payload != null;
    }

    /** The compressed transaction's next event, or null. The framed bytes must still be there. */
    public @Nullable Event nextInner() {
        if (!hasInner() || payload == null || payloadReader == null) {
            return null;
        }
        Event inner = payloadReader.next(payload);
        if (!payloadReader.hasNext()) {
            payload = null;
        }
        return requireKnown(inner);
    }

    /** Removes the temporary file, if there is one. */
    @Override
    public void close() {
        if (spooled != null) {
            spooled.close();
            spooled = null;
        }
    }
}

package io.github.flinkbinlog.client;

import io.github.flinkbinlog.bytes.BlockInput;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLEngine;

/**
 * Cuts a connection's bytes into the protocol's packets. A packet that fits in the read buffer is
 * used in place. A larger one is copied into an array of its own, or can be read as a stream.
 */
final class PacketChannel {
    /** A longer payload is cut into pieces of this length, and ends with a shorter one. */
    static final int MAX_PIECE = 0xffffff;

    /** Payloads up to this length are used in the read buffer, with no copy. */
    static final int IN_PLACE = 256 * 1024;

    private static final int HEADER = 4;
    private static final int POURING_BYTES = 8 * 1024;
    private static final long NAP_NANOS = 700_000;

    private final SocketLink socket;
    private final byte[] buffer = new byte[IN_PLACE + TlsLink.RECORD_ROOM];
    private final ByteBuffer window = ByteBuffer.wrap(buffer);
    private Link link;
    private int start;
    private int end;
    private int sequence;
    private long readSinceWait;

    private byte[] array = buffer;
    private int offset;
    private int length;
    private int pieceLeft;
    private boolean morePieces;

    PacketChannel(SocketLink socket) {
        this.socket = socket;
        this.link = socket;
    }

    /** Reads the next packet whole. */
    void next() throws IOException {
        begin();
        gather();
    }

    /** Reads the next packet if it fits the buffer, else only its first {@link #IN_PLACE} bytes. */
    void begin() throws IOException {
        readHeader();
        length = Math.min(pieceLeft, IN_PLACE);
        require(length);
        array = buffer;
        offset = start;
        start += length;
        pieceLeft -= length;
    }

    boolean isWhole() {
        return pieceLeft == 0 && !morePieces;
    }

    /**
     * Reads the rest of the packet after {@link #begin}. Memory is allocated only as the bytes
     * arrive.
     */
    private void gather() throws IOException {
        if (isWhole()) {
            return;
        }
        ByteBuilder whole = new ByteBuilder(2 * length).bytes(array, offset, length);
        for (int count; (count = awaitRest()) > 0; consume(count)) {
            whole.bytes(buffer, start, count);
        }
        array = whole.array();
        offset = 0;
        length = whole.length();
    }

    /** The payload from the given byte on, after {@link #begin}. Read it to its end. */
    InputStream stream(int from) {
        start = offset + from;
        pieceLeft += length - from;
        return new BlockInput() {
            @Override
            public int read(byte[] target, int at, int wanted) throws IOException {
                int available = awaitRest();
                int count = Math.min(wanted, available);
                System.arraycopy(buffer, start, target, at, count);
                consume(count);
                return available == 0 && wanted > 0 ? -1 : count;
            }
        };
    }

    /** Waits for more of the current packet, and returns how much is buffered: 0 at its end. */
    private int awaitRest() throws IOException {
        if (pieceLeft == 0 && morePieces) {
            readHeader();
        }
        require(Math.min(pieceLeft, 1));
        return Math.min(pieceLeft, Math.min(end, IN_PLACE) - start);
    }

    private void consume(int count) {
        start += count;
        pieceLeft -= count;
    }

    private void readHeader() throws IOException {
        require(HEADER);
        pieceLeft = bufferedLength();
        morePieces = pieceLeft == MAX_PIECE;
        sequence = buffer[start + 3] + 1;
        start += HEADER;
    }

    private int bufferedLength() {
        return buffer[start] & 0xff
                | (buffer[start + 1] & 0xff) << 8
                | (buffer[start + 2] & 0xff) << 16;
    }

    /** The first bytes that the server sent, which show whether it speaks this protocol at all. */
    ByteCursor peekHeader() throws IOException {
        require(HEADER);
        return new ByteCursor(buffer, start, HEADER);
    }

    /** Whether the next packet has started to arrive. The current one stays where it is. */
    boolean ready() throws IOException {
        return start < end || poll() > 0;
    }

    private void require(int count) throws IOException {
        // No packet may reach into the buffer's last part, so that ready() has room to read ahead.
        if (end - start < count || start + count > IN_PLACE) {
            fill(count);
        }
    }

    private void fill(int count) throws IOException {
        System.arraycopy(buffer, start, buffer, 0, end - start);
        end -= start;
        start = 0;
        while (end < count) {
            if (poll() == 0) {
                awaitInput();
            }
        }
    }

    /**
     * Waits for more bytes. If we block on the socket, the server has to wake us at each write,
     * which slows it when it sends a backlog. So while data arrives fast, this sleeps briefly and
     * lets it accumulate.
     */
    private void awaitInput() throws IOException {
        boolean pouring = readSinceWait >= POURING_BYTES;
        readSinceWait = 0;
        if (pouring) {
            LockSupport.parkNanos(NAP_NANOS);
        } else {
            socket.awaitInput();
        }
    }

    private int poll() throws IOException {
        int read = link.poll(window.position(end));
        end += read;
        readSinceWait += read;
        return read;
    }

    byte[] array() {
        return array;
    }

    int offset() {
        return offset;
    }

    int length() {
        return length;
    }

    /** The payload's first byte, which tells its kind, or -1 if it is empty. */
    int kind() {
        return length == 0 ? -1 : array[offset] & 0xff;
    }

    ByteCursor payload() {
        return new ByteCursor(array, offset, length);
    }

    /** Sends the first packet of an exchange. */
    void command(ByteBuilder payload) throws IOException {
        sequence = 0;
        reply(payload);
    }

    /** Sends the packet that follows the last one read or sent. */
    void reply(ByteBuilder payload) throws IOException {
        int sent = 0;
        int piece;
        do {
            piece = Math.min(payload.length() - sent, MAX_PIECE);
            ByteBuilder packet = new ByteBuilder(HEADER + piece).unsigned(piece, 3).u8(sequence++);
            link.write(ByteBuffer.wrap(packet.bytes(payload.array(), sent, piece).array()));
            sent += piece;
        } while (piece == MAX_PIECE);
    }

    void startTls(SSLEngine engine) throws IOException {
        if (start < end) {
            // These bytes would later be mistaken for ones that came over TLS.
            throw new CorruptDataException("unencrypted bytes follow the greeting");
        }
        link = TlsLink.handshake(socket, engine);
    }
}

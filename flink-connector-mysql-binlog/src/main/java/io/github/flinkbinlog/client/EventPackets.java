package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;

/**
 * The events of a dump as raw bytes. Each stays in the read buffer, and is valid until the next is
 * read.
 */
@Internal
public final class EventPackets {
    private final PacketChannel packets;

    EventPackets(PacketChannel packets) {
        this.packets = packets;
    }

    /**
     * Waits for the next event.
     *
     * @return false if it is too large for the buffer: then read its {@link #stream} to the end
     */
    public boolean next() throws IOException {
        packets.begin();
        if (packets.kind() != Replies.OK) {
            Replies.check(packets);
            if (!Replies.isEnd(packets)) {
                throw Replies.unexpected(packets);
            }
            throw new EOFException("the server ended the dump: it is stopping, or KILL was run");
        }
        return packets.isWhole();
    }

    /** The event's bytes, from its first. */
    public InputStream stream() {
        return packets.stream(1);
    }

    /** Whether the server has started to send the next event. */
    public boolean ready() throws IOException {
        return packets.ready();
    }

    public byte[] array() {
        return packets.array();
    }

    public int offset() {
        return packets.offset() + 1;
    }

    public int length() {
        return packets.length() - 1;
    }
}

package io.github.flinkbinlog.client;

import io.github.flinkbinlog.Internal;
import java.io.IOException;
import javax.annotation.Nullable;

/**
 * The rows of a query as raw packets. Each stays in the read buffer, and is valid until the next is
 * read.
 */
@Internal
public final class RowPackets {
    private final Connection connection;
    private final PacketChannel packets;
    private final @Nullable Integer statement;
    private boolean ended;

    /**
     * @param statement the prepared statement's id, or null for rows in the text protocol
     */
    RowPackets(Connection connection, PacketChannel packets, @Nullable Integer statement) {
        this.connection = connection;
        this.packets = packets;
        this.statement = statement;
    }

    /** Moves to the next row, or returns false after the last. */
    public boolean next() throws IOException {
        if (ended) {
            return false;
        }
        read();
        if (!Replies.isEnd(packets)) {
            if (statement != null && packets.kind() != Replies.OK) {
                throw Replies.unexpected(packets);
            }
            return true;
        }
        ended = true;
        release();
        connection.markIdle();
        return false;
    }

    void read() throws IOException {
        try {
            connection.read();
        } catch (ServerException e) {
            release();
            throw e;
        }
    }

    private void release() throws IOException {
        if (statement != null) {
            connection.release(statement);
        }
    }

    public byte[] array() {
        return packets.array();
    }

    /**
     * Where the packet's payload starts. A binary row starts at the zero byte before the null
     * bitmap.
     */
    public int offset() {
        return packets.offset();
    }

    public int length() {
        return packets.length();
    }
}

package io.github.flinkbinlog.client;

import java.io.IOException;
import java.nio.ByteBuffer;

/** A connection's byte stream, plain or encrypted. */
sealed interface Link permits SocketLink, TlsLink {
    /** Reads what has arrived, without waiting, and returns how many bytes that was. */
    int poll(ByteBuffer target) throws IOException;

    void write(ByteBuffer source) throws IOException;
}

package io.github.flinkbinlog.client;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/**
 * TLS over a socket. Unlike {@code SSLSocket}, it reads many records in one system call, decrypts
 * them straight into the caller's buffer, and can tell that nothing has arrived.
 */
final class TlsLink implements Link {
    /** The room that {@link #poll} needs in its target: more than any one record. */
    static final int RECORD_ROOM = 33 * 1024;

    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

    private final SocketLink socket;
    private final SSLEngine engine;
    private final ByteBuffer incoming = ByteBuffer.allocate(128 * 1024).flip();
    private final ByteBuffer outgoing = ByteBuffer.allocate(RECORD_ROOM);

    private TlsLink(SocketLink socket, SSLEngine engine) {
        this.socket = socket;
        this.engine = engine;
    }

    static TlsLink handshake(SocketLink socket, SSLEngine engine) throws IOException {
        TlsLink link = new TlsLink(socket, engine);
        ByteBuffer noData = ByteBuffer.allocate(RECORD_ROOM);
        engine.beginHandshake();
        link.answerPeer();
        while (engine.getHandshakeStatus() != HandshakeStatus.NOT_HANDSHAKING) {
            if (!link.decrypt(noData) && link.receive() == 0) {
                socket.awaitInput();
            }
        }
        return link;
    }

    @Override
    public int poll(ByteBuffer target) throws IOException {
        int start = target.position();
        while (target.remaining() >= RECORD_ROOM) {
            // Return the decrypted bytes first, before a read of the socket can throw at its end.
            if (!decrypt(target) && (target.position() > start || receive() == 0)) {
                break;
            }
        }
        return target.position() - start;
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        do {
            if (engine.wrap(source, outgoing.clear()).getStatus() != Status.OK) {
                throw new EOFException("the server closed the TLS session");
            }
            socket.write(outgoing.flip());
        } while (source.hasRemaining());
    }

    /** Decrypts one record, if a whole one is there. */
    private boolean decrypt(ByteBuffer target) throws IOException {
        if (!incoming.hasRemaining() || engine.isInboundDone()) {
            return false;
        }
        SSLEngineResult result = engine.unwrap(incoming, target);
        if (result.getStatus() == Status.BUFFER_OVERFLOW) {
            throw new SSLException("the server sent an oversize record");
        }
        if (result.getStatus() != Status.OK) {
            return false;
        }
        answerPeer();
        return true;
    }

    private int receive() throws IOException {
        if (engine.isInboundDone()) {
            throw new EOFException("the server closed the TLS session");
        }
        try {
            return socket.poll(incoming.compact());
        } finally {
            incoming.flip();
        }
    }

    /** Does this side's part of a handshake or key update. */
    private void answerPeer() throws IOException {
        while (true) {
            switch (engine.getHandshakeStatus()) {
                case NEED_TASK -> engine.getDelegatedTask().run();
                case NEED_WRAP -> write(NOTHING);
                default -> {
                    return;
                }
            }
        }
    }
}

package io.github.flinkbinlog.client;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.time.Duration;

/** A TCP socket on which every wait ends at a time-out, at an interrupt, or when it is closed. */
final class SocketLink implements Link {
    /** Not a SocketTimeoutException, because callers would take that for an interrupt. */
    static final class NoAnswerException extends IOException {
        private static final long serialVersionUID = 1L;

        NoAnswerException(Duration timeout) {
            super("no answer within " + timeout.toMillis() + " ms");
        }
    }

    private final SocketChannel channel;
    private final Selector selector;
    private Duration timeout;

    private SocketLink(Duration timeout) throws IOException {
        this.timeout = timeout;
        this.selector = Selector.open();
        try {
            this.channel = SocketChannel.open();
        } catch (IOException e) {
            selector.close();
            throw e;
        }
    }

    /** Connects to the first of the host's addresses that answers. */
    static SocketLink connect(HostAddress address, Duration timeout) throws IOException {
        InetAddress[] candidates = InetAddress.getAllByName(address.host());
        for (int i = 0; ; i++) {
            SocketLink link = new SocketLink(timeout);
            try {
                link.connect(new InetSocketAddress(candidates[i], address.port()));
                return link;
            } catch (IOException e) {
                link.close();
                if (i == candidates.length - 1 || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
            }
        }
    }

    private void connect(InetSocketAddress address) throws IOException {
        channel.configureBlocking(false);
        channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
        channel.setOption(StandardSocketOptions.SO_KEEPALIVE, true);
        try {
            channel.connect(address);
        } catch (UnsupportedAddressTypeException e) {
            throw new SocketException("this JVM has no IPv6");
        }
        while (!channel.finishConnect()) {
            await(SelectionKey.OP_CONNECT);
        }
    }

    /** Sets how long any one wait may last, and returns the earlier setting. */
    Duration timeout(Duration newTimeout) {
        Duration earlier = timeout;
        timeout = newTimeout;
        return earlier;
    }

    @Override
    public int poll(ByteBuffer target) throws IOException {
        failIfInterrupted();
        int read = channel.read(target);
        if (read < 0) {
            throw new EOFException("the server closed the connection");
        }
        return read;
    }

    @Override
    public void write(ByteBuffer source) throws IOException {
        for (channel.write(source); source.hasRemaining(); channel.write(source)) {
            await(SelectionKey.OP_WRITE);
        }
    }

    void awaitInput() throws IOException {
        await(SelectionKey.OP_READ);
    }

    private void await(int operation) throws IOException {
        long start = System.nanoTime();
        try {
            channel.register(selector, operation);
            long left = Math.max(1, timeout.toMillis());
            while (selector.select(key -> {}, left) == 0) {
                failIfInterrupted();
                left = timeout.toMillis() - (System.nanoTime() - start) / 1_000_000;
                if (left <= 0) {
                    throw new NoAnswerException(timeout);
                }
            }
        } catch (ClosedSelectorException | CancelledKeyException e) {
            throw new ClosedChannelException();
        }
    }

    private static void failIfInterrupted() throws ClosedByInterruptException {
        if (Thread.currentThread().isInterrupted()) {
            throw new ClosedByInterruptException();
        }
    }

    /**
     * Closes with a TCP reset, so that the server's very next write fails. After a normal close,
     * only its second write would.
     */
    void abort() {
        try {
            channel.setOption(StandardSocketOptions.SO_LINGER, 0);
        } catch (IOException alreadyClosed) {
            // Then there is nothing to reset.
        }
        close();
    }

    void close() {
        try (channel) {
            selector.close();
        } catch (IOException e) {
            // The file descriptors are released even if closing fails.
        }
    }
}

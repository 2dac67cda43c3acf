package io.github.flinkbinlog.testing;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.ScriptedServer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import javax.annotation.Nullable;

/**
 * A loopback proxy that knows MySQL's packets, to imitate a real proxy or a managed service in
 * front of a test server. It cannot see into TLS, so connect with {@code ssl.mode} disabled.
 */
public final class ProtocolProxy implements AutoCloseable {
    private static final int COM_QUERY = 3;

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final HostAddress target;
    private final AtomicInteger refusalsLeft = new AtomicInteger();
    private volatile int refusalCode;
    private volatile @Nullable String version;
    private volatile UnaryOperator<String> rewrite = sql -> sql;

    public ProtocolProxy(TestServer server) throws IOException {
        target = server.address();
        spawn(
                () -> {
                    while (!listener.isClosed()) {
                        Socket client = listener.accept();
                        spawn(() -> serve(client));
                    }
                });
    }

    public HostAddress address() {
        return new HostAddress("127.0.0.1", listener.getLocalPort());
    }

    /** Points a table at this proxy. */
    public SqlTable inFrontOf(SqlTable table) {
        return table.with("port", listener.getLocalPort()).with("ssl.mode", "disabled");
    }

    /** Answers the next connections with an error in place of the greeting. */
    public ProtocolProxy refuse(int connections, int code) {
        refusalCode = code;
        refusalsLeft.set(connections);
        return this;
    }

    public int refusalsLeft() {
        return Math.max(0, refusalsLeft.get());
    }

    /** Puts another version into the greeting. */
    public ProtocolProxy announce(String otherVersion) {
        version = otherVersion;
        return this;
    }

    public ProtocolProxy rewriteQueries(UnaryOperator<String> change) {
        rewrite = change;
        return this;
    }

    /** Open connections end when their client or the server closes them. */
    @Override
    public void close() throws IOException {
        listener.close();
    }

    private void serve(Socket client) throws IOException {
        try (client) {
            if (refusalsLeft.getAndDecrement() > 0) {
                send(client, 0, ScriptedServer.error(refusalCode, "Not now").toByteArray());
                return;
            }
            try (Socket server = new Socket(target.host(), target.port())) {
                client.setTcpNoDelay(true);
                server.setTcpNoDelay(true);
                send(client, 0, greeting(Packet.read(server).payload()));
                spawn(
                        () -> {
                            try (client) {
                                server.getInputStream().transferTo(client.getOutputStream());
                            }
                        });
                while (true) {
                    Packet packet = Packet.read(client);
                    send(
                            server,
                            packet.sequence(),
                            packet.isQuery() ? rewritten(packet.payload()) : packet.payload());
                }
            }
        }
    }

    private byte[] greeting(byte[] original) {
        ByteCursor in = new ByteCursor(original, 1, original.length - 1);
        String real = in.nulTerminated();
        return new ByteBuilder()
                .u8(original[0])
                .utf8(Objects.requireNonNullElse(version, real))
                .u8(0)
                .bytes(in.bytes(in.remaining()))
                .toByteArray();
    }

    private byte[] rewritten(byte[] query) {
        String sql = new String(query, 1, query.length - 1, StandardCharsets.UTF_8);
        return new ByteBuilder().u8(COM_QUERY).utf8(rewrite.apply(sql)).toByteArray();
    }

    private static void send(Socket to, int sequence, byte[] payload) throws IOException {
        to.getOutputStream()
                .write(ScriptedServer.frame(List.of(new ByteBuilder().bytes(payload)), sequence));
    }

    private record Packet(int sequence, byte[] payload) {
        static Packet read(Socket from) throws IOException {
            DataInputStream in = new DataInputStream(from.getInputStream());
            int header = Integer.reverseBytes(in.readInt());
            return new Packet(header >>> 24, in.readNBytes(header & 0xffffff));
        }

        boolean isQuery() {
            return sequence == 0 && payload.length > 0 && payload[0] == COM_QUERY;
        }
    }

    interface Task {
        void run() throws IOException;
    }

    static void spawn(Task task) {
        Thread thread =
                new Thread(
                        () -> {
                            try {
                                task.run();
                            } catch (IOException closed) {
                                // This is how every connection, and the listener, ends.
                            }
                        },
                        "protocol-proxy");
        thread.setDaemon(true);
        thread.start();
    }
}

package io.github.flinkbinlog.client;

import io.github.flinkbinlog.bytes.ByteBuilder;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** Plays a server's side of the protocol from a script, for what no real test server does. */
public final class ScriptedServer implements AutoCloseable {
    static final byte[] NONCE = "0123456789abcdefghij".getBytes(StandardCharsets.US_ASCII);

    private final ServerSocket listener =
            new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));

    public ScriptedServer() throws IOException {}

    /** What the server does with one connection. */
    public interface Script {
        void play(Peer peer) throws Exception;
    }

    public HostAddress address() {
        return new HostAddress("127.0.0.1", listener.getLocalPort());
    }

    public static Credentials credentials(String password, SslMode mode) {
        return new Credentials(
                "cdc", new Password(password), TlsSettings.of(mode), Duration.ofSeconds(30));
    }

    /** Plays the script to the next client. Join the result to see the script's assertions. */
    public CompletableFuture<Void> serve(Script script) {
        return CompletableFuture.runAsync(
                () -> {
                    try (Socket socket = listener.accept()) {
                        script.play(new Peer(socket));
                    } catch (Exception e) {
                        throw new IllegalStateException(e);
                    }
                },
                task -> new Thread(task, "scripted-server").start());
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    public static ByteBuilder greeting(String version, boolean tls) {
        int capabilities = 0x3f_ffff & ~(tls ? 0 : Greeting.SSL);
        ByteBuilder out =
                new ByteBuilder().u8(10).utf8(version).u8(0).i32(7).bytes(NONCE, 0, 8).u8(0);
        out.u16(capabilities).u8(45).u16(2).u16(capabilities >> 16).u8(21).bytes(new byte[10]);
        return out.bytes(NONCE, 8, 12).u8(0).utf8("caching_sha2_password").u8(0);
    }

    public static ByteBuilder ok() {
        return new ByteBuilder().bytes(new byte[] {0, 0, 0, 2, 0, 0, 0});
    }

    public static ByteBuilder end() {
        return new ByteBuilder().u8(0xfe).i32(0);
    }

    public static ByteBuilder error(int code, String message) {
        return new ByteBuilder().u8(0xff).u16(code).utf8("#HY000" + message);
    }

    public static ByteBuilder switchTo(String plugin, byte[] nonce) {
        return new ByteBuilder().u8(0xfe).utf8(plugin).u8(0).bytes(nonce);
    }

    public static ByteBuilder column() {
        ByteBuilder column = new ByteBuilder();
        List.of("def", "db", "t", "t", "c", "c").forEach(column::lenencString);
        return column.u8(12).bytes(new byte[12]);
    }

    /** The packets of a result with one row. */
    public static List<ByteBuilder> result(String... cells) {
        List<ByteBuilder> packets =
                new ArrayList<>(List.of(new ByteBuilder().lenenc(cells.length)));
        ByteBuilder row = new ByteBuilder();
        for (String cell : cells) {
            packets.add(column());
            row.lenencString(cell);
        }
        packets.addAll(List.of(end(), row, end()));
        return packets;
    }

    public static byte[] frame(List<ByteBuilder> packets, int firstSequence) {
        ByteBuilder out = new ByteBuilder();
        int sequence = firstSequence;
        for (ByteBuilder packet : packets) {
            out.unsigned(packet.length(), 3).u8(sequence++).bytes(packet.toByteArray());
        }
        return out.toByteArray();
    }

    /** The server's end of one connection. */
    public static final class Peer {
        private Socket socket;
        private int sequence;

        private Peer(Socket socket) {
            this.socket = socket;
        }

        public void send(ByteBuilder packet) throws IOException {
            send(List.of(packet));
        }

        public void send(List<ByteBuilder> packets) throws IOException {
            socket.getOutputStream().write(frame(packets, sequence));
            sequence += packets.size();
        }

        /** Sends all that it has to say at once, and returns what the client sent until it left. */
        public byte[] finishWith(byte[] bytes) {
            ByteBuilder heard = new ByteBuilder();
            try {
                socket.getOutputStream().write(bytes);
                socket.shutdownOutput();
                socket.getInputStream().transferTo(heard);
            } catch (IOException reset) {
                // That is how a client leaves after an error.
            }
            return heard.toByteArray();
        }

        public byte[] receive() throws IOException {
            var in = new DataInputStream(socket.getInputStream());
            int header = Integer.reverseBytes(in.readInt());
            sequence = (header >>> 24) + 1;
            return in.readNBytes(header & 0xffffff);
        }

        public String receiveQuery() throws IOException {
            byte[] packet = receive();
            return new String(packet, 1, packet.length - 1, StandardCharsets.UTF_8);
        }

        /** Ends a log-in with success, tells the version, and takes the session settings. */
        public void admit(String version) throws IOException {
            send(ok());
            receive();
            send(result(version));
            receive();
            send(ok());
        }

        void startTls(SSLContext context) throws IOException {
            receive();
            var tls = (SSLSocket) context.getSocketFactory().createSocket(socket, null, true);
            tls.startHandshake();
            socket = tls;
        }
    }
}

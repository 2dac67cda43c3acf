package io.github.flinkbinlog.testing;

import static io.github.flinkbinlog.testing.ProtocolProxy.spawn;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.github.flinkbinlog.client.HostAddress;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.function.Predicate;

/**
 * Imitates a proxy that picks one of two servers for each command. It repeats the client's log-in
 * on both, so the user must have no password, and the connection no TLS.
 */
public final class SplittingProxy implements AutoCloseable {
    private static final int HEADER = 4;

    private final ServerSocket listener;
    private final HostAddress primary;
    private final HostAddress replica;
    private final Predicate<String> toReplica;

    /**
     * @param toReplica is given the session's commands so far, one on each line, each as its code
     *     in decimal, a space and its text. It decides where the last one goes.
     */
    public SplittingProxy(HostAddress primary, HostAddress replica, Predicate<String> toReplica)
            throws IOException {
        this.primary = primary;
        this.replica = replica;
        this.toReplica = toReplica;
        listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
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

    private void serve(Socket client) throws IOException {
        try (client;
                Socket first = new Socket(primary.host(), primary.port());
                Socket second = new Socket(replica.host(), replica.port())) {
            client.setTcpNoDelay(true);
            client.getOutputStream().write(packet(first));
            packet(second);
            byte[] login = packet(client);
            first.getOutputStream().write(login);
            second.getOutputStream().write(login);
            packet(second);
            spawn(() -> first.getInputStream().transferTo(client.getOutputStream()));
            spawn(() -> second.getInputStream().transferTo(client.getOutputStream()));
            StringBuilder session = new StringBuilder();
            while (true) {
                byte[] command = packet(client);
                String text = new String(command, ISO_8859_1).substring(HEADER + 1);
                session.append('\n').append(command[HEADER]).append(' ');
                session.append(text.replaceAll("[^ -~]", " "));
                (toReplica.test(session.toString()) ? second : first)
                        .getOutputStream()
                        .write(command);
            }
        }
    }

    private static byte[] packet(Socket from) throws IOException {
        DataInputStream in = new DataInputStream(from.getInputStream());
        byte[] header = new byte[HEADER];
        in.readFully(header);
        int length = (header[0] & 0xff) | (header[1] & 0xff) << 8 | (header[2] & 0xff) << 16;
        byte[] packet = Arrays.copyOf(header, HEADER + length);
        in.readFully(packet, HEADER, length);
        return packet;
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }
}

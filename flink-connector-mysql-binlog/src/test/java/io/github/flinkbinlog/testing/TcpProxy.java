package io.github.flinkbinlog.testing;

import io.github.flinkbinlog.client.HostAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A loopback proxy in front of a server, which can cut, stall and redirect connections. */
public final class TcpProxy implements AutoCloseable {
    private final ServerSocket listener;
    private final Set<Link> links = new HashSet<>();
    private List<HostAddress> targets;
    private int turn;
    private boolean stalled;
    private boolean refusing;
    private long bytesUntilCut = Long.MAX_VALUE;

    private TcpProxy(HostAddress target) throws IOException {
        this.targets = List.of(target);
        this.listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    }

    public static TcpProxy to(HostAddress target) throws IOException {
        TcpProxy proxy = new TcpProxy(target);
        spawn(proxy::accept);
        return proxy;
    }

    public HostAddress address() {
        return new HostAddress("127.0.0.1", listener.getLocalPort());
    }

    /** Closes every open connection. New ones are served. */
    public synchronized void cut() {
        List.copyOf(links).forEach(this::drop);
    }

    /** Cuts once, when the server has sent exactly so many more bytes over all connections. */
    public synchronized void cutAfter(long bytes) {
        bytesUntilCut = bytes;
    }

    /** Whether the cut that {@link #cutAfter} asked for is still to come. */
    public synchronized boolean isCutDue() {
        return bytesUntilCut != Long.MAX_VALUE;
    }

    /** Holds back all bytes, on new connections too, with no sign to either side. */
    public synchronized void stall() {
        stalled = true;
    }

    public synchronized void resume() {
        stalled = false;
        notifyAll();
    }

    /** Sends new connections to another server. Open ones stay until they are cut. */
    public synchronized void redirect(HostAddress newTarget) {
        alternate(newTarget);
    }

    /** Sends each new connection to the next of these servers, as a load balancer does. */
    public synchronized void alternate(HostAddress... newTargets) {
        targets = List.of(newTargets);
        turn = 0;
        refusing = false;
    }

    /** Closes new connections at once, until the next {@link #redirect}. */
    public synchronized void refuse() {
        refusing = true;
    }

    public synchronized int openConnections() {
        return links.size();
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                serve(new Link(listener.accept(), new Socket()));
            } catch (IOException closed) {
                return;
            }
        }
    }

    private synchronized void serve(Link link) {
        if (refusing) {
            drop(link);
            return;
        }
        links.add(link);
        HostAddress target = targets.get(turn++ % targets.size());
        try {
            link.server.connect(new InetSocketAddress(target.host(), target.port()));
            spawn(() -> pump(link, link.client, link.server));
            spawn(() -> pump(link, link.server, link.client));
        } catch (IOException serverIsDown) {
            drop(link);
        }
    }

    private void pump(Link link, Socket from, Socket to) {
        byte[] buffer = new byte[1 << 16];
        try {
            to.setTcpNoDelay(true);
            for (int read; (read = from.getInputStream().read(buffer)) >= 0; ) {
                int allowed = admit(link, read, from.equals(link.server));
                to.getOutputStream().write(buffer, 0, allowed);
                if (allowed < read) {
                    cut();
                }
            }
            admit(link, 0, false);
        } catch (IOException | InterruptedException ended) {
            // One side is gone, and the other learns it from the drop.
        } finally {
            drop(link);
        }
    }

    /** Waits out a stall, and returns how many of the bytes may pass. */
    private synchronized int admit(Link link, int bytes, boolean fromServer)
            throws InterruptedException {
        while (stalled && links.contains(link)) {
            wait();
        }
        if (!fromServer || !isCutDue()) {
            return bytes;
        }
        int allowed = (int) Math.min(bytes, bytesUntilCut);
        bytesUntilCut = allowed < bytes ? Long.MAX_VALUE : bytesUntilCut - bytes;
        return allowed;
    }

    private synchronized void drop(Link link) {
        links.remove(link);
        notifyAll();
        for (Socket socket : List.of(link.client, link.server)) {
            try {
                socket.close();
            } catch (IOException alreadyBroken) {
                // Nothing is left to release.
            }
        }
    }

    private static void spawn(Runnable task) {
        Thread thread = new Thread(task, "tcp-proxy");
        thread.setDaemon(true);
        thread.start();
    }

    private record Link(Socket client, Socket server) {}
}

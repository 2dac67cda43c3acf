package io.github.flinkbinlog.e2e.chaos;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;

/**
 * A primary and its replica, each behind a proxy. The replica's proxy refuses connections, so that
 * every fault hits the server that is being read.
 */
final class ServerPair implements AutoCloseable {
    private record Node(TestServer server, TcpProxy proxy) {
        static Node start(Flavor flavor, int eventSize) throws IOException {
            TestServer server =
                    TestServer.start(flavor, "--binlog-row-event-max-size=" + eventSize);
            return new Node(server, TcpProxy.to(server.address()));
        }
    }

    private Node primary;
    private Node replica;

    ServerPair(Flavor flavor) throws IOException {
        // The two cut the same rows into different events.
        primary = Node.start(flavor, 8192);
        replica = Node.start(flavor, 1024);
        follow();
    }

    TestServer primary() {
        return primary.server;
    }

    TcpProxy proxy() {
        return primary.proxy;
    }

    String hostnames() {
        return primary.proxy.address() + "," + replica.proxy.address();
    }

    void awaitReplica() {
        replica.server.awaitGtids(primary.server.executedGtids());
    }

    /** Kills the primary once the replica has all that it logged, and swaps their roles. */
    void failOver() {
        Node killed = primary;
        awaitReplica();
        killed.server.kill();
        killed.proxy.refuse();
        primary = replica;
        replica = killed;
        primary.server.promote();
        primary.proxy.redirect(primary.server.address());
        replica.server.restart();
        follow();
    }

    private void follow() {
        replica.proxy.refuse();
        replica.server.replicateFrom(primary.server);
    }

    @Override
    public void close() throws IOException {
        for (Node node : new Node[] {primary, replica}) {
            node.server.close();
            node.proxy.close();
        }
    }
}

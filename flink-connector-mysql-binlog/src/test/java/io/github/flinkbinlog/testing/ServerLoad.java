package io.github.flinkbinlog.testing;

/** What a server itself counts from the moment at which this is made. */
public final class ServerLoad {
    private final TestServer server;
    private final long connectedBefore;
    private final long sentBefore;

    public ServerLoad(TestServer server) {
        this.server = server;
        awaitNoSessions();
        server.execute("FLUSH STATUS");
        connectedBefore = status("Threads_connected") - 1;
        sentBefore = status("Bytes_sent");
    }

    /** The most connections that were open at once, besides those that were open before. */
    public long peakConnections() {
        return status("Max_used_connections") - connectedBefore;
    }

    /** Waits until the connector has closed every connection, since only then are all counted. */
    public long bytesSent() {
        awaitNoSessions();
        return status("Bytes_sent") - sentBefore;
    }

    public void awaitNoSessions() {
        Await.until("the connector has no session", () -> server.userSessions().isEmpty());
    }

    private long status(String name) {
        return Long.parseLong(server.query("SHOW GLOBAL STATUS LIKE '" + name + "'").get(0).get(1));
    }
}

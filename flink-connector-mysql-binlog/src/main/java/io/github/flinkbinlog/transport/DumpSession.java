package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.EventPackets;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventFramer;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import javax.annotation.Nullable;

/**
 * The server session behind one dump, which is a request for the binlog's events.
 *
 * <p>Every dump is blocking: it asks the server to wait for more events at the end of the log. A
 * server ends a non-blocking dump with the same packet whether it reached the end, was killed or is
 * stopping. So for a bounded read, we detect the end ourselves.
 */
final class DumpSession {
    /**
     * The server notices that a reader has gone only when it next writes, and until then the dump
     * counts against {@code max_connections}.
     */
    private static final Duration BOUNDED_HEARTBEAT = Duration.ofMillis(5);

    private static final Duration LONGEST_HEARTBEAT = Duration.ofSeconds(30);
    private static final Duration KILL_TIMEOUT = Duration.ofSeconds(1);
    private static final int HEARTBEATS_MISSED = 3;
    private static final int SEND_BUFFER_BYTES = 64 << 10;
    private static final long LONG_BACKLOG_BYTES = 1 << 20;
    private static final int ACCESS_DENIED = 1045;

    private static final int MARIADB_SAME_SERVER_ID = 4052;

    private final Server server;
    private final ServerSettings settings;
    private final @Nullable FilePosition end;
    private final Duration heartbeat;
    private final ServerIdLease replicaId;
    private String request = "";
    private long threadId;
    private String clientAddress = "";

    private DumpSession(Server server, @Nullable FilePosition end) {
        this.server = server;
        this.settings = server.settings();
        this.end = end;
        Duration wanted = settings.heartbeatInterval();
        boolean usable = wanted.toMillis() > 0 && wanted.compareTo(LONGEST_HEARTBEAT) < 0;
        this.heartbeat = end != null ? BOUNDED_HEARTBEAT : usable ? wanted : LONGEST_HEARTBEAT;
        // Short reads take random ids, and leave the user's to the dumps that follow the log.
        ServerIdRange ids = end == null ? settings.serverId() : null;
        this.replicaId = ids == null ? ServerIdLease.random() : ServerIdLease.from(ids, server);
    }

    /**
     * @param from where the dump will start, or null if that is given by GTIDs
     */
    static DumpSession open(Server known, @Nullable FilePosition from, boolean follow)
            throws IOException {
        Server server = known.connectAgain();
        DumpSession session = null;
        try {
            // Asked for an unbounded dump too, because it fails clearly if there is no binlog.
            FilePosition end = server.endPosition();
            if (mayHaveLongBacklog(from, end) && !tryToEnlargeSendBuffer(server.connection())) {
                server.close();
                server = known.connectAgain();
            }
            session = new DumpSession(server, follow ? null : end);
            session.introduce();
            return session;
        } catch (IOException | RuntimeException e) {
            if (session != null) {
                session.close();
            }
            server.close();
            throw e;
        }
    }

    private static boolean mayHaveLongBacklog(@Nullable FilePosition from, FilePosition end) {
        return from == null
                || !from.file().equals(end.file())
                || end.position() - from.position() > LONG_BACKLOG_BYTES;
    }

    /**
     * A session has one buffer for both directions, which grows to the longest statement that it
     * has received ({@code net_realloc} in {@code sql-common/net_serv.cc}). After a long one, the
     * server sends a backlog in fewer writes, which saves it a third of its time on large events.
     * It strips the spaces before it logs the statement, and still sends at once at the log's end.
     *
     * @return false if that failed, and the connection may be lost. A proxy or a firewall can have
     *     limits that the server does not report, and the dump works without the larger buffer.
     */
    private static boolean tryToEnlargeSendBuffer(Connection connection) {
        try {
            if (connection.query("SELECT @@max_allowed_packet").get(0).longValue(0)
                    >= 2 * SEND_BUFFER_BYTES) {
                connection.execute("SELECT 1" + " ".repeat(SEND_BUFFER_BYTES));
            }
            return true;
        } catch (IOException | BinlogException e) {
            return false;
        }
    }

    private void introduce() throws IOException {
        Connection connection = server.connection();
        connection.timeout(
                Collections.max(
                        List.of(
                                heartbeat.multipliedBy(HEARTBEATS_MISSED),
                                settings.credentials().connectTimeout())));
        // With a UUID of its own, a dump on MySQL clashes with no other, whatever their server ids.
        connection.execute(
                String.format(
                        Locale.ROOT,
                        "SET @master_binlog_checksum = 'CRC32', @source_binlog_checksum = 'CRC32',"
                                + " @master_heartbeat_period = %1$d, @source_heartbeat_period = %1$d,"
                                + " @slave_uuid = '%2$s', @replica_uuid = '%2$s',"
                                + " @mariadb_slave_capability = 4",
                        heartbeat.toNanos(),
                        UUID.randomUUID()));
        if (end == null) {
            for (TextRow row : connection.query(sessionQuery("id = CONNECTION_ID()"))) {
                threadId = row.longValue(0);
                clientAddress = row.text(1);
            }
        }
    }

    private static String sessionQuery(String condition) {
        return "SELECT id, host FROM information_schema.processlist WHERE " + condition;
    }

    EventStream start(FilePosition from) throws IOException {
        request = "the binlog of " + server.address() + " from " + from;
        // The request has 32 bits for the position, so a later one is reached by reading up to it.
        boolean fits = from.position() >>> Integer.SIZE == 0;
        long first =
                fits
                        ? Math.max(from.position(), FilePosition.FIRST_EVENT)
                        : FilePosition.FIRST_EVENT;
        try {
            if (!fits && !isWithinItsFile(from)) {
                throw noEventAt(from);
            }
            EventPackets packets =
                    server.connection().dump(new FilePosition(from.file(), first), replicaId.id());
            return stream(packets, fits ? null : from);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private boolean isWithinItsFile(FilePosition place) throws IOException {
        return server.files().stream()
                .anyMatch(
                        file ->
                                file.name().equals(place.file())
                                        && file.size() >= place.position());
    }

    EventStream start(GtidSet after) throws IOException {
        request = "the binlog of " + server.address() + " after the GTID set '" + after + "'";
        try {
            if (!after.isEmpty() && after.isMariaDb() != server.isMariaDb()) {
                throw new BinlogException(
                        "Cannot read "
                                + request
                                + ": this server writes GTIDs as "
                                + (server.isMariaDb()
                                        ? "domain-server-sequence."
                                        : "uuid:number."));
            }
            return stream(server.connection().dump(after, replicaId.id()), null);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private EventStream stream(EventPackets packets, @Nullable FilePosition skipTo) {
        return new DumpStream(
                this, packets, new EventFramer(settings.verifyChecksums()), skipTo, end);
    }

    /** Refuses a dump that a proxy has sent to another server than the session's queries. */
    void checkSender(Event first) {
        RoutingCheck.requireOwnDump(server, first);
    }

    /** Returns what an error in the dump means, or throws if a new dump can go on. */
    BinlogException explain(ServerException refusal) throws IOException {
        if (refusal.code() == MARIADB_SAME_SERVER_ID) {
            replicaId.cede();
            throw lost(
                    new IOException(
                            "another reader has connected with the server-id "
                                    + replicaId.id()
                                    + ", so the next connection uses another one",
                            refusal));
        }
        return refusal.code() == Server.PRIVILEGE_NEEDED || refusal.code() == ACCESS_DENIED
                ? server.missingGrant("REPLICATION SLAVE", refusal)
                : DumpException.of(request, refusal, server);
    }

    IOException lost(IOException cause) {
        String reason = Objects.requireNonNullElse(cause.getMessage(), "it is closed");
        return new IOException(
                "Lost the dump connection to " + server.address() + ": " + reason, cause);
    }

    DumpException noEventAt(FilePosition position) {
        return new DumpException(
                DumpException.Reason.BAD_POSITION, request, "the log has no event at " + position);
    }

    /** Drops the connection. The server's thread ends at its next heartbeat. */
    void close() {
        server.close();
        replicaId.release();
    }

    /**
     * Kills the server's dump thread after {@link #close}, if its next heartbeat would end it only
     * much later.
     */
    void endThread() {
        if (heartbeat.compareTo(KILL_TIMEOUT) <= 0) {
            return;
        }
        // A cancelled task closes its source with the interrupt still set.
        boolean interrupted = Thread.interrupted();
        Credentials hurried = settings.withConnectTimeout(KILL_TIMEOUT).credentials();
        try (Connection connection = Connection.open(server.address(), hurried)) {
            connection.timeout(KILL_TIMEOUT);
            // After a restart or a failover, the id alone could be another session's.
            String ours =
                    "id = "
                            + threadId
                            + " AND command LIKE 'Binlog Dump%' AND host = "
                            + Sql.text(clientAddress);
            if (!connection.query(sessionQuery(ours)).isEmpty()) {
                connection.execute("KILL " + threadId);
            }
        } catch (IOException | BinlogException e) {
            // The next heartbeat ends the thread all the same.
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}

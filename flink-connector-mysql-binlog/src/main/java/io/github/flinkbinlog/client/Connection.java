package io.github.flinkbinlog.client;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.event.ServerVersion;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.io.Closeable;
import java.io.IOException;
import java.net.UnknownHostException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.annotation.Nullable;

/**
 * A session on a server. One thread uses it; any thread may close it. Text goes both ways as UTF-8,
 * statements commit by themselves, and {@code sql_mode} is empty.
 */
@Internal
public final class Connection implements Closeable {
    /** A statement may wait for a lock or sort a table before it sends a byte. */
    private static final Duration QUERY_TIMEOUT = Duration.ofMinutes(10);

    /** The longest time-out that a server on Windows accepts, in seconds. */
    private static final int NEVER = 2_147_483;

    private static final int COM_QUIT = 0x01;
    private static final int COM_QUERY = 0x03;
    private static final int COM_BINLOG_DUMP = 0x12;
    private static final int COM_STMT_PREPARE = 0x16;
    private static final int COM_STMT_EXECUTE = 0x17;
    private static final int COM_STMT_CLOSE = 0x19;
    private static final int COM_BINLOG_DUMP_GTID = 0x1e;
    private static final int MARIADB_SEND_ANNOTATE_ROWS = 2;
    private static final int NULL_CELL = 0xfb;

    /** Opens the session of a connection that has none at present. */
    public interface Dialer {
        Connection dial() throws IOException;
    }

    private record Session(SocketLink socket, PacketChannel packets) {}

    private final HostAddress address;
    private final ServerVersion version;
    private final AtomicBoolean idle = new AtomicBoolean(true);
    private volatile boolean closed;

    /** Null unless this connection opens its session on demand. */
    private final @Nullable Dialer dialer;

    private volatile @Nullable Session session;
    private Duration timeout = QUERY_TIMEOUT;
    private boolean used;

    private Connection(HostAddress address, SocketLink socket, Credentials credentials)
            throws IOException {
        this.address = address;
        this.dialer = null;
        PacketChannel packets = new PacketChannel(socket);
        session = new Session(socket, packets);
        new Login(packets, address, credentials).run();
        this.version = askVersion();
    }

    private Connection(Connection model, Dialer dialer) {
        address = model.address;
        version = model.version;
        this.dialer = dialer;
    }

    /**
     * A proxy puts a version of its own into the greeting, and ProxySQL also answers {@code SELECT
     * VERSION()} itself. The LIMIT overrides a global {@code sql_select_limit} of 0.
     */
    private ServerVersion askVersion() throws IOException {
        List<TextRow> rows = query("SELECT @@global.version LIMIT 1");
        String text = rows.isEmpty() ? "" : rows.get(0).text(0);
        return ServerVersion.parse(text)
                .orElseThrow(
                        () ->
                                new BinlogException(
                                        address
                                                + " gives '"
                                                + text
                                                + "' as its version, which is not one of MySQL or MariaDB."));
    }

    /** Connects and logs in. */
    public static Connection open(HostAddress address, Credentials credentials) throws IOException {
        SocketLink socket = null;
        Connection ready = null;
        try {
            socket = SocketLink.connect(address, credentials.connectTimeout());
            Connection connection = new Connection(address, socket, credentials);
            connection.execute(connection.sessionSettings());
            connection.timeout(QUERY_TIMEOUT);
            ready = connection;
            return ready;
        } catch (ClosedByInterruptException e) {
            throw e;
        } catch (UnknownHostException e) {
            throw new IOException("Cannot connect to " + address + ": the hostname is unknown", e);
        } catch (IOException e) {
            throw new IOException("Cannot connect to " + address + ": " + e.getMessage(), e);
        } finally {
            if (ready == null && socket != null) {
                socket.close();
            }
        }
    }

    /**
     * Overrides the global settings that would cut a result or a wait short, or drop a stalled
     * reader.
     */
    private String sessionSettings() {
        String settings =
                "SET NAMES utf8mb4, autocommit = 1, sql_mode = '', sql_big_selects = 1,"
                        + " sql_select_limit = 18446744073709551615, sql_quote_show_create = 1,"
                        + (" net_write_timeout = " + NEVER + ", wait_timeout = " + NEVER)
                        + (", lock_wait_timeout = " + NEVER);
        if (version.isMariaDb()) {
            return settings + (version.atLeast(10, 1, 1) ? ", max_statement_time = 0" : "");
        }
        return settings + (version.atLeast(5, 7, 8) ? ", max_execution_time = 0" : "");
    }

    /**
     * Another connection to the same server, which takes none of the server's connections until it
     * is used. Its users must keep no state in the session, as {@link #releaseIfUnused} may end
     * that.
     */
    public Connection onDemand(Dialer opener) {
        return new Connection(this, opener);
    }

    /**
     * Ends the session of an {@link #onDemand} connection that has run nothing since the last call.
     *
     * @param anyway whether to end it also if it has
     */
    public void releaseIfUnused(boolean anyway) {
        Session open = session;
        if (dialer != null && open != null && (anyway || !used) && idle.get()) {
            session = null;
            quit(open);
        }
        used = false;
    }

    private PacketChannel packets() {
        return session().packets();
    }

    private Session session() {
        return Objects.requireNonNull(session, "no command has been sent");
    }

    public ServerVersion version() {
        return version;
    }

    /** Sets how long the server may stay silent, and returns the earlier setting. */
    public Duration timeout(Duration newTimeout) {
        Session open = session;
        Duration earlier = open == null ? timeout : open.socket().timeout(newTimeout);
        timeout = newTimeout;
        return earlier;
    }

    /**
     * For a connection that other tables wait for: makes a statement give up after a few seconds
     * behind a metadata lock, with a {@link TemporaryFailure#isLockWaitTimeout lock wait time-out}.
     */
    public void limitLockWaits() throws IOException {
        execute("SET lock_wait_timeout = 3");
    }

    public void execute(String sql) throws IOException {
        query(sql);
    }

    /** Runs a statement whose whole result fits in memory. */
    public List<TextRow> query(String sql) throws IOException {
        send(new ByteBuilder().u8(COM_QUERY).utf8(sql));
        List<TextRow> rows = new ArrayList<>();
        read();
        if (packets().kind() != Replies.OK) {
            List<String> names = readColumns(packets().payload().lenenc());
            for (read(); !Replies.isEnd(packets()); read()) {
                rows.add(textRow(names));
            }
        }
        idle.set(true);
        return rows;
    }

    private TextRow textRow(List<String> names) {
        ByteCursor row = packets().payload();
        byte[][] cells = new byte[row.requireRemaining(names.size())][];
        for (int i = 0; i < cells.length; i++) {
            if (row.peek() == NULL_CELL) {
                row.skip(1);
            } else {
                cells[i] = row.lenencBytes();
            }
        }
        return new TextRow(names, cells);
    }

    /**
     * Runs a query as a prepared statement, whose rows come in the binary protocol. Read them all
     * before the next statement, or close the connection.
     */
    public RowPackets select(String sql) throws IOException {
        send(new ByteBuilder().u8(COM_STMT_PREPARE).utf8(sql));
        read();
        ByteCursor prepared = packets().payload();
        prepared.skip(1);
        int statement = prepared.i32();
        int columns = prepared.u16();
        if (columns == 0 || prepared.u16() != 0) {
            throw new BinlogException("This is not a query without parameters: " + sql);
        }
        readColumns(columns);
        write(new ByteBuilder().u8(COM_STMT_EXECUTE).i32(statement).u8(0).i32(1));
        RowPackets rows = new RowPackets(this, packets(), statement);
        rows.read();
        readColumns(packets().payload().lenenc());
        return rows;
    }

    /**
     * As {@link #select}, but with no prepared statement, so the rows come in the text protocol.
     */
    public RowPackets selectAsText(String sql) throws IOException {
        send(new ByteBuilder().u8(COM_QUERY).utf8(sql));
        read();
        readColumns(packets().payload().lenenc());
        return new RowPackets(this, packets(), null);
    }

    /** Frees a prepared statement whose result has ended. The server does not answer. */
    void release(int statement) throws IOException {
        write(new ByteBuilder().u8(COM_STMT_CLOSE).i32(statement));
    }

    void markIdle() {
        idle.set(true);
    }

    private List<String> readColumns(long count) throws IOException {
        List<String> names = new ArrayList<>();
        for (read(); !Replies.isEnd(packets()); read()) {
            ByteCursor column = packets().payload();
            for (int field = 0; field < 4; field++) {
                column.skip(column.lenenc()); // catalog, database, table alias and table
            }
            names.add(column.lenencString());
        }
        if (names.size() != count) {
            throw new CorruptDataException(
                    address + " announced " + count + " columns, but described " + names.size());
        }
        return names;
    }

    /**
     * Asks for the binlog from a position under 4 GiB. The connection cannot run queries
     * afterwards.
     */
    public EventPackets dump(FilePosition from, long serverId) throws IOException {
        ByteBuilder request = new ByteBuilder().u8(COM_BINLOG_DUMP).unsigned(from.position(), 4);
        request.u16(version.isMariaDb() ? MARIADB_SEND_ANNOTATE_ROWS : 0);
        send(request.unsigned(serverId, 4).utf8(from.file()));
        return new EventPackets(packets());
    }

    /**
     * Asks for the transactions that are not in the set. The connection cannot run queries
     * afterwards.
     */
    public EventPackets dump(GtidSet after, long serverId) throws IOException {
        if (version.isMariaDb()) {
            execute("SET @slave_connect_state = " + Sql.text(after.toString()));
            return dump(new FilePosition("", FilePosition.FIRST_EVENT), serverId);
        }
        byte[] set = after.encode();
        ByteBuilder request =
                new ByteBuilder().u8(COM_BINLOG_DUMP_GTID).u16(0).unsigned(serverId, 4);
        send(request.i32(0).i64(FilePosition.FIRST_EVENT).i32(set.length).bytes(set));
        return new EventPackets(packets());
    }

    private void send(ByteBuilder command) throws IOException {
        if (session == null && dialer != null) {
            if (closed) {
                throw new IOException("The connection to " + address + " is closed");
            }
            session = dialer.dial().session();
            timeout(timeout);
        }
        used = true;
        if (!idle.compareAndSet(true, false) && !closed) {
            throw new IllegalStateException("The last result from " + address + " is not read yet");
        }
        write(command);
    }

    private void write(ByteBuilder command) throws IOException {
        try {
            packets().command(command);
        } catch (IOException e) {
            throw lost(e);
        }
    }

    /** Reads a packet of a reply. After a {@link ServerException} the session is usable again. */
    void read() throws IOException {
        try {
            packets().next();
            Replies.check(packets());
        } catch (IOException e) {
            throw lost(e);
        } catch (ServerException e) {
            idle.set(true);
            throw e;
        }
    }

    /** Closes the connection after a failure that left it in an unknown state. */
    private IOException lost(IOException cause) {
        closed = true;
        session().socket().abort();
        if (cause instanceof ClosedByInterruptException) {
            return cause;
        }
        String lost = "Lost the connection to " + address + ": ";
        return cause instanceof ClosedChannelException
                ? new IOException(lost + "it is closed", cause)
                : TemporaryFailure.certain(lost + cause.getMessage(), cause);
    }

    /** Closes the connection without waiting for the server, even in the middle of a result. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        Session open = session;
        if (open != null && idle.compareAndSet(true, false)) {
            quit(open);
        } else if (open != null) {
            open.socket().abort();
        }
    }

    private static void quit(Session open) {
        SocketLink socket = open.socket();
        try {
            // Without this the server counts an aborted client, and may log it.
            socket.timeout(Duration.ZERO);
            open.packets().command(new ByteBuilder().u8(COM_QUIT));
        } catch (IOException alreadyLost) {
            // The connection is gone already, so COM_QUIT is not needed.
        } finally {
            socket.close();
        }
    }
}

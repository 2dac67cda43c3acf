package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.HostSelector;
import io.github.flinkbinlog.transport.Hosting;
import io.github.flinkbinlog.transport.LogFile;
import io.github.flinkbinlog.transport.NoBinlogException;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** The log of one connected server. */
@Internal
public class ServerBinlog extends Binlog {

    private final Server server;

    /**
     * The offset that this log was opened for, if that is from another server, so that only its
     * GTIDs are valid here.
     */
    private @Nullable LogOffset foreign;

    private final LogIdentity identityOnConnecting;

    /** If this log resumes an offset by position, it keeps that offset's identity. */
    private String identity;

    private ServerBinlog(Server server, LogIdentity identity) {
        this.server = server;
        this.identityOnConnecting = identity;
        this.identity = identity.toString();
    }

    /** The same log, with a connection that is opened only when it is used. */
    protected ServerBinlog(ServerBinlog model) {
        server = model.server.onDemandCopy();
        identityOnConnecting = model.identityOnConnecting;
        identity = model.identity;
    }

    /** Connects to the first candidate that answers, to read events of any binlog format. */
    public static ServerBinlog connectForEvents(ServerSettings settings) throws IOException {
        Server server = HostSelector.first(settings);
        return new ServerBinlog(server, new LogIdentity(server.identity(), null));
    }

    /** Connects to the first candidate that answers, for a fresh start. It does not retry. */
    public static ServerBinlog connect(ServerSettings settings) throws IOException {
        return HostSelector.first(settings, server -> true, ServerBinlog::of);
    }

    /** The log of a connected server, which must log every row change. */
    static ServerBinlog of(Server server) throws IOException {
        // The identity is read first, so that anything that a replica applies after the check is
        // noticed later.
        LogIdentity identity = LogIdentity.of(server);
        server.requireRowLog();
        return new ServerBinlog(server, identity);
    }

    /**
     * Connects to a candidate whose log continues an offset.
     *
     * @param emitted the transactions whose rows have been emitted, which it must all have
     * @param snapshots the offsets of snapshot rows that have been emitted
     */
    public static ServerBinlog connect(
            ServerSettings settings,
            LogOffset offset,
            GtidSet emitted,
            Collection<LogOffset> snapshots)
            throws IOException {
        return firstFor(settings, offset, log -> log.continuing(offset, emitted, snapshots));
    }

    /** Takes the log of a candidate, or throws as a {@link HostSelector.Trial} does. */
    public interface Admission<T> {
        T admit(ServerBinlog log) throws IOException;
    }

    /**
     * Tries the candidates for going on from an offset, starting with the server that it is from.
     */
    public static <T> T firstFor(ServerSettings settings, LogOffset offset, Admission<T> admission)
            throws IOException {
        return HostSelector.first(
                settings,
                PendingMoves.preferredFor(settings, offset),
                server -> {
                    try {
                        return admission.admit(of(server));
                    } catch (NoBinlogException e) {
                        // During an Aurora failover, the writer endpoint leads to a reader.
                        throw new IOException(e.getMessage(), e);
                    }
                });
    }

    /** Returns this log once it has been shown to continue an offset, and throws if it does not. */
    public ServerBinlog continuing(
            LogOffset offset, GtidSet emitted, Collection<LogOffset> snapshots) throws IOException {
        ResumeValidator continuity = new ResumeValidator(this);
        foreign = continuity.check(offset, emitted) ? null : offset;
        identity = foreign == null ? offset.server() : identity;
        for (LogOffset snapshot : snapshots) {
            continuity.checkSnapshot(snapshot);
        }
        return this;
    }

    /** Whether an offset is a place in this very log, and not in one that was since reset. */
    public boolean contains(LogOffset offset) throws IOException {
        return offset.server().equals(identity)
                && new ResumeValidator(this).holdsPosition(offset, server.files());
    }

    /** The same log for another thread, which connects only when it is used. */
    public ServerBinlog onDemandCopy() {
        return new ServerBinlog(this);
    }

    public Server server() {
        return server;
    }

    @Override
    public boolean hasSamePositions() {
        return foreign == null;
    }

    @Override
    public String identity() {
        return identity;
    }

    LogIdentity identityOnConnecting() {
        return identityOnConnecting;
    }

    @Override
    public String host() {
        return server.address().toString();
    }

    @Override
    public Connection connection() {
        return server.connection();
    }

    @Override
    public List<LogFile> listFiles() throws IOException {
        return server.files();
    }

    @Override
    public List<LogFile> backlog(String firstFile) throws IOException {
        try (Server aside = server.connectAgain()) {
            // SHOW BINARY LOGS opens every file, so it is asked only if there are several to read.
            FilePosition end = aside.endPosition();
            return end.file().equals(firstFile)
                    ? List.of(new LogFile(firstFile, end.position()))
                    : aside.files();
        }
    }

    @Override
    public FilePosition endPosition() throws IOException {
        return server.endPosition();
    }

    @Override
    public LogOffset end() throws IOException {
        FilePosition end = server.endPosition();
        return offsetAt(startOf(end.file()), end);
    }

    /** As {@link #end()}, but it reads only what follows an offset that this log contains. */
    public LogOffset endAfter(LogOffset known) throws IOException {
        FilePosition end = server.endPosition();
        if (known.position().equals(end)) {
            return known;
        }
        return offsetAt(
                known.position().file().equals(end.file()) ? known : startOf(end.file()), end);
    }

    /** A heartbeat's position has only 32 bits. */
    @Override
    protected boolean endsAt(FilePosition heartbeat) throws IOException {
        FilePosition end = promptly(server::endPosition);
        return end.file().equals(heartbeat.file())
                && (int) end.position() == (int) heartbeat.position();
    }

    private interface Question<T> {
        T ask() throws IOException;
    }

    /**
     * Runs a query with the short connect time-out, so that a silent server does not stall the
     * stream.
     */
    private <T> T promptly(Question<T> question) throws IOException {
        Duration usual =
                server.connection().timeout(server.settings().credentials().connectTimeout());
        try {
            return question.ask();
        } finally {
            server.connection().timeout(usual);
        }
    }

    @Override
    public long clockSkewMillis() throws IOException {
        String seconds =
                promptly(() -> server.connection().query("SELECT UNIX_TIMESTAMP(NOW(3))"))
                        .get(0)
                        .text(0);
        return new BigDecimal(seconds).movePointRight(3).longValue() - System.currentTimeMillis();
    }

    @Override
    public LogOffset startOf(String file) throws IOException {
        boolean byGtid = server.isMariaDb() || "ON".equals(server.variable("gtid_mode"));
        LogOffset start = super.startOf(file);
        // A gtid_purged that was set by hand, as when a server is seeded from a dump, is in no
        // file's header.
        GtidSet purged = server.isMariaDb() ? GtidSet.empty() : server.purgedGtids();
        return new LogOffset(identity(), start.position(), null, purged, byGtid, false, Map.of());
    }

    @Override
    public EventStream events(@Nullable FilePosition from, boolean follow) throws IOException {
        return server.dump(
                from != null ? from : new FilePosition(files().get(0), FilePosition.FIRST_EVENT),
                follow);
    }

    @Override
    public EventStream eventsAfter(GtidSet done, boolean follow) throws IOException {
        return server.dump(done, follow);
    }

    @Override
    public void checkStartAfter(GtidSet gtids) throws IOException {
        GtidSet lacking = gtids.subtract(server.executedGtids());
        if (!lacking.isEmpty()) {
            throw new BinlogException(
                    Message.of(
                            "The server has not executed ",
                            lacking,
                            ", which ",
                            Term.START_GTIDS,
                            " names. Check the set and ",
                            Term.HOSTS,
                            "."));
        }
    }

    @Override
    public List<TableDefinition> presentTables(TableFilter tables) throws IOException {
        return new ServerCatalog(server.connection()).load(tables).captured();
    }

    @Override
    public BinlogException withOwnRemedy(BinlogException error) {
        return Hosting.withOwnRemedy(error, server);
    }

    @Override
    public ServerBinlog live() {
        return this;
    }

    @Override
    public LogCursor resume(LogOffset from, boolean follow) throws IOException {
        // Only MariaDB itself can tell which of its transactions come before a GTID position.
        boolean byPosition = !from.equals(foreign) && !(from.ahead() && server.isMariaDb());
        LogOffset start = byPosition ? from : from.withGtids(from.gtids(), true);
        TopologyMonitor monitor = follow ? new TopologyMonitor(this) : null;
        EventStream events =
                byPosition
                        ? server.dump(from.position(), follow)
                        : server.dump(from.gtids(), follow);
        if (monitor == null) {
            return new LogCursor(events, identity, start, byPosition);
        }
        MonitoredEvents monitored = new MonitoredEvents(events, server, monitor, start);
        LogCursor cursor = new LogCursor(monitored, identity, start, byPosition);
        monitored.start(cursor::offset);
        return cursor;
    }

    @Override
    public void close() {
        server.close();
    }

    @Override
    public String toString() {
        return "the binlog of " + host();
    }
}

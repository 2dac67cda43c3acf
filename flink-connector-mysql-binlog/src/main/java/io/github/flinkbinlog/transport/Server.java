package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/** One query connection to one host, and what it can tell about that server's binlog. */
@Internal
public final class Server implements Closeable {
    private static final int NO_BINARY_LOGGING = 1381;
    static final int PRIVILEGE_NEEDED = 1227;
    private static final int UNKNOWN_VARIABLE = 1193;

    /** SHOW VARIABLES cuts its values at 1,024 characters. */
    private static final int POSSIBLY_CUT = 1000;

    /**
     * How often to reconnect in search of one server behind an address that balances between
     * several.
     */
    private static final int MOST_DIALS = 30;

    /**
     * If this many connections all reach the same server, the address is assumed to lead only
     * there.
     */
    private static final int DIALS_TO_ONE_SERVER = 10;

    private final ServerSettings settings;
    private final HostAddress address;
    private final Connection connection;
    private final String instance;
    private final String account;
    private final Map<String, String> readOnlyVariables = new HashMap<>();

    private Server(ServerSettings settings, HostAddress address, Connection connection)
            throws IOException {
        this.settings = settings;
        this.address = address;
        this.connection = connection;
        TextRow row = one("SELECT " + instanceExpression() + ", CURRENT_USER()");
        this.instance = row.text(0);
        this.account = row.text(1);
    }

    private Server(Server model) {
        settings = model.settings;
        address = model.address;
        connection = model.connection.onDemand(() -> model.connectAgain().connection);
        instance = model.instance;
        account = model.account;
    }

    public static Server connect(ServerSettings settings, HostAddress address) throws IOException {
        Connection connection = Connection.open(address, settings.credentials());
        try {
            return new Server(settings, address, connection);
        } catch (IOException | RuntimeException e) {
            connection.close();
            throw e;
        }
    }

    /**
     * Connects to a wanted server at an address that may lead to several in turn. If it is not
     * found, this returns another server that answers there.
     */
    public static Server connect(
            ServerSettings settings, HostAddress address, Predicate<Server> wanted)
            throws IOException {
        Server server = connect(settings, address);
        String first = server.instance;
        int limit = DIALS_TO_ONE_SERVER;
        for (int dials = 1; dials < limit && !wanted.test(server); dials++) {
            server.close();
            server = connect(settings, address);
            limit = server.instance.equals(first) ? limit : MOST_DIALS;
        }
        return server;
    }

    /** Opens another connection to this very server. */
    public Server connectAgain() throws IOException {
        Server again = connect(settings, address, this::isSameInstance);
        if (!isSameInstance(again)) {
            again.close();
            throw new IOException(
                    address
                            + " now leads to the server "
                            + again.instance
                            + " instead of "
                            + instance);
        }
        return again;
    }

    /** This very server, with a connection that is opened only when it is used. */
    public Server onDemandCopy() {
        return new Server(this);
    }

    public Connection connection() {
        return connection;
    }

    public HostAddress address() {
        return address;
    }

    public boolean isMariaDb() {
        return connection.version().isMariaDb();
    }

    /**
     * What names this server's log in offsets: {@code server_uuid}, or on MariaDB, whose cluster
     * nodes may share a server id, the {@link #instance()}.
     */
    public String identity() {
        if (hasUuid()) {
            return instance.substring(instance.lastIndexOf('/') + 1);
        }
        return isMariaDb() ? instance : serverId();
    }

    /**
     * What tells this running server from all others, also from its clones: {@code
     * server_id@hostname:port}, and on MySQL {@code /server_uuid} after that.
     */
    public String instance() {
        return instance;
    }

    public boolean isSameInstance(Server other) {
        return instance.equals(other.instance);
    }

    public String serverId() {
        return instance.split("@", 2)[0];
    }

    String instanceExpression() {
        return "CONCAT(@@global.server_id, '@', @@global.hostname, ':', @@global.port"
                + (hasUuid() ? ", '/', @@global.server_uuid)" : ")");
    }

    private boolean hasUuid() {
        return !isMariaDb() && connection.version().atLeast(5, 6, 0);
    }

    /** The account that is logged in, quoted as GRANT takes it. */
    public String account() {
        return Sql.account(account);
    }

    /** Refuses, with the remedy, unless the server logs every row change and lets us read them. */
    public void requireRowLog() throws IOException {
        InnoDbBinlog.refuseIfUsedBy(this);
        FilePosition end = endPosition();
        String format = variable("binlog_format");
        if (!"ROW".equals(format)) {
            throw new BinlogException(
                    "The server at "
                            + address
                            + " has binlog_format = "
                            + format
                            + ", so it logs statements in place of rows. "
                            + Hosting.of(connection).howToSet("binlog_format", "ROW"));
        }
        requireReplicatedChangesLogged();
        RoutingCheck.requireOneServer(this);
        probeDump(end);
    }

    /** Refuses, with the remedy, a server that {@link #hidesReplicatedChanges()}. */
    public void requireReplicatedChangesLogged() throws IOException {
        if (hidesReplicatedChanges()) {
            throw new UnloggedReplicationException(
                    "The server at "
                            + address
                            + " is a replica or a Galera node that does not log the changes it"
                            + " applies. Restart it with "
                            + replicaUpdatesOption()
                            + "=ON, or read from its source. If it has been promoted, run "
                            + spelling(8, 0, 22, "RESET REPLICA ALL", "RESET SLAVE ALL")
                            + " on it.");
        }
    }

    /**
     * Throws unless the server will send its log. Roles and wildcards make SHOW GRANTS unreliable,
     * so this requests a dump.
     *
     * @param end the log's end, from where the server has little to send before the dump is closed
     */
    public void probeDump(FilePosition end) throws IOException {
        FilePosition fileStart = new FilePosition(end.file(), FilePosition.FIRST_EVENT);
        try {
            probeDumpAt(end.position() >>> Integer.SIZE == 0 ? end : fileStart);
        } catch (DumpException e) {
            // A proxy may have asked another server, which only a dump that starts can show.
            probeDumpAt(fileStart);
        }
    }

    private void probeDumpAt(FilePosition from) throws IOException {
        try (EventStream probe = dump(from, false)) {
            probe.next();
            RoutingCheck.requireDumpThread(this);
        }
    }

    /** Whether this server applies changes of others and leaves them out of its own binlog. */
    public boolean hidesReplicatedChanges() throws IOException {
        return !logsReplicatedChanges() && (isReplica() || isGaleraNode());
    }

    /** Whether the changes of other servers would be logged here. Only a restart changes that. */
    public boolean logsReplicatedChanges() throws IOException {
        return !"OFF".equals(variable(replicaUpdatesOption()));
    }

    /** Whether this is a node of a Galera cluster, of MariaDB or of a MySQL build. */
    public boolean isGaleraNode() throws IOException {
        // Percona XtraDB Cluster 8 has no global wsrep_on.
        Map<String, String> wsrep = variables("wsrep_provider", "wsrep_on");
        String provider = wsrep.getOrDefault("wsrep_provider", "");
        return !provider.isEmpty()
                && !provider.equalsIgnoreCase("none")
                && !"OFF".equals(wsrep.get("wsrep_on"));
    }

    /** Whether this server is set up for Group Replication. It may have left its group. */
    public boolean isGroupMember() throws IOException {
        String group = isMariaDb() ? null : variable("group_replication_group_name");
        return group != null && !group.isEmpty();
    }

    /** This version's name for the option that makes a replica log what it applies. */
    public String replicaUpdatesOption() {
        return spelling(8, 0, 26, "log_replica_updates", "log_slave_updates");
    }

    /**
     * Whether this server is set up as a replica. On MariaDB, that shows only while replication is
     * running.
     */
    public boolean isReplica() throws IOException {
        if (isMariaDb()) {
            // On MariaDB, SHOW REPLICA STATUS would need an additional grant.
            return ask("SHOW GLOBAL STATUS LIKE 'Slaves_running'").stream()
                    .anyMatch(row -> row.longValue(1) > 0);
        }
        if (connection.version().atLeast(8, 0, 0)) {
            return !replicaStatus().isEmpty();
        }
        // RESET SLAVE without ALL leaves a row with both threads stopped and no source file.
        int sourceFile = 5;
        int receiverRunning = 10;
        int applierRunning = 11;
        return replicaStatus().stream()
                .anyMatch(
                        row ->
                                !row.text(sourceFile).isEmpty()
                                        || !row.text(receiverRunning).equals("No")
                                        || !row.text(applierRunning).equals("No"));
    }

    /** MySQL's row for each replication channel. */
    List<TextRow> replicaStatus() throws IOException {
        return ask(spelling(8, 0, 22, "SHOW REPLICA STATUS", "SHOW SLAVE STATUS"));
    }

    /**
     * Whether the options binlog-do-db and binlog-ignore-db let this database's rows into the log.
     */
    public boolean logsDatabase(String database) throws IOException {
        TextRow status = logStatus();
        return status.text(2).isEmpty()
                ? !lists(status.text(3), database)
                : lists(status.text(2), database);
    }

    /**
     * Describes the DDL that binlog-do-db or binlog-ignore-db keeps out of the log, or returns null
     * if neither is set. The server filters a statement by its session's default database, and not
     * by the table that it changes.
     */
    public @Nullable String unloggedDdlWarning() throws IOException {
        TextRow status = logStatus();
        String logged = status.text(2);
        String ignored = status.text(3);
        if (logged.isEmpty() && ignored.isEmpty()) {
            return null;
        }
        return (logged.isEmpty()
                        ? "The server has binlog-ignore-db=%s, so it logs no DDL from a session whose default database is in that list."
                                .formatted(ignored)
                        : "The server has binlog-do-db=%s, so it logs DDL only from a session whose default database is in that list."
                                .formatted(logged))
                + " A TRUNCATE or ALTER that is not logged can make the changelog differ from the"
                + " table with no error. Run USE with the table's own database before any DDL, or"
                + " remove the option.";
    }

    private static boolean lists(String databases, String database) {
        return ("," + databases + ",").contains("," + database + ",");
    }

    /** Where the next transaction will be logged. Those just before may not be visible yet. */
    public FilePosition endPosition() throws IOException {
        TextRow status = logStatus();
        InnoDbBinlog.refuseByFileName(this, status.text(0));
        return new FilePosition(status.text(0), status.longValue(1));
    }

    private TextRow logStatus() throws IOException {
        return ask(spelling(8, 2, 0, "SHOW BINARY LOG STATUS", "SHOW MASTER STATUS")).stream()
                .findFirst()
                .orElseThrow(this::binlogIsOff);
    }

    /** The binlog files, oldest first. */
    public List<LogFile> files() throws IOException {
        List<TextRow> rows = ask("SHOW BINARY LOGS");
        if (rows.isEmpty()) {
            throw binlogIsOff();
        }
        return rows.stream().map(row -> new LogFile(row.text(0), row.longValue(1))).toList();
    }

    public GtidSet executedGtids() throws IOException {
        return gtids(wholeVariable(isMariaDb() ? "gtid_binlog_pos" : "gtid_executed"));
    }

    /** The transactions that came before the oldest binlog file. */
    public GtidSet purgedGtids() throws IOException {
        if (isMariaDb()) {
            String oldest = Sql.text(files().get(0).name());
            return gtids(one("SELECT BINLOG_GTID_POS(" + oldest + ", 4)").string(0));
        }
        return gtids(wholeVariable("gtid_purged"));
    }

    private static GtidSet gtids(@Nullable String text) {
        return text == null ? GtidSet.empty() : GtidSet.parse(text);
    }

    /** A global variable as SHOW VARIABLES prints it, such as {@code ON}; null if there is none. */
    public @Nullable String variable(String name) throws IOException {
        List<TextRow> rows = ask("SHOW GLOBAL VARIABLES WHERE variable_name = " + Sql.text(name));
        String value = rows.isEmpty() ? null : rows.get(0).string(1);
        return value != null && value.length() >= POSSIBLY_CUT ? wholeVariable(name) : value;
    }

    /** As {@link #variable}, for one that only a restart changes. Each connection asks once. */
    public @Nullable String readOnlyVariable(String name) throws IOException {
        if (!readOnlyVariables.containsKey(name)) {
            readOnlyVariables.put(name, variable(name));
        }
        return readOnlyVariables.get(name);
    }

    /**
     * Reads several global variables in one query, leaving out any that do not exist. Long values
     * are truncated.
     */
    Map<String, String> variables(String... names) throws IOException {
        String list = Arrays.stream(names).map(Sql::text).collect(Collectors.joining(", "));
        Map<String, String> values = new HashMap<>();
        for (TextRow row : ask("SHOW GLOBAL VARIABLES WHERE variable_name IN (" + list + ")")) {
            values.put(row.text(0), Objects.toString(row.string(1), ""));
        }
        return values;
    }

    private @Nullable String wholeVariable(String name) throws IOException {
        try {
            return one("SELECT @@global." + Sql.identifier(name)).string(0);
        } catch (ServerException e) {
            if (e.code() == UNKNOWN_VARIABLE) {
                return null;
            }
            throw e;
        }
    }

    /**
     * Reads from a position, on a connection of its own. Unless it follows, the stream ends exactly
     * at the present {@link #endPosition()}; anything short of that is an error.
     */
    public EventStream dump(FilePosition from, boolean follow) throws IOException {
        return DumpSession.open(this, from, follow).start(from);
    }

    /** As {@link #dump(FilePosition, boolean)}, for the transactions that are not in the set. */
    public EventStream dump(GtidSet after, boolean follow) throws IOException {
        return DumpSession.open(this, null, follow).start(after);
    }

    public ServerSettings settings() {
        return settings;
    }

    BinlogException missingGrant(String privilege, ServerException refusal) {
        return new BinlogException(
                "The user lacks the "
                        + privilege
                        + " privilege on "
                        + address
                        + ". Run: GRANT "
                        + privilege
                        + " ON *.* TO "
                        + account(),
                refusal);
    }

    private BinlogException binlogIsOff() {
        return new NoBinlogException(
                "The server at "
                        + address
                        + " writes no binlog (log_bin is OFF). "
                        + Hosting.of(connection).howToTurnOnBinlog());
    }

    private String spelling(int major, int minor, int patch, String since, String before) {
        return !isMariaDb() && connection.version().atLeast(major, minor, patch) ? since : before;
    }

    private TextRow one(String sql) throws IOException {
        return ask(sql).stream()
                .findFirst()
                .orElseThrow(() -> new BinlogException(address + " gave no row for " + sql));
    }

    /** Runs a query that a live server answers at once. */
    List<TextRow> ask(String sql) throws IOException {
        Duration usual = connection.timeout(settings.credentials().connectTimeout());
        try {
            return connection.query(sql);
        } catch (ServerException e) {
            throw switch (e.code()) {
                case PRIVILEGE_NEEDED -> missingGrant("REPLICATION CLIENT", e);
                case NO_BINARY_LOGGING -> binlogIsOff();
                default -> e;
            };
        } finally {
            connection.timeout(usual);
        }
    }

    /** Closes the query connection. Dumps stay open. */
    @Override
    public void close() {
        connection.close();
    }
}

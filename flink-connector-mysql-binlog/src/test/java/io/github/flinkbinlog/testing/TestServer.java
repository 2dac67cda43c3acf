package io.github.flinkbinlog.testing;

import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import javax.annotation.Nullable;

/**
 * A real server on loopback, with a row-format binlog, GTIDs, and a user who has only the three
 * grants. Its methods act as root through Connector/J, the independent witness.
 */
public final class TestServer implements AutoCloseable {
    public static final String USER = "cdc";
    public static final String PASSWORD = "secret";

    private static final Map<Flavor, TestServer> SHARED = new EnumMap<>(Flavor.class);
    private static final Set<TestServer> OPEN = ConcurrentHashMap.newKeySet();
    private static final AtomicInteger SERVER_IDS = new AtomicInteger();
    private static final AtomicInteger DATABASES = new AtomicInteger();

    static {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> OPEN.forEach(TestServer::delete)));
    }

    private final Flavor flavor;
    private final HostAddress address;
    private final ServerProcess process;
    private boolean shared;

    private TestServer(Flavor flavor, @Nullable Path home, List<String> flags) throws IOException {
        this.flavor = flavor;
        this.address = new HostAddress("127.0.0.1", Shell.freePort());
        Optional<String> image = flavor.image();
        this.process =
                image.isPresent() && home == null
                        ? new ContainerProcess(image.get(), address, flags)
                        : new NativeProcess(flavor, home, address, flags);
    }

    /**
     * The server of this flavor that all tests in the JVM use; closing it does nothing. Work in a
     * {@link #newDatabase()}, and put back any global variable that you set.
     */
    public static synchronized TestServer shared(Flavor flavor) {
        TestServer server = SHARED.computeIfAbsent(flavor, TestServer::start);
        server.shared = true;
        return server;
    }

    /** A server of one's own, with an empty binlog. The flags override the defaults. */
    public static TestServer start(Flavor flavor, String... flags) {
        TestServer server = startWithoutUser(flavor, null, List.of(flags));
        server.createUser();
        return server;
    }

    /**
     * @param home where the server is installed, or null for the flavor's usual one
     */
    static TestServer startWithoutUser(Flavor flavor, @Nullable Path home, List<String> flags) {
        List<String> all = defaultFlags(flavor);
        all.addAll(flags);
        try {
            TestServer server = new TestServer(flavor, home, all);
            OPEN.add(server);
            server.restart();
            return server;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void createUser() {
        execute(
                "SET sql_log_bin = 0",
                "CREATE USER " + USER + " IDENTIFIED BY '" + PASSWORD + "'",
                "GRANT SELECT, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + USER);
    }

    private static List<String> defaultFlags(Flavor flavor) {
        List<String> flags = new ArrayList<>();
        flags.add("--server-id=" + SERVER_IDS.incrementAndGet());
        flags.addAll(List.of("--log-bin=binlog", "--binlog-format=ROW", "--sync-binlog=0"));
        flags.addAll(List.of("--log-slave-updates", "--relay-log=relay"));
        flags.addAll(List.of("--max-allowed-packet=1G", "--character-set-server=utf8mb4"));
        // At 2, a killed server loses no commit.
        flags.addAll(List.of("--innodb-flush-log-at-trx-commit=2", "--innodb-doublewrite=0"));
        flags.addAll(List.of("--performance-schema=OFF", "--innodb-buffer-pool-load-at-startup=0"));
        if (flavor.isMariaDb()) {
            // With TLS on and no certificate given, each start takes seconds to make an RSA key.
            flags.addAll(List.of("--skip-ssl", "--debug-no-sync"));
        } else {
            flags.addAll(List.of("--gtid-mode=ON", "--enforce-gtid-consistency=ON"));
            flags.addAll(List.of("--loose-mysqlx=OFF", "--loose-innodb-log-writer-threads=OFF"));
        }
        return flags;
    }

    public Flavor flavor() {
        return flavor;
    }

    /** Whether this is MySQL of at least a version, as {@code -Dmysql.home} may name one. */
    public boolean isMySql(int major, int minor) {
        String[] version = queryValue("SELECT VERSION()").split("\\.");
        return !flavor.isMariaDb()
                && 100 * Integer.parseInt(version[0]) + Integer.parseInt(version[1])
                        >= 100 * major + minor;
    }

    public HostAddress address() {
        return address;
    }

    public String host() {
        return address.host();
    }

    public int port() {
        return address.port();
    }

    /** The credentials of {@link #USER}, with the default TLS mode. */
    public Credentials credentials() {
        return new Credentials(
                USER,
                new Password(PASSWORD),
                TlsSettings.of(SslMode.PREFERRED),
                Duration.ofSeconds(30));
    }

    public ServerSettings serverSettings() {
        return serverSettings(address);
    }

    /** Settings that reach this server through a proxy, or that list failover candidates. */
    public ServerSettings serverSettings(HostAddress... hosts) {
        return new ServerSettings(
                List.of(hosts), credentials(), null, Duration.ofSeconds(1), null, true);
    }

    /** Creates a database and returns its name, which is no prefix of another's. */
    public String newDatabase() {
        String name = "db" + (10_000 + DATABASES.incrementAndGet());
        execute("CREATE DATABASE " + name);
        return name;
    }

    /** A root connection; the database may be empty. */
    public Connection connect(String database) throws SQLException {
        return DriverManager.getConnection(
                "jdbc:mysql://"
                        + address
                        + "/"
                        + database
                        + "?sslMode=DISABLED&allowPublicKeyRetrieval=true&connectTimeout=10000"
                        + "&characterEncoding=UTF-8&characterSetResults=UTF-8&tinyInt1isBit=false"
                        + "&yearIsDateType=false&zeroDateTimeBehavior=CONVERT_TO_NULL"
                        + "&maxAllowedPacket=1073741824",
                "root",
                "");
    }

    /** Runs the statements in order, in one new session. */
    public void execute(String... statements) {
        executeIn("", statements);
    }

    /** Runs the statements in order, in one new session that uses the database. */
    public void executeIn(String database, String... statements) {
        String current = "connecting";
        try (Connection root = connect(database);
                Statement statement = root.createStatement()) {
            statement.setEscapeProcessing(false);
            for (String sql : statements) {
                current = sql;
                statement.execute(sql);
            }
        } catch (SQLException e) {
            throw new IllegalStateException(
                    String.format("%s failed at %.500s", flavor, current), e);
        }
    }

    /** The query's rows as text, with null for NULL. */
    public List<List<String>> query(String sql) {
        try (Connection root = connect("");
                Statement statement = root.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            List<List<String>> rows = new ArrayList<>();
            while (result.next()) {
                List<String> row = new ArrayList<>();
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    row.add(result.getString(i));
                }
                rows.add(row);
            }
            return rows;
        } catch (SQLException e) {
            throw new IllegalStateException(flavor + " failed at " + sql, e);
        }
    }

    /** The first cell of the query's first row. */
    public String queryValue(String sql) {
        return query(sql).get(0).get(0);
    }

    public FilePosition endPosition() {
        List<List<String>> files = query("SHOW BINARY LOGS");
        List<String> last = files.get(files.size() - 1);
        return new FilePosition(last.get(0), Long.parseLong(last.get(1)));
    }

    /** The GTIDs of all that is committed, as the server prints them. */
    public String executedGtids() {
        return queryValue(
                flavor.isMariaDb() ? "SELECT @@gtid_binlog_pos" : "SELECT @@global.gtid_executed");
    }

    /** The binlog files, oldest first. */
    public List<Path> binlogFiles() {
        return query("SHOW BINARY LOGS").stream().map(file -> dataFile(file.get(0))).toList();
    }

    /** A file in the server's data folder, such as a binlog, its index or {@code ca.pem}. */
    public Path dataFile(String name) {
        try {
            return process.dataFile(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The ids of the sessions that are sending the binlog, to replicas too. */
    public List<Long> dumpThreads() {
        return sessions("command LIKE 'Binlog Dump%'");
    }

    /** The ids of all the sessions of {@link #USER}. */
    public List<Long> userSessions() {
        return sessions("user = '" + USER + "'");
    }

    private List<Long> sessions(String condition) {
        return query("SELECT id FROM information_schema.processlist WHERE " + condition).stream()
                .map(row -> Long.valueOf(row.get(0)))
                .toList();
    }

    /** Makes this server follow another by GTID, from what it already has. */
    public void replicateFrom(TestServer source) {
        new Replication(this).follow(source.process.addressForReplicas());
    }

    /** Runs statements about replication, given in the words of MySQL 8.4, in this server's own. */
    public void steer(String... statements) {
        new Replication(this).run(statements);
    }

    /** Deletes the binlog, and forgets its GTIDs. */
    public void resetBinlog() {
        execute(isMySql(8, 4) ? "RESET BINARY LOGS AND GTIDS" : "RESET MASTER");
    }

    /** Stops applying the source's changes, so that this replica falls behind. */
    public void pauseReplication() {
        new Replication(this).pause();
    }

    public void resumeReplication() {
        new Replication(this).resume();
    }

    /** Waits until this replica has applied the given {@link #executedGtids()} of its source. */
    public void awaitGtids(String gtids) {
        new Replication(this).await(gtids);
    }

    /** Makes this replica a primary. What it has received and not yet applied is dropped. */
    public void promote() {
        new Replication(this).promote();
    }

    /** Shuts the server down in good order, keeping its data. */
    public void stop() {
        process.stop();
    }

    /** Ends the server as a crash would, keeping its data. */
    public void kill() {
        process.kill();
    }

    /** Stops the server if it runs, and starts it on the same port and data. */
    public void restart() {
        process.stop();
        try {
            process.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Await.until(flavor + " takes connections", this::takesConnections);
    }

    private boolean takesConnections() throws IOException {
        if (!process.isAlive()) {
            throw new IOException("The server did not start:\n" + process.log());
        }
        try {
            connect("").close();
            return true;
        } catch (SQLException notYet) {
            return false;
        }
    }

    /** Kills the server and deletes its data, unless it is a shared one. */
    @Override
    public void close() {
        if (!shared) {
            delete();
        }
    }

    private void delete() {
        try {
            process.delete();
            OPEN.remove(this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return flavor + " at " + address;
    }
}

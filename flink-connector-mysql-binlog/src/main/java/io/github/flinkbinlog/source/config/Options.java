package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.snapshot.SnapshotSettings;
import io.github.flinkbinlog.source.config.OutputSettings.BinaryText;
import io.github.flinkbinlog.transport.ServerIdRange;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Every option of the connector, for SQL and the builder alike. */
final class Options {
    enum StartupMode {
        INITIAL,
        SNAPSHOT,
        EARLIEST_OFFSET,
        LATEST_OFFSET,
        SPECIFIC_OFFSET,
        TIMESTAMP
    }

    enum BoundedMode {
        UNBOUNDED,
        LATEST_OFFSET,
        SPECIFIC_OFFSET,
        TIMESTAMP
    }

    enum ChangelogMode {
        ALL,
        UPSERT
    }

    enum UnloggedChanges {
        FAIL,
        WARN,
        REPAIR
    }

    /** The options that say where reading starts, or where it ends. */
    record Place(
            Option<String> file, Option<Long> position, Option<GtidSet> gtids, Option<Long> time) {
        static Place under(String prefix, String verb) {
            return new Place(
                    Option.text(prefix + ".specific-offset.file")
                            .describedAs("The binlog file to " + verb + " in."),
                    Option.number(prefix + ".specific-offset.pos", 0, Long.MAX_VALUE)
                            .describedAs("The position in that file to " + verb + " at."),
                    // The mysql client prints a line break in a set as a backslash and an n.
                    Option.of(
                                    prefix + ".specific-offset.gtid-set",
                                    text -> GtidSet.parse(text.replace("\\n", "")))
                            .describedAs("The set of transactions to " + verb + " after."),
                    Option.number(prefix + ".timestamp-millis", 0, Long.MAX_VALUE)
                            .describedAs(
                                    "The commit time to " + verb + " at, in epoch milliseconds."));
        }
    }

    static final Option<String> HOSTNAME =
            Option.text("hostname")
                    .describedAs(
                            "The server, as host or host:port. Commas separate failover candidates.");

    static final Option<Long> PORT =
            Option.number("port", 1, 65_535)
                    .withDefault("3306")
                    .describedAs("The port of the hosts that name none.");

    static final Option<String> USERNAME =
            Option.text("username")
                    .describedAs("A user with SELECT, REPLICATION SLAVE and REPLICATION CLIENT.");

    static final Option<Password> PASSWORD =
            Option.password("password")
                    .describedAs("The user's password, taken exactly as written.");

    static final Option<String> PASSWORD_FILE =
            Option.text("password-file")
                    .describedAs("A file with the password, on the machine that submits the job.");

    static final Option<String> ROTATING_PASSWORD_FILE =
            Option.text("rotating-password-file")
                    .describedAs("A file with the password, which is read again at each log-in.");

    static final Option<String> PATH =
            Option.text("path")
                    .describedAs(
                            "A binlog file, folder, glob or index file to read in place of a server.");

    static final Option<String> SCHEMA_PATH =
            Option.text("schema.path")
                    .describedAs("A schema dump with the definitions that the files in path lack.");
    static final Option<String> SCHEMA_HOSTNAME =
            Option.text("schema.hostname")
                    .describedAs("A server with the definitions that the files in path lack.");
    static final Option<String> ARCHIVE_PATH =
            Option.text("archive.path")
                    .describedAs(
                            "Copies of the server's binlog files, for those that it has purged.");

    static final Option<ServerIdRange> SERVER_ID =
            Option.of("server-id", Options::serverIds)
                    .describedAs("The replica id, or a range N-M of ids, to connect with.");

    static final Option<Duration> HEARTBEAT_INTERVAL =
            Option.duration("heartbeat.interval", Duration.ZERO)
                    .withDefault("5 s")
                    .describedAs("How often an idle server sends a heartbeat.");

    static final Option<Duration> CONNECT_TIMEOUT =
            Option.duration("connect.timeout", Duration.ofMillis(1))
                    .withDefault("30 s")
                    .describedAs("How long connecting may take.");

    static final Option<Long> MAX_RETRIES =
            Option.number("connect.max-retries", 0, Integer.MAX_VALUE)
                    .describedAs(
                            "How often to retry a lost connection. If not set, for five minutes.");

    static final Option<Boolean> VERIFY_CHECKSUMS =
            Option.flag("verify-checksums")
                    .withDefault("true")
                    .describedAs("Whether to check each event's CRC32.");

    static final Option<SslMode> SSL_MODE =
            Option.choice("ssl.mode", SslMode.class)
                    .withDefault("preferred")
                    .describedAs(
                            "One of disabled, preferred, required, verify-ca and verify-identity.");

    static final Option<String> SSL_CA =
            Option.text("ssl.ca")
                    .describedAs(
                            "Trusted certificates, as PEM or a key store. If not set, the JVM's.");

    static final Option<Password> SSL_CA_PASSWORD =
            Option.password("ssl.ca-password")
                    .describedAs("The password of the key store in 'ssl.ca'.");

    static final Option<String> SSL_CERTIFICATE =
            Option.text("ssl.certificate")
                    .describedAs("The client's certificate, as PEM or a key store.");

    static final Option<String> SSL_KEY =
            Option.text("ssl.key")
                    .describedAs("The client's PEM key, unless 'ssl.certificate' contains it.");

    static final Option<Password> SSL_KEY_PASSWORD =
            Option.password("ssl.key-password")
                    .describedAs("The password of the client's key store or encrypted key.");

    static final Option<StartupMode> STARTUP_MODE =
            Option.choice("scan.startup.mode", StartupMode.class)
                    .withDefault("initial")
                    .describedAs(
                            "Where a job without state starts: initial, snapshot, earliest-offset, latest-offset, specific-offset or timestamp.");

    static final Place START = Place.under("scan.startup", "start");
    static final Option<Long> SKIP_EVENTS =
            Option.number("scan.startup.specific-offset.skip-events", 0, Long.MAX_VALUE)
                    .withDefault("0")
                    .describedAs("How many events of the first transaction to skip.");

    static final Option<Long> SKIP_ROWS =
            Option.number("scan.startup.specific-offset.skip-rows", 0, Long.MAX_VALUE)
                    .withDefault("0")
                    .describedAs("How many rows to skip in the event after the skipped events.");

    static final Option<BoundedMode> BOUNDED_MODE =
            Option.choice("scan.bounded.mode", BoundedMode.class)
                    .withDefault("unbounded")
                    .describedAs(
                            "Where reading ends: unbounded, latest-offset, specific-offset or timestamp.");

    static final Place END = Place.under("scan.bounded", "end");

    static final Option<List<String>> CHANNELS =
            Option.of("channels", Options::channelNames)
                    .describedAs("The names of several servers or paths to read, as in 'eu;us'.");

    static final Option<String> DATABASE_NAME =
            Option.of("database-name", Options::regex)
                    .describedAs(
                            "A regular expression for the whole name of each database to read.");

    static final Option<String> TABLE_NAME =
            Option.of("table-name", Options::regex)
                    .describedAs("A regular expression for the whole name of each table to read.");

    static final Option<NamePatterns> TABLES =
            Option.of("tables", Options::tableList)
                    .describedAs(
                            "In place of database-name and table-name: a list of database.table, each half a regular expression in which \\. matches any character.");

    static final Option<NamePatterns> EXCLUDED_TABLES =
            Option.of("tables.exclude", NamePatterns::ofTables)
                    .describedAs("Tables to leave out, written like the list in 'tables'.");

    static final Option<ZoneId> SERVER_TIME_ZONE =
            Option.of("server-time-zone", ZoneId::of)
                    .describedAs(
                            "The zone in which a TIMESTAMP column is read as TIMESTAMP or STRING.");

    static final Option<ChangelogMode> CHANGELOG_MODE =
            Option.choice("changelog-mode", ChangelogMode.class)
                    .withDefault("all")
                    .describedAs(
                            "Whether an update emits the old row too (all), or only the new one (upsert).");

    static final Option<Boolean> APPEND_ONLY =
            Option.flag("scan.read-changelog-as-append-only.enabled")
                    .withDefault("false")
                    .describedAs("Whether to emit every change as an insert.");

    static final Option<Boolean> PARALLEL_FILES =
            Option.flag("scan.parallel-files.enabled")
                    .withDefault("false")
                    .describedAs(
                            "Whether to read binlog files in parallel, for a bounded append-only table.");

    static final Option<UnloggedChanges> UNLOGGED_CHANGES =
            Option.choice("scan.unlogged-changes", UnloggedChanges.class)
                    .withDefault("fail")
                    .describedAs(
                            "Whether to fail, warn or repair the table at a change that logs no rows, such as TRUNCATE.");

    static final Option<Duration> REPAIR_INTERVAL =
            Option.duration("scan.repair.interval", Duration.ofSeconds(1))
                    .describedAs(
                            "Under repair, the time between two comparisons of all tables with the server.");

    static final Option<Long> CHUNK_SIZE =
            Option.number("scan.incremental.snapshot.chunk.size", 1, Integer.MAX_VALUE)
                    .withDefault("500000")
                    .describedAs("About how many rows each key range of the snapshot contains.");

    static final Option<Long> SNAPSHOT_CONNECTIONS =
            Option.number(
                            "scan.snapshot.max-connections",
                            SnapshotSettings.CONNECTIONS_PER_READER,
                            Integer.MAX_VALUE)
                    .withDefault("9")
                    .describedAs(
                            "The most connections that the snapshots of one TaskManager open to one server. A reader needs 3, and further readers take turns.");

    static final Option<Boolean> NEW_TABLES =
            Option.flag("scan.newly-added-table.enabled")
                    .withDefault("false")
                    .describedAs(
                            "Whether a restored job takes a snapshot of the tables that newly match.");

    static final Option<Long> PARALLELISM =
            Option.number("scan.parallelism", 1, 32_768)
                    .describedAs("The number of readers. If not set, the job's parallelism.");

    static final Option<Long> WHOLE_TRANSACTIONS =
            Option.number("scan.whole-transactions.max-records", 0, Integer.MAX_VALUE)
                    .withDefault("1000")
                    .describedAs("No checkpoint divides a transaction of up to this many records.");

    static final Option<Boolean> SHARED_DUMP =
            Option.flag("scan.shared-dump.enabled")
                    .withDefault("true")
                    .describedAs(
                            "Whether tables in one JVM that have the same hosts and log-in read the binlog over one connection.");

    static final Option<Long> RATE_LIMIT =
            Option.number("scan.rate-limit.rows-per-second", 1, Long.MAX_VALUE)
                    .describedAs(
                            "The most rows that a reader emits in a second, for each channel.");

    static final Option<BinaryText> BINARY_TEXT =
            Option.choice("debezium.binary.handling.mode", BinaryText.class)
                    .withDefault("bytes")
                    .describedAs(
                            "With base64 or hex in place of bytes, a binary column can be declared as STRING.");

    /** The options that a channel may set for itself. */
    static final List<Option<?>> OF_CHANNEL =
            List.of(
                    HOSTNAME,
                    PORT,
                    USERNAME,
                    PASSWORD,
                    PASSWORD_FILE,
                    ROTATING_PASSWORD_FILE,
                    PATH,
                    ARCHIVE_PATH,
                    SCHEMA_PATH,
                    SCHEMA_HOSTNAME,
                    SERVER_ID,
                    HEARTBEAT_INTERVAL,
                    CONNECT_TIMEOUT,
                    MAX_RETRIES,
                    VERIFY_CHECKSUMS,
                    SHARED_DUMP,
                    SSL_MODE,
                    SSL_CA,
                    SSL_CA_PASSWORD,
                    SSL_CERTIFICATE,
                    SSL_KEY,
                    SSL_KEY_PASSWORD,
                    STARTUP_MODE,
                    START.file(),
                    START.position(),
                    START.gtids(),
                    START.time(),
                    SKIP_EVENTS,
                    SKIP_ROWS,
                    BOUNDED_MODE,
                    END.file(),
                    END.position(),
                    END.gtids(),
                    END.time());

    static final List<Option<?>> ALL =
            Stream.concat(
                            OF_CHANNEL.stream(),
                            Stream.<Option<?>>of(
                                    CHANNELS,
                                    DATABASE_NAME,
                                    TABLE_NAME,
                                    TABLES,
                                    EXCLUDED_TABLES,
                                    SERVER_TIME_ZONE,
                                    CHANGELOG_MODE,
                                    APPEND_ONLY,
                                    PARALLEL_FILES,
                                    UNLOGGED_CHANGES,
                                    REPAIR_INTERVAL,
                                    CHUNK_SIZE,
                                    SNAPSHOT_CONNECTIONS,
                                    NEW_TABLES,
                                    PARALLELISM,
                                    WHOLE_TRANSACTIONS,
                                    RATE_LIMIT,
                                    BINARY_TEXT))
                    .toList();

    private Options() {}

    private static ServerIdRange serverIds(String text) {
        String[] ends = text.split("\\s*-\\s*", 2);
        long first = Option.parseNumber(ends[0], 1, 0xffff_ffffL);
        return new ServerIdRange(
                first, Option.parseNumber(ends[ends.length - 1], first, 0xffff_ffffL));
    }

    private static List<String> channelNames(String text) {
        List<String> names = Arrays.stream(text.split("[;,]")).map(String::strip).toList();
        return Option.check(
                !names.isEmpty()
                        && names.stream().allMatch(name -> name.matches("[\\p{L}\\p{N}_-]+"))
                        && names.stream().distinct().count() == names.size(),
                names,
                "It must list distinct names of letters, digits, - and _, such as 'eu;us'.");
    }

    private static NamePatterns tableList(String text) {
        NamePatterns tables = NamePatterns.ofTables(text);
        return Option.check(!tables.isEmpty(), tables, "It must not be empty.");
    }

    private static String regex(String text) {
        try {
            return Option.check(
                    !text.isEmpty(), Pattern.compile(text).pattern(), "It must not be empty.");
        } catch (PatternSyntaxException e) {
            throw new IllegalArgumentException(
                    "It must be a regular expression, in which .* matches any name: "
                            + e.getDescription()
                            + ".",
                    e);
        }
    }
}

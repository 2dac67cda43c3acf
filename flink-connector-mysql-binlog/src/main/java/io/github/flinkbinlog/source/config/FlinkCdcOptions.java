package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.WarningListener;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Removes Flink CDC's own keys from the options. Each is translated, ignored with a warning, or
 * refused.
 */
final class FlinkCdcOptions {
    private static final String PARALLEL_SNAPSHOT = "scan.incremental.snapshot.enabled";
    private static final String LEGACY_JSON = "use.legacy.json.format";
    private static final String RANGES = "the snapshot chooses its key ranges by itself";

    /** Keys that tune what this connector does another way, each with the reason. */
    private static final Map<String, String> IGNORED =
            Map.ofEntries(
                    Map.entry(PARALLEL_SNAPSHOT, "the snapshot is always parallel and lock-free"),
                    Map.entry("scan.snapshot.fetch.size", "rows are streamed"),
                    Map.entry("scan.incremental.snapshot.chunk.key-column", RANGES),
                    Map.entry(
                            "scan.incremental.snapshot.backfill.skip",
                            "the snapshot is always exact"),
                    Map.entry("scan.incremental.snapshot.unbounded-chunk-first.enabled", RANGES),
                    Map.entry(
                            "scan.incremental.close-idle-reader.enabled",
                            "an idle reader holds nothing back"),
                    Map.entry("chunk-meta.group.size", RANGES),
                    Map.entry("chunk-key.even-distribution.factor.upper-bound", RANGES),
                    Map.entry("chunk-key.even-distribution.factor.lower-bound", RANGES),
                    Map.entry("split-key.even-distribution.factor.upper-bound", RANGES),
                    Map.entry("split-key.even-distribution.factor.lower-bound", RANGES),
                    Map.entry("connection.pool.size", "there is no connection pool"),
                    Map.entry(
                            "scan.parse.online.schema.changes.enabled",
                            "online schema changes are always followed"));

    /**
     * Keys that would change the output. They are refused, unless their value asks for what this
     * connector does anyway.
     */
    private record Rule(String keys, String harmlessValues, String remedy) {}

    private static final String NONE = "(?!)";
    private static final List<Rule> RULES =
            List.of(
                    new Rule(LEGACY_JSON, "false", "JSON is always the server's own text."),
                    new Rule(
                            "debezium.enable.time.adjuster",
                            "false",
                            "Years before 100 are never moved."),
                    new Rule(
                            "debezium.(event.(deserialization|processing).failure|inconsistent.schema).handling.mode",
                            "fail",
                            "An event that cannot be read always stops the job."),
                    new Rule(
                            "debezium.(decimal|bigint.unsigned).handling.mode",
                            "precise|string|long",
                            "Numbers are exact. Declare the column in the type that you want."),
                    new Rule(
                            "debezium.time.precision.mode",
                            "adaptive_time_microseconds",
                            "Times keep all their digits. Cast them in the query."),
                    new Rule(
                            "debezium.converters",
                            NONE,
                            "Declare the column as STRING, or convert it in the query."),
                    new Rule(
                            "debezium.skipped.operations",
                            "none",
                            "Read as append-only, and filter on row_kind."),
                    new Rule(
                            "debezium.column.(?!propagate).*",
                            NONE,
                            "Declare the columns that you want, and mask them in the query."),
                    new Rule(
                            "debezium.((table|database).(include.list|exclude.list|whitelist|blacklist)|snapshot.include.collection.list)",
                            NONE,
                            "Choose tables with 'database-name' and 'table-name'."),
                    new Rule(
                            "debezium.gtid.source.(includes|excludes)",
                            NONE,
                            "Read as append-only, and filter on gtid."),
                    new Rule(
                            "debezium.snapshot.select.statement.overrides.*",
                            NONE,
                            "Filter in the query, which the snapshot takes over where it can."),
                    new Rule("debezium.message.key.columns", NONE, "Declare a PRIMARY KEY."),
                    new Rule(
                            "debezium.database.(hostname|port|user|password)",
                            NONE,
                            "Use 'hostname', 'port', 'username' and 'password'."),
                    new Rule(
                            "debezium.database.initial.statements|(debezium.database|jdbc.properties).sessionVariables",
                            NONE,
                            "The connector sets up its own sessions."),
                    new Rule(
                            "(debezium.database|jdbc.properties).zeroDateTimeBehavior",
                            "convert_?to_?null",
                            "A zero date is NULL, or its text if declared as STRING."),
                    new Rule(
                            "(debezium.database|jdbc.properties).(enabledTLSProtocols|tlsVersions)",
                            ".*TLSv1\\.2.*",
                            "TLS versions follow the JVM's jdk.tls.client.protocols."),
                    new Rule(
                            "(debezium.database|jdbc.properties).(enabledSSLCipherSuites|tlsCiphersuites)",
                            NONE,
                            "Ciphers follow the JVM's jdk.tls.client.cipherSuites."));

    private FlinkCdcOptions() {}

    /** Flink CDC's keys, other than those under {@code debezium.} and {@code jdbc.properties.}. */
    static Stream<String> keys() {
        return Stream.concat(IGNORED.keySet().stream().sorted(), Stream.of(LEGACY_JSON));
    }

    /** The same settings in this connector's keys. */
    static Map<String, String> translate(Map<String, String> options, WarningListener warnings) {
        Map<String, String> rest = new TreeMap<>(options);
        DriverOptions.translate(rest, warnings);
        refuseLegacySnapshotMode(rest);
        rest.entrySet().removeIf(option -> consumes(option.getKey(), option.getValue(), warnings));
        return rest;
    }

    private static boolean consumes(String key, String value, WarningListener warnings) {
        for (Rule rule : RULES) {
            if (key.matches("(?i)" + rule.keys())) {
                if (!value.strip().matches("(?i)" + rule.harmlessValues())) {
                    throw refusal(key, rule.remedy());
                }
                return true;
            }
        }
        String reason = IGNORED.get(key);
        if (key.equals("debezium.snapshot.mode")) {
            reason = "'scan.startup.mode' chooses the start";
        } else if (key.startsWith("debezium.") && !key.equals(Options.BINARY_TEXT.key())) {
            reason = "the connector does not use Debezium";
        } else if (key.startsWith("jdbc.properties.")) {
            reason = "the connector uses no JDBC driver";
        }
        if (reason != null) {
            warnings.warn("Option '" + key + "' has no effect: " + reason + ".");
        }
        return reason != null;
    }

    /** Flink CDC drops this key too, except in its single-task source. */
    private static void refuseLegacySnapshotMode(Map<String, String> options) {
        String mode = options.getOrDefault("debezium.snapshot.mode", "initial");
        if (options.getOrDefault(PARALLEL_SNAPSHOT, "true").strip().equalsIgnoreCase("false")
                && !mode.strip().toLowerCase(Locale.ROOT).equals("initial")) {
            throw refusal("debezium.snapshot.mode", "Choose the start with 'scan.startup.mode'.");
        }
    }

    private static IllegalArgumentException refusal(String key, String remedy) {
        return new IllegalArgumentException(
                "Option '%s' asks for what mysql-binlog does not do. Remove it. %s"
                        .formatted(key, remedy));
    }
}

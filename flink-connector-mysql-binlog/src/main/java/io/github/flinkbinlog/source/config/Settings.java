package io.github.flinkbinlog.source.config;

import static io.github.flinkbinlog.source.config.Options.APPEND_ONLY;
import static io.github.flinkbinlog.source.config.Options.CHANGELOG_MODE;
import static io.github.flinkbinlog.source.config.Options.PARALLEL_FILES;
import static io.github.flinkbinlog.source.config.Options.UNLOGGED_CHANGES;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.source.config.ChannelSettings.Snapshot;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.transport.ServerSettings;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.ReadableConfig;

/**
 * A user's options, read and checked.
 *
 * @param parallelism null for the job's own
 * @param repair null unless tables are repaired
 */
@Internal
public record Settings(
        SourceSettings source,
        OutputSettings output,
        @Nullable Integer parallelism,
        @Nullable RepairSettings repair) {

    /**
     * Reads the options.
     *
     * @param job the job's configuration, as far as it is known
     * @throws IllegalArgumentException with a message that names the option at fault
     */
    public static Settings parse(
            Map<String, String> options, ReadableConfig job, WarningListener warnings) {
        // Channels share options, and would each repeat a warning about one.
        Set<String> notes = new LinkedHashSet<>();
        Map<String, String> own = FlinkCdcOptions.translate(options, notes::add);
        OptionValues values = new OptionValues(own);
        List<String> names = values.find(Options.CHANNELS).orElse(List.of());
        OptionKeys.check(own.keySet(), names);
        OutputSettings output =
                new OutputSettings(
                        changelog(values),
                        values.find(Options.SERVER_TIME_ZONE).orElseGet(() -> localZone(job)),
                        values.get(Options.BINARY_TEXT));
        SourceSettings source =
                source(values, channels(values, names, notes::add), ExecutionSettings.of(job));
        notes.forEach(warnings::warn);
        return new Settings(
                source,
                output,
                values.find(Options.PARALLELISM).map(Long::intValue).orElse(null),
                repair(values, source, output));
    }

    /** The connector's own options, with their types, defaults and descriptions. */
    public static Set<ConfigOption<?>> configOptions() {
        return Options.ALL.stream().map(Option::toConfigOption).collect(Collectors.toSet());
    }

    /** The keys of the connector's own options and of Flink CDC's, outside the open prefixes. */
    public static Stream<String> acceptedKeys() {
        return Stream.concat(Options.ALL.stream().map(Option::key), FlinkCdcOptions.keys());
    }

    /** Whether every row is an insert. A snapshot is a changelog unless the job is a batch. */
    public boolean isInsertOnly() {
        return output.changelog() == Changelog.APPEND_ONLY
                || source.execution() == ExecutionSettings.BATCH
                        && source.channels().stream()
                                .allMatch(channel -> channel.snapshot() == Snapshot.ONLY);
    }

    private static List<ChannelSettings> channels(
            OptionValues values, List<String> names, WarningListener warnings) {
        if (names.isEmpty()) {
            return List.of(new ChannelOptions(values, warnings).read(ChannelSettings.DEFAULT_NAME));
        }
        Map<Object, String> readers = new HashMap<>();
        List<ChannelSettings> channels = new ArrayList<>();
        for (String name : names) {
            ChannelSettings channel =
                    new ChannelOptions(values.ofChannel(name), warnings).read(name);
            ServerSettings server = channel.server();
            // A proxy may route by user, so only the same user at the same address is a repeat.
            Object log =
                    server == null
                            ? channel.path()
                            : List.of(server.hosts(), server.credentials().username());
            String twin =
                    readers.putIfAbsent(Arrays.asList(log, channel.start(), channel.end()), name);
            if (twin != null) {
                throw new IllegalArgumentException(
                        ("Channels '%s' and '%s' read the same log, so every row would come twice."
                                        + " Set 'channels.%2$s.hostname' or 'channels.%2$s.path'.")
                                .formatted(twin, name));
            }
            channels.add(channel);
        }
        return channels;
    }

    private static SourceSettings source(
            OptionValues values, List<ChannelSettings> channels, ExecutionSettings execution) {
        boolean appendOnly = values.get(APPEND_ONLY);
        boolean warnByDefault = appendOnly && !values.has(UNLOGGED_CHANGES);
        if (values.get(PARALLEL_FILES)) {
            checkParallelFiles(channels, appendOnly);
        }
        return new SourceSettings(
                channels,
                tables(values),
                !warnByDefault && values.get(UNLOGGED_CHANGES) != Options.UnloggedChanges.WARN,
                values.get(Options.CHUNK_SIZE).intValue(),
                values.get(Options.SNAPSHOT_CONNECTIONS).intValue(),
                values.get(Options.NEW_TABLES),
                values.get(PARALLEL_FILES),
                values.find(Options.RATE_LIMIT).orElse(0L),
                values.get(Options.WHOLE_TRANSACTIONS).intValue(),
                execution,
                QuerySettings.UNKNOWN);
    }

    private static TableFilter tables(OptionValues values) {
        boolean listed =
                values.choosesSecond(Options.DATABASE_NAME, Options.TABLES)
                        && values.choosesSecond(Options.TABLE_NAME, Options.TABLES);
        TableFilter included =
                listed
                        ? TableFilter.of(values.get(Options.TABLES))
                        : new TableFilter(
                                values.get(Options.DATABASE_NAME), values.get(Options.TABLE_NAME));
        return included.excluding(values.find(Options.EXCLUDED_TABLES).orElse(NamePatterns.NONE));
    }

    private static @Nullable RepairSettings repair(
            OptionValues values, SourceSettings source, OutputSettings output) {
        String option = "Option " + UNLOGGED_CHANGES + " = 'repair'";
        if (values.get(UNLOGGED_CHANGES) != Options.UnloggedChanges.REPAIR) {
            if (values.has(Options.REPAIR_INTERVAL)) {
                throw new IllegalArgumentException(
                        "Option %s needs %s = 'repair'."
                                .formatted(Options.REPAIR_INTERVAL, UNLOGGED_CHANGES));
            }
            return null;
        } else if (output.changelog() == Changelog.APPEND_ONLY) {
            throw new IllegalArgumentException(
                    option
                            + " retracts rows, which "
                            + APPEND_ONLY
                            + " rules out. Remove one of them.");
        } else if (source.channels().stream()
                .anyMatch(channel -> channel.snapshot() == Snapshot.NONE)) {
            throw new IllegalArgumentException(
                    option
                            + " compares the server's rows with all that were emitted, so every channel has to start with a snapshot. Read from a server, with "
                            + Options.STARTUP_MODE
                            + " = 'initial'.");
        }
        // A batch job reads each table at one moment, and so has nothing to repair.
        return source.execution() == ExecutionSettings.BATCH
                ? null
                : new RepairSettings(values.find(Options.REPAIR_INTERVAL).orElse(null));
    }

    private static void checkParallelFiles(List<ChannelSettings> channels, boolean appendOnly) {
        if (!appendOnly) {
            throw new IllegalArgumentException(
                    "Option %s loses the order of changes, so it needs %s = 'true'."
                            .formatted(PARALLEL_FILES, APPEND_ONLY));
        } else if (channels.stream()
                .anyMatch(c -> c.end() == null || c.snapshot() != Snapshot.NONE)) {
            throw new IllegalArgumentException(
                    "Option %s needs a %s other than 'unbounded', and a %s that takes no snapshot."
                            .formatted(PARALLEL_FILES, Options.BOUNDED_MODE, Options.STARTUP_MODE));
        }
    }

    private static Changelog changelog(OptionValues values) {
        boolean upsert = values.get(CHANGELOG_MODE) == Options.ChangelogMode.UPSERT;
        if (!values.get(APPEND_ONLY)) {
            return upsert ? Changelog.UPSERT : Changelog.ALL;
        } else if (upsert) {
            throw new IllegalArgumentException(
                    "Options %s = 'upsert' and %s exclude each other. Remove one."
                            .formatted(CHANGELOG_MODE, APPEND_ONLY));
        }
        return Changelog.APPEND_ONLY;
    }

    /** By its key, so that a DataStream job needs no table API on its class path. */
    private static ZoneId localZone(ReadableConfig job) {
        String zone =
                job.get(
                        ConfigOptions.key("table.local-time-zone")
                                .stringType()
                                .defaultValue("default"));
        return zone.equals("default") ? ZoneId.systemDefault() : ZoneId.of(zone);
    }
}

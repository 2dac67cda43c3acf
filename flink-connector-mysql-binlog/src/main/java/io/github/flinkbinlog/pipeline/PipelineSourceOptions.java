package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.pipeline.format.PipelineSettings;
import io.github.flinkbinlog.pipeline.schema.TypeMapping;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.config.SourceSettings;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.configuration.ReadableConfig;

/** Takes the options that only a pipeline has, and leaves the rest to {@link Settings}. */
final class PipelineSourceOptions {
    private static final String SCHEMA_CHANGES = "schema-change.enabled";
    private static final String TINYINT_AS_BOOLEAN = "treat-tinyint1-as-boolean.enabled";
    private static final String STRING_COLUMNS = "treat-as-string.columns";
    private static final String BINARY_KEYS = "binary-keys";
    private static final String COMMENTS = "include-comments.enabled";
    private static final String METADATA = "metadata.list";
    private static final String CHANNEL_IN_TABLE_ID = "table-id.include-channel";
    private static final String LATER_TABLES = "scan.binlog.newly-added-table.enabled";
    private static final String LEGACY_JSON = "use.legacy.json.format";
    private static final String UNLOGGED_CHANGES = "scan.unlogged-changes";

    static final List<String> OWN_KEYS =
            List.of(
                    SCHEMA_CHANGES,
                    TINYINT_AS_BOOLEAN,
                    STRING_COLUMNS,
                    BINARY_KEYS,
                    COMMENTS,
                    METADATA,
                    CHANNEL_IN_TABLE_ID,
                    LATER_TABLES,
                    LEGACY_JSON,
                    UNLOGGED_CHANGES);

    /** The options that shape the changelog or the job of a SQL table. */
    static final List<String> SQL_KEYS =
            List.of(
                    "changelog-mode",
                    "scan.read-changelog-as-append-only.enabled",
                    "scan.parallel-files.enabled",
                    "scan.parallelism");

    private static final List<String> METADATA_KEYS =
            List.of(
                    PipelineSettings.OP_TS,
                    PipelineSettings.DATABASE_NAME,
                    PipelineSettings.TABLE_NAME);

    private final Map<String, String> rest;

    private PipelineSourceOptions(Map<String, String> options) {
        rest = new HashMap<>(options);
    }

    /**
     * @param parallelism the pipeline's, which is also its sink's
     * @param job the job's configuration, as far as it is known
     * @throws IllegalArgumentException with a message that names the option at fault
     */
    static PipelineSettings parse(
            Map<String, String> options,
            SchemaChangeBehavior behavior,
            int parallelism,
            ReadableConfig job,
            WarningListener warnings) {
        PipelineSourceOptions own = new PipelineSourceOptions(options);
        own.checkKeys();
        if (own.flag(LEGACY_JSON, false)) {
            warnings.warn(
                    "Option '"
                            + LEGACY_JSON
                            + "' has no effect: JSON is always the server's own text.");
        }
        String binaryKeys = own.choice(BINARY_KEYS, "fail", List.of("fail", "hex", "keep"));
        TypeMapping types =
                new TypeMapping(
                        own.flag(TINYINT_AS_BOOLEAN, true),
                        own.stringColumns(),
                        binaryKeys.equals("hex"),
                        own.flag(COMMENTS, false));
        boolean schemaChanges = own.flag(SCHEMA_CHANGES, true);
        String unlogged = own.choice(UNLOGGED_CHANGES, "fail", List.of("fail", "warn", "repair"));
        boolean channelInTableId = own.flag(CHANNEL_IN_TABLE_ID, false);
        List<String> metadata = own.metadata();
        boolean mayStartEmpty = own.flag(LATER_TABLES, false);
        Settings common = Settings.parse(own.rest, job, warnings);
        checkChannels(common.source(), channelInTableId);
        // A batch job emits each key once, so it has no order to lose.
        boolean needsOrder =
                parallelism > 1 && common.source().execution() != ExecutionSettings.BATCH;
        return new PipelineSettings(
                common.source(),
                new OutputSettings(
                        common.output().changelog(),
                        common.output().zone(),
                        OutputSettings.BinaryText.HEX),
                types,
                behavior,
                schemaChanges,
                PipelineSettings.OnUnloggedChange.valueOf(unlogged.toUpperCase(Locale.ROOT)),
                channelInTableId,
                needsOrder && !binaryKeys.equals("keep"),
                metadata,
                mayStartEmpty);
    }

    private void checkKeys() {
        for (String key : SQL_KEYS) {
            if (rest.containsKey(key)) {
                throw new IllegalArgumentException(
                        "Option '" + key + "' does not apply to a pipeline. Remove it.");
            }
        }
        if (Stream.of("tables", "database-name", "table-name").noneMatch(rest::containsKey)) {
            throw new IllegalArgumentException(
                    "Option 'tables' is missing. List them as database.table, such as shop.\\.* for a whole database.");
        }
    }

    private static void checkChannels(SourceSettings source, boolean channelInTableId) {
        List<ChannelSettings> channels = source.channels();
        if (source.execution() == ExecutionSettings.BATCH
                && (channels.size() > 1
                        || channels.get(0).snapshot() != ChannelSettings.Snapshot.ONLY)) {
            throw new IllegalArgumentException(
                    "A pipeline in BATCH mode takes only one server's snapshot. Set 'scan.startup.mode' = 'snapshot' and list no 'channels', or set 'execution.runtime-mode' = 'STREAMING'.");
        } else if (channels.size() > 1
                && !channelInTableId
                && channels.stream().anyMatch(channel -> channel.server() == null)) {
            throw new IllegalArgumentException(
                    "Files do not tell whether another channel has tables of the same names. Set '"
                            + CHANNEL_IN_TABLE_ID
                            + "' to true.");
        }
    }

    private boolean flag(String key, boolean byDefault) {
        return choice(key, Boolean.toString(byDefault), List.of("true", "false")).equals("true");
    }

    private String choice(String key, String byDefault, List<String> values) {
        return oneOf(key, Objects.requireNonNullElse(rest.remove(key), byDefault), values);
    }

    private static String oneOf(String key, String text, List<String> values) {
        String value = text.strip().toLowerCase(Locale.ROOT);
        if (!values.contains(value)) {
            throw new IllegalArgumentException(
                    "Option '%s' cannot be '%s'. It must be one of %s."
                            .formatted(key, text, String.join(", ", values)));
        }
        return value;
    }

    private List<String> metadata() {
        return Arrays.stream(Objects.requireNonNullElse(rest.remove(METADATA), "").split(","))
                .filter(key -> !key.isBlank())
                .map(key -> oneOf(METADATA, key, METADATA_KEYS))
                .toList();
    }

    private NamePatterns stringColumns() {
        String text = Objects.requireNonNullElse(rest.remove(STRING_COLUMNS), "");
        try {
            return NamePatterns.ofColumns(text);
        } catch (BinlogException e) {
            throw new IllegalArgumentException(
                    "Option '%s' cannot be '%s'. %s"
                            .formatted(STRING_COLUMNS, text, e.getMessage()),
                    e);
        }
    }
}

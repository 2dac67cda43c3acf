package io.github.flinkbinlog.source;

import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.RepairSettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.deserializer.ChangeDeserializer;
import io.github.flinkbinlog.source.format.DeserializerFormat;
import io.github.flinkbinlog.source.format.JsonFormat;
import io.github.flinkbinlog.source.format.row.RepairRecordFormat;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import io.github.flinkbinlog.source.format.row.SchemaFields;
import io.github.flinkbinlog.source.repair.RepairedStream;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.data.RowData;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Collects the options of a {@link MySqlBinlogSource}, which are those of the SQL connector and
 * have the same defaults. Each build method checks them, and throws an {@link
 * IllegalArgumentException} that names the one at fault.
 */
public final class MySqlBinlogSourceBuilder {
    private static final Logger LOG = LoggerFactory.getLogger(MySqlBinlogSourceBuilder.class);

    private static final String UNLOGGED_CHANGES = "scan.unlogged-changes";

    private final Map<String, String> options = new HashMap<>();
    private ReadableConfig job = new Configuration();

    MySqlBinlogSourceBuilder() {}

    /** Sets the server, or its failover candidates, as in {@code db1,db2:3307}. */
    public MySqlBinlogSourceBuilder hostname(String hostname) {
        return option("hostname", hostname);
    }

    /** Sets the port of the hosts that name none. */
    public MySqlBinlogSourceBuilder port(int port) {
        return option("port", Integer.toString(port));
    }

    public MySqlBinlogSourceBuilder username(String username) {
        return option("username", username);
    }

    public MySqlBinlogSourceBuilder password(String password) {
        return option("password", password);
    }

    /**
     * In place of a password, names a file that is read at each log-in, on the machine that
     * connects. Use it for a token that expires or a secret that is rotated.
     */
    public MySqlBinlogSourceBuilder rotatingPasswordFile(String path) {
        return option("rotating-password-file", path);
    }

    /** Reads a binlog file, folder, glob or index file in place of a server. */
    public MySqlBinlogSourceBuilder path(String path) {
        return option("path", path);
    }

    /**
     * Names copies of the server's binlog files, in any form that {@link #path} takes. They are
     * read in place of the files that the server has purged.
     */
    public MySqlBinlogSourceBuilder archivePath(String path) {
        return option("archive.path", path);
    }

    /** Sets the regular expression that a database's whole name must match, in any letter case. */
    public MySqlBinlogSourceBuilder databaseName(String regex) {
        return option("database-name", regex);
    }

    /** Sets the regular expression that a table's whole name must match, in any letter case. */
    public MySqlBinlogSourceBuilder tableName(String regex) {
        return option("table-name", regex);
    }

    /**
     * Leaves out the tables of a list, such as {@code shop.audit, shop.tmp_\.*}. Each entry is
     * {@code database.table}, and each half is a regular expression in which {@code \.} matches any
     * character.
     */
    public MySqlBinlogSourceBuilder excludeTables(String list) {
        return option("tables.exclude", list);
    }

    /** Sets any option, by the key and value that it has in SQL. */
    public MySqlBinlogSourceBuilder option(String key, String value) {
        options.put(Objects.requireNonNull(key), Objects.requireNonNull(value, key));
        return this;
    }

    /** Sets several options, by the keys and values that they have in SQL. */
    public MySqlBinlogSourceBuilder options(Map<String, String> more) {
        more.forEach(this::option);
        return this;
    }

    /**
     * Tells the source the job's configuration, as {@code env.getConfiguration()} gives it once
     * checkpoints and the runtime mode are set. A job in batch mode or with unaligned checkpoints
     * must call this. In any other, it lets the snapshot use all readers from the start.
     */
    public MySqlBinlogSourceBuilder jobConfiguration(ReadableConfig configuration) {
        job = Objects.requireNonNull(configuration);
        return this;
    }

    /**
     * Builds a source of changelog rows, with the schema's physical and metadata columns and key.
     */
    public MySqlBinlogSource<RowData> buildRowData(Schema schema) {
        Settings settings = parseForSource();
        return new MySqlBinlogSource<>(
                settings.source(), SchemaFields.formatOf(schema, settings.output()));
    }

    /**
     * Adds to a job the changelog of {@link #buildRowData}, with {@code 'scan.unlogged-changes' =
     * 'repair'}: the source, and the keyed operator that repairs its tables. The schema needs a
     * primary key.
     *
     * @param name the source's name and uid. The operator has it with {@code -repair} appended.
     */
    public DataStream<RowData> buildRepairedStream(
            StreamExecutionEnvironment env,
            Schema schema,
            WatermarkStrategy<RowData> watermarks,
            String name) {
        if (!options.getOrDefault(UNLOGGED_CHANGES, "repair").equalsIgnoreCase("repair")) {
            throw new IllegalArgumentException(
                    "Option '"
                            + UNLOGGED_CHANGES
                            + "' can only be 'repair' here. Remove it, or call buildRowData.");
        }
        Map<String, String> repairing = new HashMap<>(options);
        repairing.put(UNLOGGED_CHANGES, "repair");
        Settings settings = parse(repairing);
        RowDataFormat rows = SchemaFields.formatOf(schema, settings.output());
        RepairSettings repair = settings.repair();
        if (repair == null) {
            // A batch job has nothing to repair.
            return env.fromSource(
                            new MySqlBinlogSource<>(settings.source(), rows), watermarks, name)
                    .uid(name);
        }
        RepairRecordFormat format = new RepairRecordFormat(rows, repair);
        DataStream<byte[]> records =
                env.fromSource(
                                new MySqlBinlogSource<>(settings.source(), format),
                                RepairedStream.watermarks(watermarks, format),
                                name)
                        .uid(name);
        return RepairedStream.of(records, settings.source(), format, name + "-repair")
                .uid(name + "-repair");
    }

    /** Builds a source of JSON messages, one for each change. */
    public MySqlBinlogSource<String> buildJson(MessageFormat format) {
        return new MySqlBinlogSource<>(
                parseForWholeChanges(), new JsonFormat(Objects.requireNonNull(format)));
    }

    /** Builds a source of the records that a deserializer makes. */
    public <T> MySqlBinlogSource<T> build(ChangeDeserializer<T> deserializer) {
        return new MySqlBinlogSource<>(
                parseForWholeChanges(),
                new DeserializerFormat<>(Objects.requireNonNull(deserializer)));
    }

    private SourceSettings parseForWholeChanges() {
        Settings settings = parseForSource();
        if (settings.output().changelog() == OutputSettings.Changelog.UPSERT) {
            throw new IllegalArgumentException(
                    "Option 'changelog-mode' applies only to buildRowData. Remove it.");
        }
        return settings.source();
    }

    private Settings parseForSource() {
        Settings settings = parse(options);
        if (settings.repair() != null) {
            throw new IllegalArgumentException(
                    "Option '"
                            + UNLOGGED_CHANGES
                            + "' = 'repair' needs an operator after the source. Call buildRepairedStream, which adds both.");
        }
        return settings;
    }

    private Settings parse(Map<String, String> given) {
        Settings settings = Settings.parse(given, job, LOG::warn);
        if (settings.parallelism() != null) {
            throw new IllegalArgumentException(
                    "Option 'scan.parallelism' applies only to SQL. Call setParallelism on the stream.");
        }
        return settings;
    }
}

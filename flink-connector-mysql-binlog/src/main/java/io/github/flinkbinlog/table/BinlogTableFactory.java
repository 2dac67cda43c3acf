package io.github.flinkbinlog.table;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.format.row.MetadataColumn;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.RepairRecordFormat;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.api.config.ExecutionConfigOptions;
import org.apache.flink.table.catalog.Column;
import org.apache.flink.table.catalog.ResolvedSchema;
import org.apache.flink.table.catalog.UniqueConstraint;
import org.apache.flink.table.catalog.WatermarkSpec;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.factories.FactoryUtil;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes the source of a table whose connector is {@code mysql-binlog}. */
@Internal
public final class BinlogTableFactory implements DynamicTableSourceFactory {
    static final String IDENTIFIER = "mysql-binlog";

    private static final Logger LOG = LoggerFactory.getLogger(BinlogTableFactory.class);

    /** Options of every table, which Flink reads itself. */
    private static final List<ConfigOption<?>> OF_FLINK =
            List.of(
                    FactoryUtil.CONNECTOR,
                    FactoryUtil.PROPERTY_VERSION,
                    FactoryUtil.WATERMARK_EMIT_STRATEGY,
                    FactoryUtil.WATERMARK_ALIGNMENT_GROUP,
                    FactoryUtil.WATERMARK_ALIGNMENT_MAX_DRIFT,
                    FactoryUtil.WATERMARK_ALIGNMENT_UPDATE_INTERVAL,
                    FactoryUtil.SOURCE_IDLE_TIMEOUT);

    @Override
    public String factoryIdentifier() {
        return IDENTIFIER;
    }

    /** Which options are required depends on the others, so {@link Settings} checks that. */
    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Settings.configOptions();
    }

    @Override
    public DynamicTableSource createDynamicTableSource(Context context) {
        Map<String, String> options = new HashMap<>(context.getCatalogTable().getOptions());
        OF_FLINK.forEach(option -> options.remove(option.key()));
        ResolvedSchema schema = context.getCatalogTable().getResolvedSchema();
        WarningListener warnings =
                warning -> LOG.warn("{}: {}", context.getObjectIdentifier(), warning);
        try {
            Settings settings =
                    CatalogLogin.parse(
                            options,
                            whole -> Settings.parse(whole, context.getConfiguration(), warnings));
            checkBatch(settings);
            checkKey(schema, settings);
            schema.getWatermarkSpecs().forEach(watermark -> checkWatermark(watermark, schema));
            RowDataFormat format = formatOf(schema, settings);
            if (settings.repair() != null) {
                RepairRecordFormat.requireKey(format);
            }
            return settings.source().execution() == ExecutionSettings.BATCH
                    ? new BatchTableSource(settings, format)
                    : new BinlogTableSource(settings, format, hasIdleTimeout(context));
        } catch (IllegalArgumentException e) {
            ValidationException refusal = new ValidationException(e.getMessage(), e.getCause());
            if (RefusedTable.mayShowPassword(options)) {
                return new RefusedTable(refusal);
            }
            throw refusal;
        }
    }

    private static boolean hasIdleTimeout(Context context) {
        return context.getCatalogTable()
                        .getOptions()
                        .containsKey(FactoryUtil.SOURCE_IDLE_TIMEOUT.key())
                || !context.getConfiguration()
                        .get(ExecutionConfigOptions.TABLE_EXEC_SOURCE_IDLE_TIMEOUT)
                        .isZero();
    }

    private static RowDataFormat formatOf(ResolvedSchema schema, Settings settings) {
        List<OutputField> fields =
                schema.getColumns().stream()
                        .filter(Column::isPhysical)
                        .<OutputField>map(
                                column ->
                                        new OutputField.Physical(
                                                column.getName(),
                                                column.getDataType().getLogicalType()))
                        .toList();
        List<String> key =
                schema.getPrimaryKey().map(UniqueConstraint::getColumns).orElse(List.of());
        return RowDataFormat.of(fields, key, settings.output());
    }

    private static void checkBatch(Settings settings) {
        if (settings.source().execution() == ExecutionSettings.BATCH
                && !(settings.isInsertOnly() && settings.source().isBounded())) {
            throw new IllegalArgumentException(
                    "A batch job takes only inserts, and needs an end. Set 'scan.startup.mode' ="
                            + " 'snapshot', or set 'scan.read-changelog-as-append-only.enabled' ="
                            + " 'true' and a 'scan.bounded.mode'.");
        }
    }

    private static void checkKey(ResolvedSchema schema, Settings settings) {
        if (schema.getPrimaryKey().isPresent()
                && settings.output().changelog() == OutputSettings.Changelog.APPEND_ONLY) {
            LOG.warn(
                    "An append-only table repeats its keys, but Flink trusts the declared {} and may"
                            + " drop a GROUP BY or DISTINCT on it. Remove the key.",
                    schema.getPrimaryKey().get());
        }
    }

    /**
     * Refuses {@code SOURCE_WATERMARK()} on any time but the commit time. Another time can lie far
     * before the commit, and windows would drop its row as late.
     */
    private static void checkWatermark(WatermarkSpec watermark, ResolvedSchema schema) {
        Column column = schema.getColumn(watermark.getRowtimeAttribute()).orElseThrow();
        boolean otherTime =
                column.isPhysical()
                        || column instanceof Column.MetadataColumn metadata
                                && !metadata.getMetadataKey()
                                        .orElse(column.getName())
                                        .equals(MetadataColumn.COMMIT_TS.key());
        if (otherTime
                && watermark
                        .getWatermarkExpression()
                        .asSummaryString()
                        .matches("(?i)`?SOURCE_WATERMARK`?\\(\\)")) {
            throw new IllegalArgumentException(
                    ("SOURCE_WATERMARK() follows the commit time, which `%1$s` is not. Declare `%1$s`"
                                    + " TIMESTAMP_LTZ(3) METADATA FROM 'commit_ts', or give a delay of your own.")
                            .formatted(column.getName()));
        }
    }
}

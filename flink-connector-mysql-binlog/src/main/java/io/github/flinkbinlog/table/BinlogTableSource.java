package io.github.flinkbinlog.table;

import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.PushedFilter;
import io.github.flinkbinlog.source.config.QuerySettings;
import io.github.flinkbinlog.source.config.RepairSettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.format.row.MetadataColumn;
import io.github.flinkbinlog.source.format.row.OutputField;
import io.github.flinkbinlog.source.format.row.RepairRecordFormat;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import io.github.flinkbinlog.source.repair.RepairedStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSource;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.source.DataStreamScanProvider;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.abilities.SupportsFilterPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.abilities.SupportsReadingMetadata;
import org.apache.flink.table.connector.source.abilities.SupportsSourceWatermark;
import org.apache.flink.table.connector.source.abilities.SupportsStatisticReport;
import org.apache.flink.table.connector.source.abilities.SupportsWatermarkPushDown;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.expressions.ResolvedExpression;
import org.apache.flink.table.plan.stats.TableStats;
import org.apache.flink.table.types.DataType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One scan of a table, which gathers what the planner pushes down and then makes the source. */
sealed class BinlogTableSource
        implements ScanTableSource,
                SupportsProjectionPushDown,
                SupportsReadingMetadata,
                SupportsFilterPushDown,
                SupportsWatermarkPushDown,
                SupportsSourceWatermark,
                SupportsStatisticReport
        permits BatchTableSource {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogTableSource.class);

    private static final String REPAIR_OPERATOR = BinlogTableFactory.IDENTIFIER + "-repair";

    private final Settings settings;
    private final RowDataFormat format;
    private final boolean hasIdleTimeout;
    private List<OutputField> projected;
    private List<OutputField> metadata = List.of();
    private List<PushedFilter> filters = List.of();
    private @Nullable WatermarkStrategy<RowData> watermarks;
    private boolean sourceWatermarks;
    private boolean filtered;

    /**
     * @param hasIdleTimeout whether the table or the job sets an idle timeout for watermarks
     */
    BinlogTableSource(Settings settings, RowDataFormat format, boolean hasIdleTimeout) {
        this.hasIdleTimeout = hasIdleTimeout;
        this.settings = settings;
        this.format = format;
        projected = format.fields();
    }

    @Override
    public ChangelogMode getChangelogMode() {
        if (settings.isInsertOnly()) {
            return ChangelogMode.insertOnly();
        }
        return settings.output().changelog() == OutputSettings.Changelog.UPSERT
                ? ChangelogMode.upsert()
                : ChangelogMode.all();
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
        List<OutputField> fields = Stream.concat(projected.stream(), metadata.stream()).toList();
        QuerySettings query =
                new QuerySettings(
                        sourceWatermarks,
                        watermarks != null && hasIdleTimeout,
                        filtered,
                        filters,
                        limit(),
                        Objects.requireNonNullElse(settings.parallelism(), Integer.MAX_VALUE));
        return new Provider(
                settings.source().with(query),
                format.withFields(fields),
                watermarks == null ? WatermarkStrategy.noWatermarks() : watermarks,
                settings);
    }

    long limit() {
        return QuerySettings.NO_LIMIT;
    }

    @Override
    public boolean supportsNestedProjection() {
        return false;
    }

    @Override
    public void applyProjection(int[][] paths, DataType producedType) {
        projected = Arrays.stream(paths).map(path -> format.fields().get(path[0])).toList();
    }

    @Override
    public Map<String, DataType> listReadableMetadata() {
        Map<String, DataType> types = new LinkedHashMap<>();
        for (MetadataColumn column : MetadataColumn.values()) {
            types.put(column.key(), column.dataType());
        }
        return types;
    }

    @Override
    public void applyReadableMetadata(List<String> keys, DataType producedType) {
        metadata =
                keys.stream()
                        .<OutputField>map(
                                key ->
                                        new OutputField.Metadata(
                                                "$metadata$" + key, MetadataColumn.byKey(key)))
                        .toList();
    }

    /** Every filter stays in the job as well, as only the snapshot can use one. */
    @Override
    public Result applyFilters(List<ResolvedExpression> expressions) {
        List<ResolvedExpression> accepted = new ArrayList<>();
        List<PushedFilter> comparisons = new ArrayList<>();
        // A repair has to keep the rows outside the filter too, as a partial update may bring one
        // in.
        if (settings.repair() == null && SnapshotFilters.areWorthwhile(settings.source())) {
            for (ResolvedExpression expression : expressions) {
                SnapshotFilters.comparisonOf(expression, format.declared())
                        .ifPresent(
                                comparison -> {
                                    accepted.add(expression);
                                    comparisons.add(comparison);
                                });
            }
        }
        filters = comparisons;
        filtered |= !expressions.isEmpty();
        return Result.of(accepted, expressions);
    }

    @Override
    public void applyWatermark(WatermarkStrategy<RowData> strategy) {
        watermarks = strategy;
    }

    @Override
    public void applySourceWatermark() {
        sourceWatermarks = true;
    }

    @Override
    public TableStats reportStatistics() {
        return RowEstimate.of(settings.source());
    }

    @Override
    public DynamicTableSource copy() {
        BinlogTableSource copy = newInstance(settings, format);
        copy.filtered = filtered;
        copy.projected = projected;
        copy.metadata = metadata;
        copy.filters = filters;
        copy.watermarks = watermarks;
        copy.sourceWatermarks = sourceWatermarks;
        return copy;
    }

    /** An instance of the same class, for {@link #copy}. */
    BinlogTableSource newInstance(Settings ofTable, RowDataFormat rows) {
        return new BinlogTableSource(ofTable, rows, hasIdleTimeout);
    }

    @Override
    public String asSummaryString() {
        return BinlogTableFactory.IDENTIFIER;
    }

    /** Unlike Flink's SourceProvider, this can hand the source a watermark strategy. */
    private record Provider(
            SourceSettings source,
            RowDataFormat format,
            WatermarkStrategy<RowData> watermarks,
            Settings settings)
            implements DataStreamScanProvider {

        @Override
        public DataStream<RowData> produceDataStream(
                ProviderContext context, StreamExecutionEnvironment env) {
            RepairSettings repair = settings.repair();
            if (repair == null) {
                return addSource(context, env, format, watermarks);
            }
            RepairRecordFormat records = new RepairRecordFormat(format, repair);
            SingleOutputStreamOperator<RowData> rows =
                    RepairedStream.of(
                            addSource(
                                    context,
                                    env,
                                    records,
                                    RepairedStream.watermarks(watermarks, records)),
                            source,
                            records,
                            REPAIR_OPERATOR);
            context.generateUid(REPAIR_OPERATOR).ifPresent(rows::uid);
            return rows;
        }

        private <T> DataStream<T> addSource(
                ProviderContext context,
                StreamExecutionEnvironment env,
                RecordFormat<T> records,
                WatermarkStrategy<T> strategy) {
            DataStreamSource<T> stream =
                    env.fromSource(
                            new MySqlBinlogSource<>(source, records),
                            strategy,
                            BinlogTableFactory.IDENTIFIER);
            context.generateUid(BinlogTableFactory.IDENTIFIER).ifPresent(stream::uid);
            // The planner hands an operator's parallelism on, and rebalances wherever two differ,
            // as in a
            // union. That would reorder a key's changes, and a shuffle by key would change the ids
            // of the
            // operators that savepoints name. So a changelog's operator keeps the job's
            // parallelism, and
            // the enumerator gives splits to only so many of its subtasks.
            Integer readers = settings.parallelism();
            if (readers != null && settings.isInsertOnly()) {
                stream.setParallelism(readers);
            } else if (readers != null
                    && env.getParallelism() > 0
                    && readers > env.getParallelism()) {
                LOG.warn(
                        "'scan.parallelism' = '{}' is more than the job's parallelism, so the table has {} readers. Raise the job's parallelism for more.",
                        readers,
                        env.getParallelism());
            }
            return stream;
        }

        @Override
        public boolean isBounded() {
            return settings.source().isBounded();
        }
    }
}

package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.config.Settings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.cdc.common.configuration.ConfigOption;
import org.apache.flink.cdc.common.configuration.ConfigOptions;
import org.apache.flink.cdc.common.configuration.Configuration;
import org.apache.flink.cdc.common.factories.DataSourceFactory;
import org.apache.flink.cdc.common.pipeline.PipelineOptions;
import org.apache.flink.cdc.common.source.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes the source of a Flink CDC pipeline whose {@code type} is {@code mysql-binlog}. Only Flink
 * CDC loads this package, so the rest of the jar runs without Flink CDC's classes.
 */
@Internal
public final class BinlogDataSourceFactory implements DataSourceFactory {
    private static final Logger LOG = LoggerFactory.getLogger(BinlogDataSourceFactory.class);

    @Override
    public String identifier() {
        return "mysql-binlog";
    }

    /** Which options are needed depends on the others, so {@link #createDataSource} checks them. */
    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return new HashSet<>();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Stream.concat(Settings.acceptedKeys(), PipelineSourceOptions.OWN_KEYS.stream())
                .filter(key -> !PipelineSourceOptions.SQL_KEYS.contains(key))
                .distinct()
                .map(key -> ConfigOptions.key(key).stringType().noDefaultValue())
                .collect(Collectors.toSet());
    }

    @Override
    public DataSource createDataSource(Context context) {
        Configuration pipeline =
                Objects.requireNonNullElseGet(
                        context.getPipelineConfiguration(), Configuration::new);
        Map<String, String> job = new HashMap<>(flinkConfiguration(context));
        job.put(
                "execution.runtime-mode",
                pipeline.get(PipelineOptions.PIPELINE_EXECUTION_RUNTIME_MODE).name());
        return new BinlogDataSource(
                PipelineSourceOptions.parse(
                        context.getFactoryConfiguration().toMap(),
                        pipeline.get(PipelineOptions.PIPELINE_SCHEMA_CHANGE_BEHAVIOR),
                        pipeline.get(PipelineOptions.PIPELINE_PARALLELISM),
                        org.apache.flink.configuration.Configuration.fromMap(job),
                        LOG::warn));
    }

    /**
     * Flink CDC shows Flink's configuration from 3.6 on. Without it, the snapshot uses one reader
     * until a first checkpoint has completed.
     */
    private static Map<String, String> flinkConfiguration(Context context) {
        try {
            Object flink = Context.class.getMethod("getFlinkConf").invoke(context);
            return flink instanceof org.apache.flink.configuration.Configuration known
                    ? known.toMap()
                    : Map.of();
        } catch (ReflectiveOperationException beforeVersion36) {
            return Map.of();
        }
    }
}

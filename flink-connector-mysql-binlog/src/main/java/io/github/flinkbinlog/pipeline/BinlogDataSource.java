package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.pipeline.format.PipelineFormat;
import io.github.flinkbinlog.pipeline.format.PipelineSettings;
import io.github.flinkbinlog.source.MySqlBinlogSource;
import org.apache.flink.cdc.common.source.DataSource;
import org.apache.flink.cdc.common.source.EventSourceProvider;
import org.apache.flink.cdc.common.source.FlinkSourceProvider;
import org.apache.flink.cdc.common.source.MetadataAccessor;
import org.apache.flink.cdc.common.source.SupportedMetadataColumn;

/** The connector's source, with a pipeline's events as its records. */
record BinlogDataSource(PipelineSettings settings) implements DataSource {
    @Override
    public EventSourceProvider getEventSourceProvider() {
        return FlinkSourceProvider.of(
                new MySqlBinlogSource<>(settings.source(), new PipelineFormat(settings)));
    }

    @Override
    public MetadataAccessor getMetadataAccessor() {
        return new BinlogMetadataAccessor(settings);
    }

    @Override
    public SupportedMetadataColumn[] supportedMetadataColumns() {
        return new SupportedMetadataColumn[] {new OpTsColumn()};
    }

    /**
     * Channels may be read by different readers. If a route merges their tables, only the runtime's
     * distributed topology tells each reader of the others' schema changes.
     */
    @Override
    public boolean isParallelMetadataSource() {
        return settings.isDistributed();
    }
}

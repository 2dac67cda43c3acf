package io.github.flinkbinlog.pipeline;

import io.github.flinkbinlog.pipeline.format.PipelineSettings;
import java.util.Map;
import org.apache.flink.cdc.common.source.SupportedMetadataColumn;
import org.apache.flink.cdc.common.types.DataType;
import org.apache.flink.cdc.common.types.DataTypes;

/**
 * For a transform: when a change's statement started, in milliseconds, or 0 for a row that was
 * read.
 */
final class OpTsColumn implements SupportedMetadataColumn {
    private static final long serialVersionUID = 1L;

    @Override
    public String getName() {
        return PipelineSettings.OP_TS;
    }

    @Override
    public DataType getType() {
        return DataTypes.BIGINT().notNull();
    }

    @Override
    public Class<?> getJavaClass() {
        return Long.class;
    }

    @Override
    public Object read(Map<String, String> metadata) {
        String millis = metadata.get(getName());
        if (millis == null) {
            throw new IllegalArgumentException(
                    "A transform uses op_ts. Add it to the source's 'metadata.list'.");
        }
        return Long.valueOf(millis);
    }
}

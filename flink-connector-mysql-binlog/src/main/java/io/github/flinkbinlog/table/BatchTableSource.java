package io.github.flinkbinlog.table;

import io.github.flinkbinlog.source.config.QuerySettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.source.format.row.RowDataFormat;
import org.apache.flink.table.connector.source.abilities.SupportsLimitPushDown;

/**
 * A scan in a batch job, which can stop at a LIMIT. A streaming job must not be offered that: the
 * first rows of a changelog may be retracted later.
 */
final class BatchTableSource extends BinlogTableSource implements SupportsLimitPushDown {
    private long limit = QuerySettings.NO_LIMIT;

    BatchTableSource(Settings settings, RowDataFormat format) {
        super(settings, format, false);
    }

    @Override
    public void applyLimit(long newLimit) {
        limit = newLimit;
    }

    @Override
    long limit() {
        return limit;
    }

    @Override
    BinlogTableSource newInstance(Settings settings, RowDataFormat format) {
        BatchTableSource copy = new BatchTableSource(settings, format);
        copy.limit = limit;
        return copy;
    }
}

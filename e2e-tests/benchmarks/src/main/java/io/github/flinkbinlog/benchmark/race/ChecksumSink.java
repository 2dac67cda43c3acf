package io.github.flinkbinlog.benchmark.race;

import static java.util.Objects.requireNonNull;

import java.util.Set;
import java.util.function.Consumer;
import javax.annotation.Nullable;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.functions.RichFilterFunction;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamSink;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.ProviderContext;
import org.apache.flink.table.connector.sink.DataStreamSinkProvider;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableSinkFactory;

/** A SQL sink that passes its records to the running job's {@link Arrivals}. */
public final class ChecksumSink implements DynamicTableSinkFactory {
    static final String IDENTIFIER = "checksum";

    /** Static, because Flink copies the function that uses it. One job runs at a time. */
    private static volatile @Nullable Arrivals arrivals;

    static void reportTo(Arrivals nextJob) {
        arrivals = nextJob;
    }

    @Override
    public String factoryIdentifier() {
        return IDENTIFIER;
    }

    @Override
    public Set<ConfigOption<?>> requiredOptions() {
        return Set.of();
    }

    @Override
    public Set<ConfigOption<?>> optionalOptions() {
        return Set.of();
    }

    @Override
    public DynamicTableSink createDynamicTableSink(Context context) {
        return new TableSink();
    }

    private static final class TableSink implements DynamicTableSink, DataStreamSinkProvider {
        @Override
        public ChangelogMode getChangelogMode(ChangelogMode requested) {
            return ChangelogMode.all();
        }

        @Override
        public SinkRuntimeProvider getSinkRuntimeProvider(DynamicTableSink.Context context) {
            return this;
        }

        @Override
        public DataStreamSink<?> consumeDataStream(
                ProviderContext context, DataStream<RowData> records) {
            return records.filter(new PassOn()).sinkTo(new DiscardingSink<>());
        }

        @Override
        public DynamicTableSink copy() {
            return new TableSink();
        }

        @Override
        public String asSummaryString() {
            return IDENTIFIER;
        }
    }

    private static final class PassOn extends RichFilterFunction<RowData> {
        private static final long serialVersionUID = 1;

        private transient @Nullable Consumer<RowData> table;

        @Override
        public void open(OpenContext context) {
            table = requireNonNull(arrivals).newTable();
        }

        @Override
        public boolean filter(RowData record) {
            requireNonNull(table).accept(record);
            return false;
        }
    }
}

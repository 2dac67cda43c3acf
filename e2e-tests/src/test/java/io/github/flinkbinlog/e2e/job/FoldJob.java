package io.github.flinkbinlog.e2e.job;

import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.MySqlBinlogSourceBuilder;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.data.RowData;

/**
 * Runs each of several sources into a {@link StrictFold} of its own. The arguments are a folder for
 * the reports, the sources' table patterns with commas between them, and options as key=value.
 */
public final class FoldJob {
    /** The option under which the sources repair their tables, whose primary key must be u. */
    public static final String REPAIR = "scan.unlogged-changes=repair";

    private FoldJob() {}

    public static void main(String[] arguments) throws Exception {
        var flink = StreamExecutionEnvironment.getExecutionEnvironment();
        boolean repairs = List.of(arguments).contains(REPAIR);
        String[] patterns = arguments[1].split(",");
        for (int i = 0; i < patterns.length; i++) {
            MySqlBinlogSourceBuilder source =
                    MySqlBinlogSource.builder()
                            .jobConfiguration(flink.getConfiguration())
                            .tableName(patterns[i]);
            for (String option : List.of(arguments).subList(2, arguments.length)) {
                String[] keyAndValue = option.split("=", 2);
                source.option(keyAndValue[0], keyAndValue[1]);
            }
            FoldReport report = FoldReport.of(arguments[0], i);
            changelog(flink, source, repairs, "binlog " + i)
                    .filter(new SinkFaults(report.folder()))
                    .uid("faults " + i)
                    .setParallelism(1)
                    .map(new StrictFold(report, !repairs))
                    .uid("fold " + i)
                    .setParallelism(1)
                    .sinkTo(new DiscardingSink<>())
                    .uid("end " + i)
                    .setParallelism(1);
        }
        flink.execute("strict fold");
    }

    private static DataStream<RowData> changelog(
            StreamExecutionEnvironment flink,
            MySqlBinlogSourceBuilder source,
            boolean repairs,
            String name) {
        Schema.Builder columns =
                Schema.newBuilder()
                        .columnByMetadata("table_name", DataTypes.STRING())
                        .column("u", DataTypes.BIGINT().notNull())
                        .column("v", DataTypes.BIGINT())
                        .column("payload", DataTypes.BYTES())
                        .columnByMetadata("is_snapshot", DataTypes.BOOLEAN());
        WatermarkStrategy<RowData> none = WatermarkStrategy.noWatermarks();
        return repairs
                ? source.buildRepairedStream(flink, columns.primaryKey("u").build(), none, name)
                : flink.fromSource(source.buildRowData(columns.build()), none, name).uid(name);
    }
}

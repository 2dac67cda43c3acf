package io.github.flinkbinlog.e2e.job;

import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.MySqlBinlogSourceBuilder;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.sink.v2.DiscardingSink;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;

/**
 * Runs each of several sources into a {@link StrictFold} of its own. The arguments are a folder for
 * the reports, the sources' table patterns with commas between them, and options as key=value.
 */
public final class FoldJob {
    private static final Schema COLUMNS =
            Schema.newBuilder()
                    .columnByMetadata("table_name", DataTypes.STRING())
                    .column("u", DataTypes.BIGINT())
                    .column("v", DataTypes.BIGINT())
                    .column("payload", DataTypes.BYTES())
                    .columnByMetadata("is_snapshot", DataTypes.BOOLEAN())
                    .build();

    private FoldJob() {}

    public static void main(String[] arguments) throws Exception {
        var flink = StreamExecutionEnvironment.getExecutionEnvironment();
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
            flink.fromSource(
                            source.buildRowData(COLUMNS),
                            WatermarkStrategy.noWatermarks(),
                            "binlog " + i)
                    .uid("binlog " + i)
                    .filter(new SinkFaults(report.folder()))
                    .uid("faults " + i)
                    .setParallelism(1)
                    .map(new StrictFold(report))
                    .uid("fold " + i)
                    .setParallelism(1)
                    .sinkTo(new DiscardingSink<>())
                    .uid("end " + i)
                    .setParallelism(1);
        }
        flink.execute("strict fold");
    }
}

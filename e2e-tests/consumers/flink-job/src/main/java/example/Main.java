package example;

import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.MySqlBinlogSourceBuilder;
import io.github.flinkbinlog.source.deserializer.ChangeDeserializer;
import io.github.flinkbinlog.source.deserializer.RowChange;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;

/**
 * Prints a table's changes from a binlog file. Arguments: {@code buildJson} or {@code build}, the
 * file and the table.
 */
public final class Main {
    public static void main(String[] arguments) throws Exception {
        MySqlBinlogSourceBuilder builder =
                MySqlBinlogSource.builder()
                        .path(arguments[1])
                        .databaseName(".*")
                        .tableName(arguments[2]);
        MySqlBinlogSource<String> source =
                arguments[0].equals("buildJson")
                        ? builder.buildJson(MessageFormat.MESSAGE)
                        : builder.build(new OperationNames());

        Configuration loopback =
                Configuration.fromMap(
                        Map.of(
                                "rest.bind-address", "127.0.0.1",
                                "jobmanager.bind-host", "127.0.0.1",
                                "taskmanager.bind-host", "127.0.0.1"));
        var flink = StreamExecutionEnvironment.createLocalEnvironment(1, loopback);
        flink.fromSource(source, WatermarkStrategy.noWatermarks(), "binlog").print();
        flink.execute();
    }

    /** Emits only the kind of each change, under the name that the JSON messages use. */
    private static final class OperationNames implements ChangeDeserializer<String> {
        @Override
        public void row(RowChange change, Collector<String> out) {
            String operation =
                    change.before() == null
                            ? "insert"
                            : change.after() == null ? "delete" : "update";
            out.collect("{\"operation\":\"" + operation + "\"}");
        }

        @Override
        public TypeInformation<String> getProducedType() {
            return Types.STRING;
        }
    }
}

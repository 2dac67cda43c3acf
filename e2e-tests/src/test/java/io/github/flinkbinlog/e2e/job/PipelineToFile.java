package io.github.flinkbinlog.e2e.job;

import io.github.flinkbinlog.testing.PipelineChain;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.utils.SchemaUtils;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * A Flink CDC pipeline that appends a line to a file for each event. Its arguments are the file,
 * and the source's options as {@code key=value}.
 */
public final class PipelineToFile {
    private PipelineToFile() {}

    public static void main(String[] arguments) throws Exception {
        String file = arguments[0];
        Map<String, String> options =
                Arrays.stream(arguments)
                        .skip(1)
                        .map(option -> option.split("=", 2))
                        .collect(Collectors.toMap(option -> option[0], option -> option[1]));
        StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
        env.setParallelism(1);
        PipelineChain chain = new PipelineChain(env, SchemaChangeBehavior.EVOLVE, false);
        chain.write(
                chain.partition(chain.read(chain.source(options)), change -> {}),
                context -> new LineWriter(Path.of(file), new HashMap<>()));
        env.execute("pipeline");
    }

    private record LineWriter(Path file, Map<TableId, Schema> schemas)
            implements SinkWriter<Event> {
        @Override
        public void write(Event event, Context context) throws IOException {
            String line =
                    event instanceof DataChangeEvent row
                            ? describe(row)
                            : apply((SchemaChangeEvent) event);
            Files.write(file, List.of(line), StandardOpenOption.APPEND);
        }

        private String describe(DataChangeEvent row) {
            return row.op()
                    + " "
                    + SchemaUtils.restoreOriginalData(
                            row.after(),
                            SchemaUtils.createFieldGetters(schemas.get(row.tableId())));
        }

        private String apply(SchemaChangeEvent change) {
            Schema schema =
                    SchemaUtils.applySchemaChangeEvent(schemas.get(change.tableId()), change);
            schemas.put(change.tableId(), schema);
            return change.getType() + " " + schema.getColumnNames();
        }

        @Override
        public void flush(boolean endOfInput) {}

        @Override
        public void close() {}
    }
}

package io.github.flinkbinlog.examples;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.source.MySqlBinlogSource;
import io.github.flinkbinlog.source.MySqlBinlogSourceBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/**
 * Sends the rows of a whole database, and then its changes, to one topic, at least once.
 *
 * <p>Arguments: {@code kafka:9092 changes hostname=db username=cdc password-file=/etc/cdc
 * database-name=shop}, and any other option of the connector.
 */
public final class DatabaseToKafka {
    private static final ObjectMapper JSON = new ObjectMapper();

    private DatabaseToKafka() {}

    public static void main(String[] arguments) throws Exception {
        var flink = StreamExecutionEnvironment.getExecutionEnvironment();
        flink.enableCheckpointing(1_000);

        MySqlBinlogSourceBuilder source =
                MySqlBinlogSource.builder()
                        .tableName(".*")
                        .jobConfiguration(flink.getConfiguration());
        for (String option : List.of(arguments).subList(2, arguments.length)) {
            String[] keyAndValue = option.split("=", 2);
            source.option(keyAndValue[0], keyAndValue[1]);
        }

        KafkaRecordSerializationSchema<String> records =
                KafkaRecordSerializationSchema.<String>builder()
                        .setTopic(arguments[1])
                        .setKeySerializationSchema(DatabaseToKafka::tableOf)
                        .setValueSerializationSchema(new SimpleStringSchema())
                        .build();
        KafkaSink<String> kafka =
                KafkaSink.<String>builder()
                        .setBootstrapServers(arguments[0])
                        .setDeliveryGuarantee(DeliveryGuarantee.AT_LEAST_ONCE)
                        .setRecordSerializer(records)
                        .build();

        flink.fromSource(
                        source.buildJson(MessageFormat.MESSAGE),
                        WatermarkStrategy.noWatermarks(),
                        "binlog")
                .uid("binlog")
                .sinkTo(kafka)
                .uid("kafka");
        flink.execute("database to Kafka");
    }

    /** With the table as the key, its changes stay in order even when a primary key changes. */
    private static byte[] tableOf(String message) {
        try {
            JsonNode change = JSON.readTree(message);
            String table = change.get("schema").asText() + "." + change.get("table").asText();
            return table.getBytes(StandardCharsets.UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

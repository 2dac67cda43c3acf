package io.github.flinkbinlog.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.testing.TestServer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.cdc.common.data.ArrayData;
import org.apache.flink.cdc.common.data.DecimalData;
import org.apache.flink.cdc.common.data.LocalZonedTimestampData;
import org.apache.flink.cdc.common.data.RecordData;
import org.apache.flink.cdc.common.data.TimestampData;
import org.apache.flink.cdc.common.event.TableId;
import org.apache.flink.cdc.common.schema.Column;
import org.apache.flink.cdc.common.schema.Schema;
import org.apache.flink.cdc.common.types.DataType;
import org.apache.flink.cdc.common.types.DataTypeFamily;
import org.apache.flink.cdc.common.types.DataTypeRoot;

/** One text for each value, whether it comes from a pipeline's record or from the server. */
final class Cells {
    private Cells() {}

    /** Reads a record with Flink CDC's own accessors. */
    static Map<String, String> of(RecordData record, Schema schema) {
        assertThat(record.getArity()).isEqualTo(schema.getColumnCount());
        Map<String, String> cells = new HashMap<>();
        for (int i = 0; i < record.getArity(); i++) {
            Column column = schema.getColumns().get(i);
            Object value =
                    RecordData.createFieldGetter(column.getType().nullable(), i)
                            .getFieldOrNull(record);
            cells.put(column.getName(), value == null ? null : text(value));
        }
        return cells;
    }

    private static String text(Object value) {
        if (value instanceof Boolean flag) {
            return flag ? "1" : "0";
        } else if (value instanceof Float || value instanceof Double) {
            return Double.toString(((Number) value).doubleValue() + 0.0);
        } else if (value instanceof DecimalData decimal) {
            return decimal.toBigDecimal().stripTrailingZeros().toPlainString();
        } else if (value instanceof byte[] bytes) {
            return HexFormat.of().formatHex(bytes);
        } else if (value instanceof ArrayData labels) {
            return IntStream.range(0, labels.size())
                    .mapToObj(i -> labels.getString(i).toString())
                    .collect(Collectors.joining(","));
        } else if (value instanceof TimestampData timestamp) {
            return timestamp.toLocalDateTime().toString();
        } else if (value instanceof LocalZonedTimestampData timestamp) {
            return LocalDateTime.ofInstant(timestamp.toInstant(), ZoneOffset.UTC).toString();
        }
        return value.toString();
    }

    /** The server's own answer for a table, with these columns. */
    static List<List<String>> select(TestServer server, TableId table, Schema schema)
            throws SQLException {
        String columns =
                schema.getColumns().stream()
                        .map(Cells::expression)
                        .collect(Collectors.joining(", "));
        List<List<String>> rows = new ArrayList<>();
        try (java.sql.Connection root = server.connect(table.getSchemaName());
                java.sql.Statement statement = root.createStatement()) {
            statement.execute("SET time_zone = '+00:00'");
            ResultSet result =
                    statement.executeQuery(
                            "SELECT " + columns + " FROM " + Sql.identifier(table.getTableName()));
            while (result.next()) {
                List<String> row = new ArrayList<>();
                for (DataType type : schema.getColumnDataTypes()) {
                    byte[] bytes = result.getBytes(row.size() + 1);
                    row.add(
                            bytes == null
                                    ? null
                                    : text(
                                            bytes,
                                            type,
                                            result.getMetaData()
                                                    .getColumnTypeName(row.size() + 1)));
                }
                rows.add(row);
            }
        }
        return rows;
    }

    /** A text result rounds a FLOAT. */
    private static String expression(Column column) {
        DataType type = column.getType();
        return Sql.identifier(column.getName())
                + (type.is(DataTypeFamily.APPROXIMATE_NUMERIC)
                        ? " + 0e0"
                        : type.is(DataTypeRoot.BOOLEAN) ? " + 0" : "");
    }

    private static String text(byte[] bytes, DataType type, String serverType) {
        String text = new String(bytes, StandardCharsets.UTF_8);
        return switch (type.getTypeRoot()) {
            case FLOAT, DOUBLE -> text(Double.valueOf(text));
            case BOOLEAN, TINYINT, SMALLINT, INTEGER, BIGINT, DECIMAL ->
                    new BigDecimal(text).stripTrailingZeros().toPlainString();
            case BINARY, VARBINARY -> text(serverType.equals("BIT") ? reversed(bytes) : bytes);
            case TIME_WITHOUT_TIME_ZONE -> LocalTime.parse(text).toString();
            case TIMESTAMP_WITHOUT_TIME_ZONE, TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
                    LocalDateTime.parse(text.replace(' ', 'T')).toString();
            default -> text;
        };
    }

    private static byte[] reversed(byte[] bytes) {
        byte[] reversed = new byte[bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            reversed[i] = bytes[bytes.length - 1 - i];
        }
        return reversed;
    }
}

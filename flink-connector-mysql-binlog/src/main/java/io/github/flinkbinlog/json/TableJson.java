package io.github.flinkbinlog.json;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.SerializedString;
import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Writes the rows of one table definition as JSON objects. */
final class TableJson {
    private record Field(int column, SerializedString name, JsonCell cell) {}

    private final TableDefinition table;
    private final MessageFormat format;
    private final List<Field> fields = new ArrayList<>();
    private final String primary;
    private final List<String> keys;

    TableJson(TableDefinition table, MessageFormat format, ByteBuilder buffer) {
        this.table = table;
        this.format = format;
        for (int i = 0; i < table.columns().size(); i++) {
            Column column = table.columns().get(i);
            if (!column.hidden()) {
                JsonCell cell =
                        format == MessageFormat.DEBEZIUM
                                ? new DebeziumCell(column.type(), buffer)
                                : new JsonCell(column.type(), buffer);
                fields.add(new Field(i, new SerializedString(column.name()), cell));
            }
        }
        primary = String.join(",", names(table.primaryKey().stream()));
        keys =
                names(
                        Stream.concat(
                                table.primaryKey().stream(),
                                table.uniqueKeys().stream().flatMap(List::stream)));
    }

    private List<String> names(Stream<Integer> columns) {
        return columns.distinct()
                .map(table.columns()::get)
                .filter(c -> !c.hidden())
                .map(Column::name)
                .toList();
    }

    TableDefinition table() {
        return table;
    }

    /** Writes the fields {@code primary}, {@code keys} and {@code columns}. */
    void writeLayout(JsonGenerator json) throws IOException {
        json.writeStringField("primary", primary);
        json.writeArrayFieldStart("keys");
        for (String key : keys) {
            json.writeString(key);
        }
        json.writeEndArray();
        json.writeArrayFieldStart("columns");
        for (Field field : fields) {
            json.writeString(field.name);
        }
        json.writeEndArray();
    }

    void writeRow(Row row, JsonGenerator json) throws IOException {
        json.writeStartObject();
        for (Field field : fields) {
            if (row.isPresent(field.column)) {
                json.writeFieldName(field.name);
                writeCell(row, field, json);
            } else if (format == MessageFormat.DEBEZIUM) {
                throw ServerSettingException.needsFullRowImage(
                        describe(field)
                                + " is not in the logged row, and a reader of Debezium's"
                                + " envelope would take it for NULL. Have the server log whole rows:"
                                + " SET GLOBAL binlog_row_image = FULL.");
            }
        }
        json.writeEndObject();
    }

    private void writeCell(Row row, Field field, JsonGenerator json) throws IOException {
        try {
            field.cell.write(row, field.column, json);
        } catch (CorruptDataException e) {
            throw new CorruptDataException(describe(field) + ": " + e.getMessage(), e);
        } catch (BinlogException e) {
            throw new BinlogException(describe(field) + ": " + e.getMessage(), e);
        }
    }

    private String describe(Field field) {
        return "Column " + field.name.getValue() + " of " + table.id();
    }
}

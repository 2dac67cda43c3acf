package io.github.flinkbinlog.json;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the rows of one table definition, and keeps what all its messages have in common. */
final class TableJson {
    /**
     * @param label the column's name in quotes, after a comma and before a colon
     */
    private record Field(int column, byte[] label, JsonCell cell) {}

    private final TableDefinition table;
    private final MessageFormat format;
    private final JsonCell.Target target;
    private final Field[] fields;
    private final byte[] nameFields;

    /** By the ordinal of the operation. */
    private final byte[][] operationFields;

    TableJson(TableDefinition table, MessageFormat format, JsonCell.Target target) {
        this.table = table;
        this.format = format;
        this.target = target;
        fields =
                IntStream.range(0, table.columns().size())
                        .filter(column -> !table.columns().get(column).hidden())
                        .mapToObj(this::field)
                        .toArray(Field[]::new);
        nameFields = nameFields(table.id(), format);
        byte[] layout = layout();
        operationFields = new byte[Operation.values().length][];
        for (Operation operation : Operation.values()) {
            operationFields[operation.ordinal()] = operationFields(operation, layout);
        }
    }

    private Field field(int index) {
        Column column = table.columns().get(index);
        byte[] name = JsonText.bytes(column.name());
        ByteBuilder label = new ByteBuilder().u8(',');
        JsonText.string(name, 0, name.length, label);
        return new Field(
                index,
                label.u8(':').toByteArray(),
                format == MessageFormat.DEBEZIUM
                        ? new DebeziumCell(column.type(), target)
                        : new JsonCell(column.type(), target));
    }

    /** The two fields that name a database and a table. */
    static byte[] nameFields(TableId table, MessageFormat format) {
        ByteBuilder out = new ByteBuilder();
        out.utf8(format == MessageFormat.DEBEZIUM ? "\"db\":" : "\"schema\":");
        JsonText.string(table.database(), out).utf8(",\"table\":");
        return JsonText.string(table.table(), out).toByteArray();
    }

    private static byte[] operationFields(Operation operation, byte[] layout) {
        return new ByteBuilder()
                .utf8(",\"operation\":\"" + operation.name().toLowerCase(Locale.ROOT) + "\"")
                .bytes(layout)
                .utf8(operation == Operation.DELETE ? ",\"old\":" : ",\"new\":")
                .toByteArray();
    }

    /** The fields {@code primary}, {@code keys} and {@code columns}, each after a comma. */
    private byte[] layout() {
        ByteBuilder out = new ByteBuilder().utf8(",\"primary\":");
        JsonText.string(String.join(",", names(table.primaryKey().stream())), out);
        out.utf8(",\"keys\":[");
        List<String> keys =
                names(
                        Stream.concat(
                                table.primaryKey().stream(),
                                table.uniqueKeys().stream().flatMap(List::stream)));
        for (int i = 0; i < keys.size(); i++) {
            JsonText.string(keys.get(i), i == 0 ? out : out.u8(','));
        }
        out.utf8("],\"columns\":[");
        for (int i = 0; i < fields.length; i++) {
            int start = i == 0 ? 1 : 0;
            out.bytes(fields[i].label, start, fields[i].label.length - 1 - start);
        }
        return out.u8(']').toByteArray();
    }

    private List<String> names(Stream<Integer> columns) {
        return columns.distinct()
                .map(table.columns()::get)
                .filter(column -> !column.hidden())
                .map(Column::name)
                .toList();
    }

    TableDefinition table() {
        return table;
    }

    byte[] nameFields() {
        return nameFields;
    }

    /**
     * What a message has between its timestamp and its first row, which is the new one if there is
     * one.
     */
    byte[] operationFields(Operation operation) {
        return operationFields[operation.ordinal()];
    }

    void writeRow(Row row, ByteBuilder out) {
        target.out = out;
        int start = out.length();
        for (Field field : fields) {
            if (row.isPresent(field.column)) {
                out.bytes(field.label);
                writeCell(row, field);
            } else if (format == MessageFormat.DEBEZIUM) {
                throw new BinlogException(
                        describe(field)
                                + " is not in the logged row, and a reader of Debezium's"
                                + " envelope would take it for NULL. Have the server log whole rows:"
                                + " SET GLOBAL binlog_row_image = FULL.");
            }
        }
        if (out.length() == start) {
            out.u8('{');
        } else {
            // The brace takes the place of the first label's comma.
            out.array()[start] = '{';
        }
        out.u8('}');
    }

    private void writeCell(Row row, Field field) {
        try {
            row.read(field.column, field.cell);
        } catch (CorruptDataException e) {
            throw new CorruptDataException(describe(field) + ": " + e.getMessage(), e);
        } catch (BinlogException e) {
            throw new BinlogException(describe(field) + ": " + e.getMessage(), e);
        }
    }

    private String describe(Field field) {
        return "Column " + table.columns().get(field.column).name() + " of " + table.id();
    }
}

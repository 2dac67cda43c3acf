package io.github.flinkbinlog.json;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import java.io.IOException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Optional;
import javax.annotation.Nullable;

/** Writes changes as JSON messages. Not thread-safe. */
@Internal
public final class MessageWriter {
    private final MessageFormat format;
    private final RowJson rows;
    private final ByteBuilder clock = new ByteBuilder();

    public MessageWriter(MessageFormat format) {
        this.format = format;
        this.rows = new RowJson(format);
    }

    /** Appends one message, which holds no line break. */
    public void write(Change change, ByteBuilder out) {
        TableJson table = rows.of(change.table());
        RowJson.append(
                out,
                json -> {
                    if (format == MessageFormat.DEBEZIUM) {
                        DebeziumEnvelope.write(change, table, json);
                    } else {
                        writeMessage(change, table, json);
                    }
                });
    }

    /**
     * Appends a message for a TRUNCATE, and returns whether it did. Flink's {@code debezium-json}
     * fails on Debezium's message for it, so that format has none.
     */
    public boolean write(LoggedStatement statement, ByteBuilder out) {
        Optional<StatementEffect> truncation =
                statement.effects().stream()
                        .filter(effect -> effect.kind().isTruncation())
                        .findFirst();
        if (truncation.isEmpty() || format == MessageFormat.DEBEZIUM) {
            return false;
        }
        RowJson.append(
                out,
                json -> {
                    open(truncation.get().table(), statement.origin(), "truncate", json);
                    json.writeEndObject();
                });
        return true;
    }

    private void writeMessage(Change change, TableJson table, JsonGenerator json)
            throws IOException {
        String operation =
                switch (change.operation()) {
                    case INSERT -> "insert";
                    case UPDATE -> "update";
                    case DELETE -> "delete";
                };
        open(change.table().id(), change.origin(), operation, json);
        table.writeLayout(json);
        writeImage("new", change.after(), table, json);
        writeImage("old", change.before(), table, json);
        json.writeEndObject();
    }

    private void open(TableId table, Origin origin, String operation, JsonGenerator json)
            throws IOException {
        json.writeStartObject();
        json.writeStringField("schema", table.database());
        json.writeStringField("table", table.table());
        var time = LocalDateTime.ofEpochSecond(origin.timestampSeconds(), 0, ZoneOffset.UTC);
        clock.clear();
        ServerText.dateTime(
                time.getYear(),
                time.getMonthValue(),
                time.getDayOfMonth(),
                time.toLocalTime().toSecondOfDay(),
                0,
                0,
                clock);
        json.writeStringField("timestamp", clock.toString());
        json.writeStringField("operation", operation);
    }

    private static void writeImage(
            String name, @Nullable Row row, TableJson table, JsonGenerator json)
            throws IOException {
        if (row != null) {
            json.writeFieldName(name);
            table.writeRow(row, json);
        }
    }
}

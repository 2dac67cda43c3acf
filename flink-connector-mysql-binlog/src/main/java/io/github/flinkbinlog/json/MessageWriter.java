package io.github.flinkbinlog.json;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.ServerText;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Optional;

/** Writes changes as JSON messages. Not thread-safe. */
@Internal
public final class MessageWriter {
    private static final byte[] OLD = JsonText.bytes(",\"old\":");

    private final MessageFormat format;
    private final RowJson rows;
    private final DebeziumEnvelope envelope = new DebeziumEnvelope();

    /** The last message's timestamp field, which most messages repeat. */
    private final ByteBuilder timeField = new ByteBuilder();

    private long timeFieldSeconds = -1;

    public MessageWriter(MessageFormat format) {
        this.format = format;
        this.rows = new RowJson(format);
    }

    /** Appends one message, which holds no line break, or on an error nothing. */
    public void write(Change change, ByteBuilder out) {
        TableJson table = rows.of(change.table());
        int start = out.length();
        try {
            if (format == MessageFormat.DEBEZIUM) {
                envelope.write(change, table, out);
            } else {
                writeMessage(change, table, out);
            }
        } catch (BinlogException e) {
            out.truncate(start);
            throw e;
        }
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
        open(TableJson.nameFields(truncation.get().table(), format), statement.origin(), out);
        out.utf8(",\"operation\":\"truncate\"}");
        return true;
    }

    private void writeMessage(Change change, TableJson table, ByteBuilder out) {
        open(table.nameFields(), change.origin(), out);
        out.bytes(table.operationFields(change.operation()));
        Row after = change.after();
        Row before = change.before();
        if (after != null) {
            table.writeRow(after, out);
        }
        if (before != null) {
            table.writeRow(before, after == null ? out : out.bytes(OLD));
        }
        out.u8('}');
    }

    private void open(byte[] nameFields, Origin origin, ByteBuilder out) {
        if (origin.timestampSeconds() != timeFieldSeconds) {
            timeFieldSeconds = origin.timestampSeconds();
            var time = LocalDateTime.ofEpochSecond(timeFieldSeconds, 0, ZoneOffset.UTC);
            timeField.clear();
            ServerText.dateTime(
                    time.getYear(),
                    time.getMonthValue(),
                    time.getDayOfMonth(),
                    time.toLocalTime().toSecondOfDay(),
                    0,
                    0,
                    timeField.utf8(",\"timestamp\":\""));
            timeField.u8('"');
        }
        out.u8('{').bytes(nameFields).bytes(timeField.array(), 0, timeField.length());
    }
}

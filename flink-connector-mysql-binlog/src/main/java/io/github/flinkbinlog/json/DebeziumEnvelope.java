package io.github.flinkbinlog.json;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.value.Digits;
import io.github.flinkbinlog.value.Row;
import java.util.Objects;
import javax.annotation.Nullable;

/** Writes changes in the envelope of Debezium's MySQL connector, without a schema. */
final class DebeziumEnvelope {
    private static final byte[] BEFORE = JsonText.bytes("{\"before\":");
    private static final byte[] AFTER = JsonText.bytes(",\"after\":");
    private static final byte[] SOURCE =
            JsonText.bytes(",\"source\":{\"connector\":\"mysql\",\"ts_ms\":");
    private static final byte[] IN_SNAPSHOT = JsonText.bytes(",\"snapshot\":\"true\",");
    private static final byte[] IN_LOG = JsonText.bytes(",\"snapshot\":\"false\",");
    private static final byte[] SERVER_ID = JsonText.bytes(",\"server_id\":");
    private static final byte[] POSITION = JsonText.bytes(",\"pos\":");
    private static final byte[] ROW = JsonText.bytes(",\"row\":");
    private static final byte[] QUERY = JsonText.bytes(",\"query\":");
    private static final byte[] OPERATION = JsonText.bytes("},\"op\":\"");
    private static final byte[] WRITTEN_AT = JsonText.bytes("\",\"ts_ms\":");

    private final RepeatedField gtid = new RepeatedField("gtid");
    private final RepeatedField file = new RepeatedField("file");

    void write(Change change, TableJson table, ByteBuilder out) {
        writeImage(change.before(), table, out.bytes(BEFORE));
        writeImage(change.after(), table, out.bytes(AFTER));
        Origin origin = change.origin();
        Digits.appendSigned(origin.timestampSeconds() * 1000, out.bytes(SOURCE));
        out.bytes(origin.snapshot() ? IN_SNAPSHOT : IN_LOG).bytes(table.nameFields());
        Digits.appendSigned(origin.serverId(), out.bytes(SERVER_ID));
        gtid.write(origin.gtid(), out);
        file.write(origin.file(), out);
        Digits.appendSigned(origin.position(), out.bytes(POSITION));
        Digits.appendSigned(origin.row(), out.bytes(ROW));
        JsonText.string(origin.query(), out.bytes(QUERY));
        char operation =
                switch (change.operation()) {
                    case INSERT -> origin.snapshot() ? 'r' : 'c';
                    case UPDATE -> 'u';
                    case DELETE -> 'd';
                };
        out.bytes(OPERATION).u8(operation);
        Digits.appendSigned(System.currentTimeMillis(), out.bytes(WRITTEN_AT));
        out.u8('}');
    }

    private static void writeImage(@Nullable Row row, TableJson table, ByteBuilder out) {
        if (row == null) {
            out.bytes(JsonText.NULL);
        } else {
            table.writeRow(row, out);
        }
    }

    /** A string field that is encoded again only when its value changes. */
    private static final class RepeatedField {
        private final ByteBuilder encoded = new ByteBuilder();
        private final int labelLength;
        private @Nullable Object value;

        RepeatedField(String name) {
            labelLength = encoded.utf8(",\"" + name + "\":").length();
            encoded.bytes(JsonText.NULL);
        }

        void write(@Nullable Object next, ByteBuilder out) {
            if (!Objects.equals(next, value)) {
                value = next;
                encoded.truncate(labelLength);
                JsonText.string(Objects.toString(next, null), encoded);
            }
            out.bytes(encoded.array(), 0, encoded.length());
        }
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.json.RowJson;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.OutputSettings.Changelog;
import io.github.flinkbinlog.value.Row;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import javax.annotation.Nullable;
import org.apache.flink.types.RowKind;

/** Makes the writer of a metadata field, for the rows of one table. */
final class MetadataWriters {
    private static final byte[][] KINDS =
            Arrays.stream(RowKind.values())
                    .map(kind -> utf8(kind.shortString()))
                    .toArray(byte[][]::new);

    private final RowWriter row;
    private final int position;
    private final TableDefinition table;

    MetadataWriters(RowWriter row, int position, TableDefinition table) {
        this.row = row;
        this.position = position;
        this.table = table;
    }

    FieldWriter of(MetadataColumn column, String channel, OutputSettings output) {
        return switch (column) {
            case DATABASE_NAME -> constant(table.id().database());
            case TABLE_NAME -> constant(table.id().table());
            case CHANNEL -> constant(channel);
            case ROW_KIND ->
                    (change, image, unchanged) ->
                            row.writeBytes(position, KINDS[row.kind().ordinal()]);
            case OP_TS -> number(origin -> origin.timestampSeconds() * 1000, 64);
            case IS_SNAPSHOT -> number(origin -> origin.snapshot() ? 1 : 0, 8);
            case POSITION -> number(Origin::position, 64);
            case SERVER_ID -> number(Origin::serverId, 64);
            case LAST_COMMITTED -> numberIfLogged(Origin::lastCommitted, 64);
            case SEQUENCE_NUMBER -> numberIfLogged(Origin::sequenceNumber, 64);
            case PARTITION_ID -> numberIfLogged(Origin::partitionId, 32);
            case FILE -> new Text(Origin::file);
            case GTID -> new Text(Origin::gtid);
            case QUERY -> new Text(Origin::query);
            case COMMIT_TS ->
                    (change, image, unchanged) -> commitTime(change.origin().commitMicros());
            case ROW_JSON -> rowJson(output.changelog());
        };
    }

    private FieldWriter constant(String text) {
        byte[] bytes = utf8(text);
        return (change, image, unchanged) -> row.writeBytes(position, bytes);
    }

    private FieldWriter number(ToLongFunction<Origin> getter, int bits) {
        return (change, image, unchanged) ->
                row.writeBits(position, getter.applyAsLong(change.origin()), bits);
    }

    private FieldWriter numberIfLogged(ToLongFunction<Origin> getter, int bits) {
        return (change, image, unchanged) -> {
            long value = getter.applyAsLong(change.origin());
            if (value < 0) {
                row.writeNull(position);
            } else {
                row.writeBits(position, value, bits);
            }
        };
    }

    private void commitTime(long micros) {
        row.writeWideTimestamp(position, micros / 1000, (int) (micros % 1000) * 1000);
    }

    /** In a changelog, a row with columns left out would not equal the row that it retracts. */
    private FieldWriter rowJson(Changelog changelog) {
        RowJson json = new RowJson();
        return (change, image, unchanged) -> {
            Row whole = unchanged == null ? image : new UpdatedRow(image, unchanged);
            if (changelog == Changelog.ALL
                    || changelog == Changelog.UPSERT && row.kind() != RowKind.DELETE) {
                requireAllColumns(whole);
            }
            json.write(table, whole, row.startText());
            row.writeBytes(position, row.text().array(), 0, row.text().length());
        };
    }

    private void requireAllColumns(Row image) {
        List<Column> columns = table.columns();
        for (int i = 0; i < columns.size(); i++) {
            if (!image.isPresent(i) && !columns.get(i).hidden()) {
                throw ColumnBinding.notLogged(table.id(), columns.get(i), "row_json");
            }
        }
    }

    private static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private interface Getter {
        @Nullable
        Object of(Origin origin);
    }

    /**
     * Writes a text value that is often the same for consecutive rows, and encodes it only when it
     * changes.
     */
    private final class Text implements FieldWriter {
        private final Getter getter;
        private @Nullable Object last;
        private byte[] bytes = {};

        Text(Getter getter) {
            this.getter = getter;
        }

        @Override
        public void write(Change change, Row image, @Nullable Row unchanged) {
            Object value = getter.of(change.origin());
            if (value == null) {
                row.writeNull(position);
                return;
            } else if (!value.equals(last)) {
                last = value;
                bytes = utf8(value.toString());
            }
            row.writeBytes(position, bytes);
        }
    }
}

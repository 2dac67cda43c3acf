package io.github.flinkbinlog.benchmark;

import com.github.shyiko.mysql.binlog.event.Event;
import com.github.shyiko.mysql.binlog.event.TableMapEventData;
import com.github.shyiko.mysql.binlog.event.TransactionPayloadEventData;
import com.github.shyiko.mysql.binlog.event.WriteRowsEventData;
import com.github.shyiko.mysql.binlog.event.deserialization.ColumnType;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDeserializer;
import com.github.shyiko.mysql.binlog.event.deserialization.EventDeserializer.CompatibilityMode;
import com.github.shyiko.mysql.binlog.event.deserialization.json.JsonBinary;
import com.github.shyiko.mysql.binlog.io.BufferedSocketInputStream;
import com.github.shyiko.mysql.binlog.io.ByteArrayInputStream;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import org.openjdk.jmh.infra.Blackhole;

/** Reads every cell of one table's inserts with mysql-binlog-connector-java. */
final class PeerDecoder {
    private final Blackhole cells;
    private byte[] types = {};
    private long rows;
    private long idSum;

    PeerDecoder(Blackhole cells) {
        this.cells = cells;
    }

    Ids read(byte[] log) throws IOException {
        // Its cheapest forms of the values, and the unsynchronized stream that its client uses.
        EventDeserializer events = new EventDeserializer();
        events.setCompatibilityMode(
                CompatibilityMode.DATE_AND_TIME_AS_LONG_MICRO,
                CompatibilityMode.CHAR_AND_BINARY_AS_BYTE_ARRAY);
        InputStream file = new java.io.ByteArrayInputStream(log);
        file.skipNBytes(FilePosition.FIRST_EVENT);
        var in = new ByteArrayInputStream(new BufferedSocketInputStream(file));
        for (Event event = events.nextEvent(in); event != null; event = events.nextEvent(in)) {
            accept(event);
        }
        return new Ids(rows, idSum);
    }

    private void accept(Event event) throws IOException {
        if (event.getData() instanceof WriteRowsEventData inserts) {
            for (Serializable[] row : inserts.getRows()) {
                readRow(row);
            }
        } else if (event.getData() instanceof TableMapEventData map) {
            types = map.getColumnTypes();
        } else if (event.getData() instanceof TransactionPayloadEventData payload) {
            for (Event inner : payload.getUncompressedEvents()) {
                accept(inner);
            }
        }
    }

    private void readRow(Serializable[] row) throws IOException {
        rows++;
        idSum += (Long) row[0];
        for (int column = 1; column < row.length; column++) {
            boolean json = (types[column] & 0xff) == ColumnType.JSON.getCode();
            cells.consume(json ? JsonBinary.parseAsString((byte[]) row[column]) : row[column]);
        }
    }
}

package io.github.flinkbinlog.benchmark;

import static java.util.Objects.requireNonNull;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventFramer;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.RowsEvent;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.row.LoggedRow;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import javax.annotation.Nullable;
import org.openjdk.jmh.infra.Blackhole;

/** Reads every cell of one table's inserts with this project's decoder, checksums verified. */
final class OwnDecoder implements CellVisitor {
    private final Blackhole cells;
    private @Nullable LoggedRow row;
    private int[] all = {};
    private CellVisitor[] sinks = {};
    private long rows;
    private long idSum;

    OwnDecoder(Blackhole cells) {
        this.cells = cells;
    }

    Ids read(byte[] log) {
        ByteBuffer bytes = ByteBuffer.wrap(log).order(ByteOrder.LITTLE_ENDIAN);
        try (EventFramer framer = new EventFramer(true)) {
            framer.startFile("binlog.000001");
            int at = (int) FilePosition.FIRST_EVENT;
            while (at < log.length) {
                int length = DecoderBenchmark.eventLength(bytes, at);
                accept(framer.frame(log, at, length));
                while (framer.hasInner()) {
                    accept(requireNonNull(framer.nextInner()));
                }
                at += length;
            }
        }
        return new Ids(rows, idSum);
    }

    private void accept(Event event) {
        if (event.type().isRows()) {
            ByteCursor images = ((RowsEvent) event.body()).images();
            while (images.hasRemaining()) {
                readRow(requireNonNull(row), images);
            }
        } else if (event.type() == EventType.TABLE_MAP && row == null) {
            // The connector too plans once for each distinct table map.
            List<TableMapEvent.Column> columns = ((TableMapEvent) event.body()).columns();
            all = IntStream.range(0, columns.size()).toArray();
            sinks = new CellVisitor[all.length];
            Arrays.fill(sinks, this);
            sinks[0] = new IdSink();
            row =
                    new LoggedRow(
                            columns.stream().map(TableMapEvent.Column::type).toList(),
                            columns.stream().map(TableMapEvent.Column::columnType).toList(),
                            event.format().serverVersion());
        }
    }

    private void readRow(LoggedRow row, ByteCursor images) {
        row.next(images);
        if (row.readMany(all, sinks) == all.length) {
            rows++;
        }
    }

    @Override
    public void nullValue() {
        cells.consume(0);
    }

    @Override
    public void integer(long value) {
        cells.consume(value);
    }

    @Override
    public void doubleValue(double value) {
        cells.consume(value);
    }

    @Override
    public void decimal(long unscaled) {
        cells.consume(unscaled);
    }

    @Override
    public void date(int year, int month, int day) {
        cells.consume(year + month + day);
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        cells.consume(year + month + day + secondOfDay + micros);
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        cells.consume(epochSecond + micros);
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        cells.consume(utf8);
        cells.consume(offset + length);
    }

    private final class IdSink implements CellVisitor {
        @Override
        public void nullValue() {
            throw new IllegalStateException("An id is NULL");
        }

        @Override
        public void integer(long id) {
            idSum += id;
        }
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Row;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** A change whose cells are calls on a sink. A null cell is one that the image lacks. */
public record FakeChange(TableDefinition table, Row before, Row after) implements Change {
    /** Makes the one call that a cell stands for. */
    public interface Cell extends Consumer<CellVisitor> {}

    static final Cell NULL = CellVisitor::nullValue;

    public static Cell integer(long value) {
        return sink -> sink.integer(value);
    }

    static Cell text(String value) {
        byte[] padded = ("x" + value + "y").getBytes(StandardCharsets.UTF_8);
        return sink -> sink.text(padded, 1, padded.length - 2);
    }

    static Cell bytes(byte... value) {
        return sink -> sink.bytes(value, 0, value.length);
    }

    public static Row row(Cell... cells) {
        return new Cells(Arrays.asList(cells));
    }

    @Override
    public Operation operation() {
        return before == null
                ? Operation.INSERT
                : after == null ? Operation.DELETE : Operation.UPDATE;
    }

    @Override
    public Origin origin() {
        throw new UnsupportedOperationException();
    }

    private record Cells(List<Cell> cells) implements Row {
        @Override
        public boolean isPresent(int column) {
            return cells.get(column) != null;
        }

        @Override
        public boolean isNull(int column) {
            return cells.get(column) == NULL;
        }

        @Override
        public void read(int column, CellVisitor sink) {
            cells.get(column).accept(sink);
        }

        @Override
        public void readStored(int column, CellVisitor sink) {
            read(column, sink);
        }

        @Override
        public int size() {
            return cells.size();
        }

        @Override
        public Row copy() {
            return this;
        }
    }
}

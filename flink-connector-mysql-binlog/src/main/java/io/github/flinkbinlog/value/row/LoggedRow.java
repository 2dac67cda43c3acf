package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.json.JsonDialect;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * A flyweight over the row images of a rows event. One pass finds where each cell lies, and a cell
 * is decoded only when it is read. Not thread-safe.
 */
@Internal
public final class LoggedRow implements Row {
    private static final int NULL = -1;
    static final int ABSENT = -2;
    private static final int PARTIAL_JSON = 1;
    private static final byte[] NO_BYTES = {};

    private final LoggedColumn[] columns;

    /** For each column, where its value starts (or NULL or ABSENT) and where it ends. */
    private final int[] cells;

    private final ScratchBuffers scratch = new ScratchBuffers();
    private @Nullable Image image;
    private byte[] array = NO_BYTES;
    private int start;
    private int end;

    /** By column, the documents that the cells' JSON diffs apply to. */
    private Map<Integer, ByteCursor> diffBases = Map.of();

    /** The columns that an event's images contain, and their {@link LoggedColumn#width widths}. */
    private record Image(BitSet present, int[] columns, int[] widths) {}

    /**
     * @param types one for each logged column, which it {@link LoggedType#matches matches}
     * @param serverVersion of the log's writer, on which the text of JSON depends
     */
    public LoggedRow(List<LoggedType> logged, List<ColumnType> types, String serverVersion) {
        JsonDialect dialect = JsonDialect.of(serverVersion);
        columns = new LoggedColumn[logged.size()];
        Arrays.setAll(columns, i -> new LoggedColumn(logged.get(i), types.get(i), dialect));
        cells = new int[2 * columns.length];
    }

    private LoggedRow(LoggedColumn[] columns) {
        this.columns = columns;
        cells = new int[2 * columns.length];
    }

    private LoggedRow(LoggedRow row) {
        columns = row.columns;
        array = Arrays.copyOfRange(row.array, row.start, row.end);
        end = array.length;
        cells = row.cells.clone();
        for (int i = 0; i < cells.length; i += 2) {
            if (cells[i] >= 0) {
                cells[i] -= row.start;
                cells[i + 1] -= row.start;
            }
        }
        if (!row.diffBases.isEmpty()) {
            diffBases = new HashMap<>(row.diffBases);
            diffBases.replaceAll(
                    (column, base) -> new ByteCursor(rest(base).bytes(base.remaining())));
        }
    }

    /** A second flyweight for the same table, which shares this one's column decoders. */
    public LoggedRow sibling() {
        return new LoggedRow(columns);
    }

    /**
     * Sets the columns that the next images contain. By default they contain all. An image with no
     * column has no bytes.
     */
    public void columns(BitSet present) {
        if (image == null || !image.present.equals(present)) {
            image = imageOf((BitSet) present.clone());
        }
    }

    private Image imageOf(BitSet present) {
        if (present.length() > columns.length) {
            throw new CorruptDataException(
                    "a row has "
                            + present.length()
                            + " columns, but its table map has "
                            + columns.length);
        }
        Arrays.fill(cells, ABSENT);
        int[] indexes = new int[present.cardinality()];
        int[] widths = new int[indexes.length];
        for (int i = 0, column = -1; i < indexes.length; i++) {
            column = present.nextSetBit(column + 1);
            indexes[i] = column;
            widths[i] = columns[column].width();
        }
        return new Image(present, indexes, widths);
    }

    /** Points this row at the image under the cursor, and moves the cursor past it. */
    public void next(ByteCursor images) {
        if (image == null) {
            var all = new BitSet();
            all.set(0, columns.length);
            image = imageOf(all);
        }
        int[] present = image.columns;
        int[] widths = image.widths;
        byte[] bytes = images.array();
        int nulls = images.skip((present.length + 7) >> 3);
        int at = images.position();
        int limit = images.limit();
        for (int i = 0; i < present.length; i++) {
            int cell = 2 * present[i];
            if ((bytes[nulls + (i >> 3)] >> (i & 7) & 1) != 0) {
                cells[cell] = NULL;
                continue;
            }
            int width = widths[i];
            if (width < 0) {
                int prefix = -width;
                width =
                        prefix > limit - at
                                ? -1
                                : (int) FixedWidthNumbers.little(bytes, at, prefix);
                at += prefix;
            }
            if (width < 0 || width > limit - at) {
                throw new CorruptDataException(
                        "the value of column "
                                + (present[i] + 1)
                                + " runs past the end of its rows event");
            }
            cells[cell] = at;
            at += width;
            cells[cell + 1] = at;
        }
        images.skip(at - images.position());
        array = bytes;
        start = nulls;
        end = at;
        diffBases = Map.of();
    }

    /**
     * As {@link #next}, for the after-image of a partial update, in which a JSON cell may hold
     * diffs. Such a cell reads as the whole document, or is absent if the before-image lacks the
     * document.
     */
    public void nextPartial(ByteCursor images, LoggedRow before) {
        long options = images.lenenc();
        if (options == 0) {
            next(images);
            return;
        } else if (options != PARTIAL_JSON) {
            throw new CorruptDataException("row value options " + options + " are not known");
        }
        int[] json = IntStream.range(0, columns.length).filter(i -> columns[i].isJson()).toArray();
        BitSet partial = BitSet.valueOf(images.bytes((json.length + 7) >> 3));
        next(images);
        diffBases = new HashMap<>();
        for (int i = 0; i < json.length; i++) {
            int column = json[i];
            if (!partial.get(i) || cells[2 * column] < 0) {
                continue;
            }
            if (!before.isPresent(column)) {
                cells[2 * column] = ABSENT;
            } else if (before.isNull(column)) {
                throw new CorruptDataException(
                        "column " + (column + 1) + " has JSON diffs on NULL");
            } else {
                diffBases.put(column, before.cell(column));
            }
        }
    }

    /**
     * Drops the reference to the last image. A table's flyweights live as long as the job, and
     * would otherwise keep a whole buffer of events from being collected.
     */
    public void release() {
        array = NO_BYTES;
        diffBases = Map.of();
        scratch.trim();
    }

    @Override
    public boolean isPresent(int column) {
        return cells[2 * column] != ABSENT;
    }

    @Override
    public boolean isNull(int column) {
        return cells[2 * column] == NULL;
    }

    @Override
    public void read(int column, CellVisitor visitor) {
        int from = cells[2 * column];
        if (from >= 0 && diffBases.isEmpty()) {
            columns[column].read(array, from, cells[2 * column + 1], visitor, scratch);
        } else {
            readUnusual(column, visitor);
        }
    }

    @Override
    public int readMany(int[] wanted, CellVisitor[] visitors) {
        return diffBases.isEmpty()
                ? LoggedColumn.readMany(columns, array, cells, wanted, visitors, scratch)
                : Row.super.readMany(wanted, visitors);
    }

    private void readUnusual(int column, CellVisitor visitor) {
        int from = cells[2 * column];
        if (from == NULL) {
            visitor.nullValue();
            return;
        } else if (from == ABSENT) {
            throw new IllegalStateException("Column " + column + " is not in the row image");
        }
        ByteCursor base = diffBases.get(column);
        if (base == null) {
            columns[column].read(array, from, cells[2 * column + 1], visitor, scratch);
        } else {
            columns[column].readDiffs(rest(base), cell(column), visitor, scratch);
        }
    }

    @Override
    public void readStored(int column, CellVisitor visitor) {
        int from = cells[2 * column];
        if (from >= 0 && columns[column].isText()) {
            columns[column].readStored(array, from, cells[2 * column + 1], visitor);
        } else {
            read(column, visitor);
        }
    }

    /** Whether both rows have a column, with the same bytes. */
    public boolean hasSameCell(LoggedRow other, int column) {
        int from = cells[2 * column];
        int otherFrom = other.cells[2 * column];
        if (from < 0 || otherFrom < 0) {
            return from == NULL && otherFrom == NULL;
        }
        return Arrays.equals(
                array,
                from,
                cells[2 * column + 1],
                other.array,
                otherFrom,
                other.cells[2 * column + 1]);
    }

    @Override
    public boolean isUnresolvedDiff(int column) {
        return !isPresent(column) && image != null && image.present.get(column);
    }

    private ByteCursor cell(int column) {
        return new ByteCursor(array, cells[2 * column], cells[2 * column + 1] - cells[2 * column]);
    }

    private static ByteCursor rest(ByteCursor cursor) {
        return new ByteCursor(cursor.array(), cursor.position(), cursor.remaining());
    }

    @Override
    public int size() {
        int size = end - start;
        if (!diffBases.isEmpty()) {
            size += diffBases.values().stream().mapToInt(ByteCursor::remaining).sum();
        }
        return size;
    }

    @Override
    public LoggedRow copy() {
        return new LoggedRow(this);
    }
}

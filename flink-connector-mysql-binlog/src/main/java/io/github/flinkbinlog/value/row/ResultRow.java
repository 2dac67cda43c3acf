package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.Row;
import java.util.Arrays;
import java.util.List;

/**
 * A flyweight over a row of the binary result protocol, which makes the same calls on a visitor as
 * a {@link LoggedRow} of the same values. The session must have {@code character_set_results =
 * binary}, each TIMESTAMP must come in UTC, and each CHAR without padding. Not thread-safe.
 */
@Internal
public final class ResultRow implements Row {
    private static final int NULL = -1;
    private static final int ABSENT = -2;

    /** The bitmap of NULLs opens with two unused bits. */
    static final int FIRST_BIT = 2;

    private final ResultColumn[] columns;
    private final int[] selected;
    private final int[] widths;

    /** For each column, where its value starts (or NULL or ABSENT) and where it ends. */
    private final int[] cells;

    private final ScratchBuffers scratch = new ScratchBuffers();
    private final ByteCursor in = new ByteCursor(new byte[0]);
    private int start;

    /**
     * The result must contain the {@link #selectExpression} of each selected column, in that order.
     */
    public ResultRow(List<ColumnType> allColumns, int[] selected) {
        this.columns = allColumns.stream().map(ResultColumn::new).toArray(ResultColumn[]::new);
        this.selected = selected.clone();
        this.widths =
                Arrays.stream(selected).map(i -> ResultColumn.width(allColumns.get(i))).toArray();
        this.cells = new int[2 * columns.length];
        Arrays.fill(cells, ABSENT);
    }

    private ResultRow(ResultRow row) {
        columns = row.columns;
        selected = row.selected;
        widths = row.widths;
        cells = row.cells.clone();
        wrap(Arrays.copyOfRange(row.in.array(), row.start, row.in.limit()), 0, row.size());
    }

    /** What to select for a column, so that its bytes are those that this class expects. */
    public static String selectExpression(String quotedName, ColumnType type) {
        boolean unknownCharset = type.kind().hasLabels() && type.collation() == null;
        return unknownCharset ? "CONVERT(" + quotedName + " USING utf8mb4)" : quotedName;
    }

    /** Moves to a row packet's whole payload. */
    public void wrap(byte[] packet, int offset, int length) {
        in.reset(packet, offset, length);
        start = in.skip(1);
        int nulls = in.skip((FIRST_BIT + selected.length + 7) >> 3);
        for (int i = 0, bit = FIRST_BIT; i < selected.length; i++, bit++) {
            int cell = 2 * selected[i];
            if ((packet[nulls + (bit >> 3)] >> (bit & 7) & 1) != 0) {
                cells[cell] = NULL;
            } else {
                cells[cell] = in.skip(widths[i] > 0 ? widths[i] : in.lenenc());
                cells[cell + 1] = in.position();
            }
        }
        // A query that needs no column selects a constant.
        if (in.hasRemaining() && selected.length > 0) {
            throw new CorruptDataException("a result row is longer than its columns' types allow");
        }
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
        if (from >= 0) {
            columns[column].read(in.array(), from, cells[2 * column + 1], visitor, scratch);
        } else if (from == NULL) {
            visitor.nullValue();
        } else {
            throw new IllegalStateException("Column " + column + " was not selected");
        }
    }

    @Override
    public void readStored(int column, CellVisitor visitor) {
        int from = cells[2 * column];
        if (from >= 0 && columns[column].isText()) {
            visitor.bytes(in.array(), from, cells[2 * column + 1] - from);
        } else {
            read(column, visitor);
        }
    }

    @Override
    public int size() {
        return in.limit() - start;
    }

    @Override
    public ResultRow copy() {
        return new ResultRow(this);
    }
}

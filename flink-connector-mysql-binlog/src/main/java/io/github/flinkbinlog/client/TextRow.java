package io.github.flinkbinlog.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.util.List;
import javax.annotation.Nullable;

/** One row of a query's result, as the server's text. Columns count from 0. */
@Internal
public final class TextRow {
    private final List<String> names;
    private final byte[][] cells;

    TextRow(List<String> names, byte[][] cells) {
        this.names = names;
        this.cells = cells;
    }

    public @Nullable byte[] bytes(int column) {
        if (column >= cells.length) {
            throw new BinlogException(
                    "The server's answer has only the columns " + names + ", which is too few.");
        }
        return cells[column];
    }

    public @Nullable String string(int column) {
        byte[] cell = bytes(column);
        return cell == null ? null : new String(cell, UTF_8);
    }

    /** The cell of a column that is never NULL. */
    public String text(int column) {
        String text = string(column);
        if (text == null) {
            throw new BinlogException("The server answered NULL for " + names.get(column) + ".");
        }
        return text;
    }

    /** The cell as a number. A number above {@link Long#MAX_VALUE} is returned as its 64 bits. */
    public long longValue(int column) {
        String text = text(column);
        try {
            return text.startsWith("-") ? Long.parseLong(text) : Long.parseUnsignedLong(text);
        } catch (NumberFormatException e) {
            throw new BinlogException(
                    "The server answered '" + text + "' for the number " + names.get(column), e);
        }
    }
}

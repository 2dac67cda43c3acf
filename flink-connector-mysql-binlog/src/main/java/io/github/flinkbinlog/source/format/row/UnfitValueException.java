package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;

/** A field cannot hold its column's value. A format with other remedies can reword it. */
@Internal
public final class UnfitValueException extends BinlogException {
    private static final long serialVersionUID = 1L;

    private final String column;
    private final String value;

    /**
     * @param value the value, in words
     */
    UnfitValueException(String message, String column, String value) {
        super(message);
        this.column = column;
        this.value = value;
    }

    public String column() {
        return column;
    }

    public String value() {
        return value;
    }
}

package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import javax.annotation.Nullable;

/**
 * The parts of a column's definition that decoding does not need, but that a copy of the table
 * takes over.
 *
 * @param defaultValue the text of a constant default, without quotes; null if the default is NULL
 *     or an expression
 * @param comment empty if there is none
 */
@Internal
public record ColumnRemarks(@Nullable String defaultValue, String comment) {
    public static final ColumnRemarks NONE = new ColumnRemarks(null, "");

    public ColumnRemarks withDefaultValue(@Nullable String text) {
        return new ColumnRemarks(text, comment);
    }

    public ColumnRemarks withComment(String text) {
        return new ColumnRemarks(defaultValue, text);
    }

    public void writeTo(ByteBuilder out) {
        out.optional(defaultValue, (text, to) -> to.lenencString(text)).lenencString(comment);
    }

    public static ColumnRemarks readFrom(ByteCursor in) {
        return new ColumnRemarks(in.optional(ByteCursor::lenencString), in.lenencString());
    }
}

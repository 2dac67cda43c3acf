package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import io.github.flinkbinlog.value.charset.TextDecoder;
import io.github.flinkbinlog.value.charset.UnicodeDecoder;
import io.github.flinkbinlog.value.charset.Utf8;
import javax.annotation.Nullable;

/**
 * Passes a column's strings to a visitor, as UTF-8 if they are text. Logged and selected rows both
 * use it.
 */
final class StringCells {
    private final boolean binary;
    private final @Nullable TextDecoder decoder;

    StringCells(ColumnType type) {
        Collation collation = type.collation();
        binary =
                switch (type.kind()) {
                    case BINARY, VARBINARY, BLOB, GEOMETRY, VECTOR -> true;
                    default -> false;
                };
        if (collation != null) {
            decoder = collation.charset().decoder();
        } else {
            decoder = binary || type.kind().isText() ? null : UnicodeDecoder.UTF8;
        }
    }

    boolean isUtf8() {
        return decoder == UnicodeDecoder.UTF8;
    }

    void read(byte[] bytes, int from, int to, CellVisitor visitor, ScratchBuffers scratch) {
        if (decoder == null) {
            if (!binary && Utf8.isValid(bytes, from, to)) {
                visitor.text(bytes, from, to - from);
            } else {
                visitor.bytes(bytes, from, to - from);
            }
        } else if (decoder.keeps(bytes, from, to)) {
            visitor.text(bytes, from, to - from);
        } else {
            ByteBuilder text = scratch.cleared();
            decoder.decode(bytes, from, to, text);
            ScratchBuffers.text(text, visitor);
        }
    }
}

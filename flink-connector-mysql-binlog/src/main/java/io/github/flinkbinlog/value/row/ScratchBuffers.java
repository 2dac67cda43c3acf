package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.CellVisitor;
import javax.annotation.Nullable;

/** A reusable buffer for the values of a row that have to be converted or padded. */
final class ScratchBuffers {
    private static final int MAX_KEPT = 1 << 20;
    private static final int MAX_KEPT_IDLE = 4 << 10;

    private @Nullable ByteBuilder builder;

    ByteBuilder cleared() {
        if (builder == null || builder.array().length > MAX_KEPT) {
            builder = new ByteBuilder();
        }
        builder.clear();
        return builder;
    }

    /** Frees a large buffer, since thousands of tables may be idle at once. */
    void trim() {
        if (builder != null && builder.array().length > MAX_KEPT_IDLE) {
            builder = null;
        }
    }

    static void text(ByteBuilder text, CellVisitor visitor) {
        visitor.text(text.array(), 0, text.length());
    }
}

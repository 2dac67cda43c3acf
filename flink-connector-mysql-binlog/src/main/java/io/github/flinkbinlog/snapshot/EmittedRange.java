package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import javax.annotation.Nullable;

/**
 * A part of a {@link KeyRange} that was emitted, with its rows as they were at an offset. It starts
 * after the previous part, and ends at {@code upTo}, or at the table's end if that is null.
 */
@Internal
public record EmittedRange(@Nullable RowKey upTo, LogOffset offset) {
    void writeTo(ByteBuilder out) {
        RowKey.write(upTo, out);
        offset.writeTo(out);
    }

    static EmittedRange readFrom(ByteCursor in) {
        return new EmittedRange(RowKey.read(in), LogOffset.readFrom(in));
    }
}

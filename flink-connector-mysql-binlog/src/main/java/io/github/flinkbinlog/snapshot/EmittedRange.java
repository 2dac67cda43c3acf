package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import javax.annotation.Nullable;

/**
 * The keys after the piece before and up to a key (null: all the rest), whose rows were given out
 * as they stood at an offset.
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

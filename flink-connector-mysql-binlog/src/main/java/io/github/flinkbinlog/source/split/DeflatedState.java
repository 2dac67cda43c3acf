package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.source.format.FormatState;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;

/**
 * A format's state as an event carries it. Uncompressed, the schemas of a few thousand tables would
 * exceed the size of a message between Flink's processes.
 */
final class DeflatedState implements Serializable {
    private static final long serialVersionUID = 1L;

    private static final StateSerializer<FormatState> SERIALIZER =
            new StateSerializer<>() {
                @Override
                protected void write(FormatState state, ByteBuilder out) {
                    state.writeTo(out);
                }

                @Override
                protected FormatState read(ByteCursor in) {
                    return FormatState.readFrom(in);
                }
            };

    private final byte[] bytes;

    DeflatedState(FormatState state) {
        try {
            bytes = SERIALIZER.serialize(state);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    FormatState inflate() {
        try {
            return SERIALIZER.deserialize(SERIALIZER.getVersion(), bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

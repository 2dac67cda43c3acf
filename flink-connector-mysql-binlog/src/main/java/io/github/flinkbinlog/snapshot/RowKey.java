package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.List;
import javax.annotation.Nullable;

/**
 * The values of a row's key, each in the one form that {@link KeyReader} writes it. Two keys are
 * equal only if they are stored alike; {@link KeyOrder} compares them as the server does.
 */
@Internal
public record RowKey(List<String> parts) {
    static void write(@Nullable RowKey key, ByteBuilder out) {
        List<String> parts = key == null ? List.of() : key.parts;
        out.lenenc(parts.size());
        parts.forEach(out::lenencString);
    }

    static @Nullable RowKey read(ByteCursor in) {
        List<String> parts = in.list(ByteCursor::lenencString);
        return parts.isEmpty() ? null : new RowKey(parts);
    }
}

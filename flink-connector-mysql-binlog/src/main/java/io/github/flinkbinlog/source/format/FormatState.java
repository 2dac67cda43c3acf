package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.Arrays;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * What a {@link SchemaFollower} has told the next operators, as bytes that only it reads. The
 * stream's split stores it. Neither array is ever changed.
 *
 * @param current the state after the records that were emitted
 * @param confirmed the latest state whose records are known to precede the coordinators' part of
 *     the checkpoint. That part is taken before the readers' part, so a coordinator may lack what
 *     came between.
 */
@Internal
public record FormatState(byte[] current, byte[] confirmed) {
    public static final FormatState NONE = of(new byte[0]);

    public static FormatState of(byte[] state) {
        return new FormatState(state, state);
    }

    public boolean isNone() {
        return current.length == 0;
    }

    public boolean isConfirmed() {
        return Arrays.equals(current, confirmed);
    }

    public void writeTo(ByteBuilder out) {
        write(current, out);
        out.optional(isConfirmed() ? null : confirmed, FormatState::write);
    }

    public static FormatState readFrom(ByteCursor in) {
        byte[] current = read(in);
        return new FormatState(
                current, Objects.requireNonNullElse(in.optional(FormatState::read), current));
    }

    private static void write(byte[] state, ByteBuilder out) {
        out.lenenc(state.length).bytes(state);
    }

    private static byte[] read(ByteCursor in) {
        return in.bytes(in.count());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof FormatState that
                && Arrays.equals(current, that.current)
                && Arrays.equals(confirmed, that.confirmed);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(current);
    }
}

package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.charset.CharacterSet;
import javax.annotation.Nullable;

/**
 * A user variable that the next statement reads.
 *
 * @param value a {@code String}, a {@code byte[]} for a binary string, a {@code Double}, a {@code
 *     BigInteger} or a {@code BigDecimal}
 * @param collationId 0 where the value is null
 */
public record UserVarEvent(String name, @Nullable Object value, int collationId)
        implements EventBody {
    private static final int STRING = 0;
    private static final int REAL = 1;
    private static final int INTEGER = 2;
    private static final int DECIMAL = 4;

    static UserVarEvent read(ByteCursor in) {
        String name = in.utf8(in.u32());
        if (in.bool()) {
            return new UserVarEvent(name, null, 0);
        }
        int type = in.u8();
        int collationId = in.i32();
        ByteCursor bytes = in.slice(in.u32());
        boolean unsigned = in.hasRemaining() && (in.u8() & 1) != 0;
        Object value =
                switch (type) {
                    case STRING -> string(bytes.bytes(bytes.remaining()), collationId);
                    case REAL -> Double.longBitsToDouble(bytes.i64());
                    case INTEGER -> CellValue.integer(bytes.i64(), unsigned);
                    case DECIMAL -> CellValue.decimal(bytes);
                    default -> throw new CorruptDataException("no variable has the type " + type);
                };
        return new UserVarEvent(name, value, collationId);
    }

    private static Object string(byte[] bytes, int collationId) {
        CharacterSet charset = LoggedText.charset(collationId);
        return charset.isBinary() ? bytes : charset.decode(bytes);
    }
}

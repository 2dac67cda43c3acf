package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads fixed-width numbers from cells whose bounds have already been checked. */
@Internal
public final class FixedWidthNumbers {
    private static final VarHandle INT =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONG =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private FixedWidthNumbers() {}

    /**
     * Reads an unsigned little-endian number of one to eight bytes, with a single eight-byte load
     * if the array is long enough.
     */
    public static long little(byte[] bytes, int at, int width) {
        if (at <= bytes.length - Long.BYTES) {
            return (long) LONG.get(bytes, at) & -1L >>> 64 - 8 * width;
        }
        long value = 0;
        for (int i = width - 1; i >= 0; i--) {
            value = value << 8 | (bytes[at + i] & 0xff);
        }
        return value;
    }

    public static long signed(byte[] bytes, int at, int width) {
        int spare = 64 - 8 * width;
        return little(bytes, at, width) << spare >> spare;
    }

    /** Unsigned and big-endian, of up to eight bytes. */
    public static long big(byte[] bytes, int at, int width) {
        return width == 0 ? 0 : Long.reverseBytes(little(bytes, at, width)) >>> 64 - 8 * width;
    }

    public static float float32(byte[] bytes, int at) {
        return Float.intBitsToFloat((int) INT.get(bytes, at));
    }

    public static double float64(byte[] bytes, int at) {
        return Double.longBitsToDouble((long) LONG.get(bytes, at));
    }
}

package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.stream.LongStream;

/** Decimal digits, written with no String. */
@Internal
public final class Digits {
    private static final long[] POWERS = LongStream.iterate(1, n -> n * 10).limit(19).toArray();

    private Digits() {}

    public static long power(int exponent) {
        return POWERS[exponent];
    }

    /** Writes a value that is not negative, with zeros in front up to a width. */
    public static void append(long value, int width, ByteBuilder out) {
        int count = Math.max(width, 1);
        while (count < POWERS.length && value >= POWERS[count]) {
            count++;
        }
        int start = out.extend(count);
        byte[] array = out.array();
        long rest = value;
        for (int i = start + count - 1; i >= start; i--) {
            array[i] = (byte) ('0' + rest % 10);
            rest /= 10;
        }
    }

    public static void appendSigned(long value, ByteBuilder out) {
        if (value < 0) {
            out.u8('-');
        }
        appendUnsigned(value < 0 ? -value : value, out);
    }

    public static void appendUnsigned(long bits, ByteBuilder out) {
        if (bits >= 0) {
            append(bits, 1, out);
        } else {
            append(Long.divideUnsigned(bits, 10), 1, out);
            append(Long.remainderUnsigned(bits, 10), 1, out);
        }
    }
}

package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.stream.LongStream;

/** Writes decimal digits without allocating a String. */
@Internal
public final class Digits {
    private static final long[] POWERS = LongStream.iterate(1, n -> n * 10).limit(19).toArray();

    /** The two digits of each number from 00 to 99. */
    private static final byte[] PAIRS = new byte[200];

    static {
        for (int n = 0; n < 100; n++) {
            PAIRS[2 * n] = (byte) ('0' + n / 10);
            PAIRS[2 * n + 1] = (byte) ('0' + n % 10);
        }
    }

    private Digits() {}

    /** Writes a number from 0 to 99 as two digits. */
    static void putPair(int value, byte[] array, int at) {
        array[at] = PAIRS[2 * value];
        array[at + 1] = PAIRS[2 * value + 1];
    }

    public static long power(int exponent) {
        return POWERS[exponent];
    }

    /** Writes a value that is not negative, with zeros in front up to a width. */
    public static void append(long value, int width, ByteBuilder out) {
        // 1233 / 4096 is just under log10(2), so this is the number of digits or one less.
        int estimate = (Long.SIZE - Long.numberOfLeadingZeros(value)) * 1233 >>> 12;
        int count =
                Math.max(Math.max(width, 1), value >= POWERS[estimate] ? estimate + 1 : estimate);
        int start = out.extend(count);
        byte[] array = out.array();
        int at = start + count;
        long rest = value;
        for (; rest > Integer.MAX_VALUE; rest /= 100_000_000) {
            at -= 8;
            put((int) (rest % 100_000_000), 8, array, at);
        }
        put((int) rest, at - start, array, start);
    }

    /** Writes a value that is not negative as exactly this many digits. */
    static void put(int value, int count, byte[] array, int start) {
        int rest = value;
        int at = start + count;
        while (at - start >= 2) {
            int higher = rest / 100;
            at -= 2;
            putPair(rest - higher * 100, array, at);
            rest = higher;
        }
        if (at > start) {
            array[start] = (byte) ('0' + rest);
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

package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.stream.LongStream;

/** Writes decimal digits without allocating a String. */
@Internal
public final class Digits {
    private static final long[] POWERS = LongStream.iterate(1, n -> n * 10).limit(19).toArray();

    private static final int WORD_DIGITS = Long.BYTES;
    private static final long WORD_LIMIT = 100_000_000;

    /** The text {@code 00000000} as a little-endian word. */
    static final long ZEROS = 0x3030_3030_3030_3030L;

    private Digits() {}

    public static long power(int exponent) {
        return POWERS[exponent];
    }

    /** Writes a value that is not negative, with zeros in front up to a width of at most 24. */
    public static void append(long value, int width, ByteBuilder out) {
        if (value < WORD_LIMIT && width <= WORD_DIGITS) {
            appendWord((int) value, width, out);
            return;
        }
        long high = value / WORD_LIMIT;
        if (high < WORD_LIMIT && width <= 2 * WORD_DIGITS) {
            appendWord((int) high, width - WORD_DIGITS, out);
        } else {
            appendWord((int) (high / WORD_LIMIT), width - 2 * WORD_DIGITS, out);
            out.i64(word((int) (high % WORD_LIMIT)) | ZEROS);
        }
        out.i64(word((int) (value % WORD_LIMIT)) | ZEROS);
    }

    private static void appendWord(int value, int width, ByteBuilder out) {
        long digits = word(value);
        int leadingZeros =
                Math.min(Long.numberOfTrailingZeros(digits) >> 3, WORD_DIGITS - Math.max(width, 1));
        out.unsigned((digits | ZEROS) >>> 8 * leadingZeros, WORD_DIGITS - leadingZeros);
    }

    /**
     * The eight digits of a number under 100,000,000, one in each byte, with the first in the
     * lowest. A bitwise OR with {@link #ZEROS} makes them text.
     *
     * <p>The number is halved three times: into groups of four digits, of two, and of one. The
     * groups lie side by side in the word, so that one multiplication divides them all.
     */
    static long word(int value) {
        long fours = value / 10_000 | (long) (value % 10_000) << 32;
        // For groups this small, 10486 / 2^20 is as good as 1 / 100, and 103 / 2^10 as 1 / 10.
        long hundreds = fours * 10_486 >>> 20 & 0x0000_007f_0000_007fL;
        long twos = hundreds | fours - 100 * hundreds << 16;
        long tens = twos * 103 >>> 10 & 0x000f_000f_000f_000fL;
        return tens | twos - 10 * tens << 8;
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

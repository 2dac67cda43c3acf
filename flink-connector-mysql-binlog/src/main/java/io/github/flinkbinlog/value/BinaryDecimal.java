package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.stream.IntStream;

/**
 * DECIMAL as the server stores it: groups of nine digits on either side of the point, big-endian,
 * with the sign in the first bit and every bit inverted for a negative value.
 */
@Internal
public final class BinaryDecimal {
    private static final int GROUP = 9;

    /** Computed decimals inside JSON can be wider than a column's 65 digits. */
    private static final int MAX_DIGITS = 81;

    private static final int[] BYTES = {0, 1, 1, 2, 2, 3, 3, 4, 4, 4};

    private BinaryDecimal() {}

    public static boolean isType(int precision, int scale) {
        return precision >= 1 && precision <= MAX_DIGITS && scale <= precision;
    }

    public static int size(int precision, int scale) {
        int whole = precision - scale;
        return (whole / GROUP + scale / GROUP) * 4 + BYTES[whole % GROUP] + BYTES[scale % GROUP];
    }

    /** The number of digits in each group, in order. */
    public static int[] groups(int precision, int scale) {
        return IntStream.iterate(precision, left -> left > 0, left -> left - nextGroup(left, scale))
                .map(left -> nextGroup(left, scale))
                .toArray();
    }

    /** Decodes a value of at most 18 digits, without its decimal point. */
    public static long unscaled(byte[] bytes, int start, int[] groups) {
        int sign = bytes[start] < 0 ? 0 : -1;
        long value = 0;
        int at = start;
        for (int digits : groups) {
            value = value * Digits.power(digits) + group(bytes, at, digits, sign, at == start);
            at += BYTES[digits];
        }
        return sign == 0 ? value : -value;
    }

    public static BigDecimal wide(byte[] bytes, int start, int precision, int scale) {
        int sign = bytes[start] < 0 ? 0 : -1;
        BigInteger value = BigInteger.ZERO;
        int at = start;
        for (int left = precision; left > 0; ) {
            int digits = nextGroup(left, scale);
            value =
                    value.multiply(BigInteger.valueOf(Digits.power(digits)))
                            .add(BigInteger.valueOf(group(bytes, at, digits, sign, at == start)));
            at += BYTES[digits];
            left -= digits;
        }
        return new BigDecimal(sign == 0 ? value : value.negate(), scale);
    }

    /**
     * The size of the next group. Only the first and the last group can have fewer than nine
     * digits.
     */
    private static int nextGroup(int left, int scale) {
        return left > scale ? (left - scale - 1) % GROUP + 1 : Math.min(left, GROUP);
    }

    private static long group(byte[] bytes, int at, int digits, int sign, boolean first) {
        int bits = 8 * BYTES[digits];
        long flipped = (sign & (1L << bits) - 1) ^ (first ? 1L << bits - 1 : 0);
        long value = FixedWidthNumbers.big(bytes, at, BYTES[digits]) ^ flipped;
        if (value >= Digits.power(digits)) {
            throw new CorruptDataException(
                    "a DECIMAL holds " + value + " in " + digits + " digits");
        }
        return value;
    }
}

package io.github.flinkbinlog.client;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;

import io.github.flinkbinlog.bytes.ByteBuilder;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.Arrays;

/**
 * Signs as RFC 8032 says, but with a secret of any length, as MariaDB does with the password. The
 * JDK's Ed25519 takes only secrets of 32 bytes.
 */
final class Ed25519 {
    private static final int BYTES = 32;
    private static final BigInteger P = ONE.shiftLeft(255).subtract(BigInteger.valueOf(19));
    private static final BigInteger ORDER =
            ONE.shiftLeft(252).add(new BigInteger("14def9dea2f79cd65812631a5cf5d3ed", 16));
    private static final BigInteger TWO_D =
            divide(BigInteger.valueOf(-2 * 121665), BigInteger.valueOf(121666));
    private static final Point BASE =
            Point.of(
                    new BigInteger(
                            "216936d3cd6e53fec0a4e231fdd6dc5c692cc7609525a7b2c9562d608f25d51a", 16),
                    divide(BigInteger.valueOf(4), BigInteger.valueOf(5)));

    private Ed25519() {}

    static byte[] sign(byte[] secret, byte[] message) throws GeneralSecurityException {
        byte[] expanded = AuthPlugin.digest("SHA-512", secret);
        BigInteger key =
                decode(Arrays.copyOf(expanded, BYTES))
                        .shiftRight(3)
                        .shiftLeft(3)
                        .clearBit(255)
                        .setBit(254);
        BigInteger blind = hash(Arrays.copyOfRange(expanded, BYTES, 2 * BYTES), message);
        byte[] commitment = baseTimes(blind);
        BigInteger proof = blind.add(hash(commitment, baseTimes(key), message).multiply(key));
        return new ByteBuilder().bytes(commitment).bytes(encode(proof.mod(ORDER))).toByteArray();
    }

    private static BigInteger hash(byte[]... parts) throws GeneralSecurityException {
        return decode(AuthPlugin.digest("SHA-512", parts)).mod(ORDER);
    }

    /** A Montgomery ladder, which does the same two additions for each bit, whatever its value. */
    private static byte[] baseTimes(BigInteger scalar) {
        Point[] pair = {Point.of(ZERO, ONE), BASE};
        for (int i = 254; i >= 0; i--) {
            int bit = scalar.testBit(i) ? 1 : 0;
            pair[1 - bit] = pair[0].plus(pair[1]);
            pair[bit] = pair[bit].plus(pair[bit]);
        }
        BigInteger y = divide(pair[0].y, pair[0].z);
        return encode(divide(pair[0].x, pair[0].z).testBit(0) ? y.setBit(255) : y);
    }

    private static BigInteger divide(BigInteger a, BigInteger b) {
        return times(a, b.modInverse(P));
    }

    private static BigInteger times(BigInteger a, BigInteger b) {
        return a.multiply(b).mod(P);
    }

    private static BigInteger decode(byte[] littleEndian) {
        byte[] bigEndian = new byte[littleEndian.length];
        for (int i = 0; i < bigEndian.length; i++) {
            bigEndian[i] = littleEndian[bigEndian.length - 1 - i];
        }
        return new BigInteger(1, bigEndian);
    }

    private static byte[] encode(BigInteger number) {
        byte[] littleEndian = new byte[BYTES];
        for (int i = 0; i < BYTES; i++) {
            littleEndian[i] = number.shiftRight(8 * i).byteValue();
        }
        return littleEndian;
    }

    /** A point of the curve, in extended coordinates. */
    private record Point(BigInteger x, BigInteger y, BigInteger z, BigInteger t) {
        static Point of(BigInteger x, BigInteger y) {
            return new Point(x, y, ONE, times(x, y));
        }

        Point plus(Point other) {
            BigInteger a = times(y.subtract(x), other.y.subtract(other.x));
            BigInteger b = times(y.add(x), other.y.add(other.x));
            BigInteger c = times(times(t, TWO_D), other.t);
            BigInteger d = times(z.shiftLeft(1), other.z);
            BigInteger e = b.subtract(a);
            BigInteger f = d.subtract(c);
            BigInteger g = d.add(c);
            BigInteger h = b.add(a);
            return new Point(times(e, f), times(g, h), times(f, g), times(e, h));
        }
    }
}

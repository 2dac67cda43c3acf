package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import tools.jackson.core.io.NumberOutput;

/** Floating-point numbers as the server prints them. */
@Internal
public final class FloatText {
    private static final MathContext FLOAT_DIGITS = new MathContext(6, RoundingMode.HALF_EVEN);

    private static final int MAX_PLAIN_ZEROS = 15;

    private FloatText() {}

    /** The fewest digits that read back as the same double. */
    public static String ofDouble(double value) {
        double magnitude = Math.abs(value);
        if (magnitude >= 1e-3 && magnitude < 1e7) {
            // Java prints these with no exponent either.
            String text = NumberOutput.toString(value, true);
            return text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
        }
        return general(shortest(value), value);
    }

    /** Six digits, which need not read back as the same float. */
    static String ofFloat(float value) {
        return general(new BigDecimal(finite(value)).round(FLOAT_DIGITS), value);
    }

    /** For FLOAT(m,d) and DOUBLE(m,d). */
    static String fixed(double value, int decimals) {
        BigDecimal digits = shortest(value).stripTrailingZeros();
        if (digits.scale() > decimals) {
            digits = new BigDecimal(value);
        }
        return sign(value)
                + digits.abs().setScale(decimals, RoundingMode.HALF_EVEN).toPlainString();
    }

    /** Before Java 19, Double.toString gives too many digits for some values. */
    private static BigDecimal shortest(double value) {
        return new BigDecimal(NumberOutput.toString(finite(value), true));
    }

    private static String general(BigDecimal rounded, double value) {
        BigDecimal digits = rounded.abs().stripTrailingZeros();
        int point = digits.precision() - digits.scale();
        if (point > -MAX_PLAIN_ZEROS && (point <= MAX_PLAIN_ZEROS || digits.scale() > 0)) {
            return sign(value) + digits.toPlainString();
        }
        var mantissa = new BigDecimal(digits.unscaledValue(), digits.precision() - 1);
        return sign(value) + mantissa.toPlainString() + "e" + (point - 1);
    }

    private static String sign(double value) {
        return Double.doubleToRawLongBits(value) < 0 ? "-" : "";
    }

    /** No server stores NaN or an infinity. */
    public static double finite(double value) {
        if (!Double.isFinite(value)) {
            throw new CorruptDataException("a floating-point value is " + value);
        }
        return value;
    }
}

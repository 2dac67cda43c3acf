package io.github.flinkbinlog.json;

import io.github.flinkbinlog.bytes.ByteBuilder;
import java.math.BigDecimal;
import java.util.Locale;
import tools.jackson.core.io.NumberOutput;

/** Appends finite floating-point numbers as {@link Double#toString} has them from Java 19 on. */
final class FloatJson {
    private FloatJson() {}

    static void append(double number, ByteBuilder out) {
        if (number != 0 && Math.abs(number) < Double.MIN_NORMAL) {
            appendSubnormal(NumberOutput.toString(number, true), number, out);
        } else {
            int at = out.extend(NumberOutput.MAX_DOUBLE_BYTES);
            out.truncate(NumberOutput.outputDouble(number, out.array(), at));
        }
    }

    static void append(float number, ByteBuilder out) {
        if (number != 0 && Math.abs(number) < Float.MIN_NORMAL) {
            appendSubnormal(NumberOutput.toString(number, true), number, out);
        } else {
            int at = out.extend(NumberOutput.MAX_FLOAT_BYTES);
            out.truncate(NumberOutput.outputFloat(number, out.array(), at));
        }
    }

    /** Where one digit would do, Java prints the nearest two: 4.9E-324, and not 5.0E-324. */
    private static void appendSubnormal(String shortest, double number, ByteBuilder out) {
        out.utf8(
                shortest.contains(".0E")
                        ? String.format(Locale.ROOT, "%.1E", new BigDecimal(number))
                        : shortest);
    }
}

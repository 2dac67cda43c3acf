package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;

/** DECIMAL as text: in a query's result, and in the log for columns from before MySQL 5.0.3. */
final class TextDecimal {

    private TextDecimal() {}

    static void read(byte[] bytes, int from, int to, ColumnType type, CellVisitor visitor) {
        int start = from;
        while (start < to && bytes[start] == ' ') {
            start++;
        }
        boolean negative = start < to && bytes[start] == '-';
        int first = negative || (start < to && bytes[start] == '+') ? start + 1 : start;
        int point = type.scale() == 0 ? to : to - type.scale() - 1;
        boolean valid = first < to && point >= first && to - first <= type.length() + 2;
        long unscaled = 0;
        for (int i = first; i < to; i++) {
            valid &= i == point ? bytes[i] == '.' : bytes[i] >= '0' && bytes[i] <= '9';
            unscaled = i == point ? unscaled : unscaled * 10 + bytes[i] - '0';
        }
        if (!valid) {
            throw new CorruptDataException("a value is not the text of a " + type);
        }
        if (type.length() <= ColumnType.MAX_LONG_DIGITS) {
            visitor.decimal(negative ? -unscaled : unscaled);
        } else {
            visitor.decimal(
                    new BigDecimal(
                            new String(bytes, start, to - start, StandardCharsets.US_ASCII)));
        }
    }
}

package io.github.flinkbinlog.schema.conversion;

import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.math.BigInteger;

/** Judges a change from one type of number to another. BIT counts as an unsigned integer. */
final class NumberConversions {
    /** Any decimal number of up to this many digits survives a round trip through a DOUBLE. */
    private static final int DOUBLE_DIGITS = 15;

    private static final int MAX_DECIMAL_DIGITS = 65;

    private NumberConversions() {}

    static boolean isNumber(ColumnType type) {
        return type.kind().isNumeric() || type.kind() == Kind.BIT;
    }

    static ColumnConversion of(ColumnType from, ColumnType to, boolean strict) {
        boolean keepsSign = isUnsigned(from) || !isUnsigned(to);
        if (isFloating(from)) {
            return keepsSign || strict ? fromFloating(from, to, strict) : ColumnConversion.CHANGED;
        } else if (isFloating(to)) {
            boolean exact =
                    to.kind() == Kind.DOUBLE
                            && to.length() == 0
                            && from.kind().isInteger()
                            && from.kind() != Kind.BIGINT;
            return exact && keepsSign ? ColumnConversion.REPRINTED : ColumnConversion.CHANGED;
        }
        boolean holds = keepsSign && limit(to).compareTo(limit(from)) >= 0;
        boolean bits = from.kind() == Kind.BIT || to.kind() == Kind.BIT;
        // Even a strict server reinterprets the 64th bit as a sign, and the other way round.
        boolean refusesToCut = strict && !hasSignBit(from) && !hasSignBit(to);
        if (to.scale() < from.scale() || !(holds || refusesToCut)) {
            return ColumnConversion.CHANGED;
        }
        return bits || to.scale() > from.scale() || from.zerofill() || to.zerofill()
                ? ColumnConversion.REPRINTED
                : ColumnConversion.SAME;
    }

    private static ColumnConversion fromFloating(ColumnType from, ColumnType to, boolean strict) {
        if (to.length() == 0 && (to.kind() == from.kind() || to.kind() == Kind.DOUBLE)) {
            return ColumnConversion.REPRINTED;
        }
        // FLOAT(m,d) and DOUBLE(m,d) round to d decimals, which the old values already have.
        boolean rounded = to.kind() == from.kind() && from.length() > 0;
        boolean holds = to.length() - to.scale() >= from.length() - from.scale();
        if (!rounded || to.scale() < from.scale() || !(holds || strict)) {
            return ColumnConversion.CHANGED;
        } else if (to.scale() == from.scale() && from.unsigned() == to.unsigned()) {
            return from.zerofill() || to.zerofill()
                    ? ColumnConversion.REPRINTED
                    : ColumnConversion.SAME;
        }
        // The server rounds each value again, and only 15 digits are sure to survive that.
        return from.length() - from.scale() + to.scale() <= DOUBLE_DIGITS
                ? ColumnConversion.REPRINTED
                : ColumnConversion.CHANGED;
    }

    private static boolean isFloating(ColumnType type) {
        return type.kind() == Kind.FLOAT || type.kind() == Kind.DOUBLE;
    }

    private static boolean isUnsigned(ColumnType type) {
        return type.unsigned() || type.kind() == Kind.BIT;
    }

    private static boolean hasSignBit(ColumnType type) {
        return type.kind() == Kind.BIT && type.length() == Long.SIZE;
    }

    /** Returns the least positive whole number that an exact type cannot hold. */
    private static BigInteger limit(ColumnType type) {
        if (type.kind() == Kind.DECIMAL) {
            long digits = Math.min(type.length() - type.scale(), MAX_DECIMAL_DIGITS);
            return BigInteger.TEN.pow((int) Math.max(0, digits));
        }
        int bits =
                switch (type.kind()) {
                    case TINYINT -> 8;
                    case SMALLINT -> 16;
                    case MEDIUMINT -> 24;
                    case INT -> 32;
                    case BIT -> (int) Math.min(type.length(), Long.SIZE);
                    default -> 64;
                };
        return BigInteger.TWO.pow(isUnsigned(type) ? bits : bits - 1);
    }
}

package io.github.flinkbinlog.value;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.ServerSettingException;
import java.math.BigDecimal;

/**
 * Receives the values of one column without boxing them. It knows that column's {@link ColumnType}.
 *
 * <p>A visitor overrides the methods that its column's type can call, and the others throw. Arrays
 * are valid only during the call.
 */
@Internal
public interface CellVisitor {

    void nullValue();

    /**
     * Integers, YEAR and BIT. BIGINT UNSIGNED and BIT(64) come as their 64 bits, so may be
     * negative. An ENUM or SET whose labels are unknown comes as its number.
     */
    default void integer(long value) {
        throw unexpected("a number (an ENUM or SET whose labels are not known is one)");
    }

    default void floatValue(float value) {
        throw unexpected("a FLOAT");
    }

    default void doubleValue(double value) {
        throw unexpected("a DOUBLE");
    }

    /** A DECIMAL of at most {@link ColumnType#MAX_LONG_DIGITS} digits, at the column's scale. */
    default void decimal(long unscaled) {
        throw unexpected("a DECIMAL");
    }

    /** A wider DECIMAL, at the column's scale. */
    default void decimal(BigDecimal value) {
        throw unexpected("a DECIMAL");
    }

    /** Any part may be zero, and under ALLOW_INVALID_DATES the day may lie past the month's end. */
    default void date(int year, int month, int day) {
        throw unexpected("a DATE");
    }

    default void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        throw unexpected("a DATETIME");
    }

    /** A signed duration of up to 838 hours. */
    default void time(long micros) {
        throw unexpected("a TIME");
    }

    /** Both are zero for {@code 0000-00-00 00:00:00}. */
    default void timestamp(long epochSecond, int micros) {
        throw unexpected("a TIMESTAMP");
    }

    /** Text, ENUM, SET, JSON, UUID and addresses, as the server prints them in UTF-8. */
    default void text(byte[] utf8, int offset, int length) {
        throw unexpected("text");
    }

    /**
     * Binary strings, geometry and vectors; also text of unknown character set that is not UTF-8.
     */
    default void bytes(byte[] bytes, int offset, int length) {
        throw unexpected("binary, or text in a character set that is not known");
    }

    private static BinlogException unexpected(String what) {
        return ServerSettingException.needsFullRowMetadata(
                "The value is "
                        + what
                        + ", which the declared type cannot take. Declare another type, or have the"
                        + " server log whole definitions: SET GLOBAL binlog_row_metadata = FULL.");
    }
}

package io.github.flinkbinlog.schema.conversion;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.sql.SqlDialect;

/**
 * How a server treats the values that it copies into an altered table.
 *
 * @param byInsert whether INSERT ... SELECT copies them, which converts even an unchanged column
 * @param strict whether a value that does not fit fails the statement, instead of being cut
 * @param keepsZeroIds whether a 0 stays 0 in a column that becomes AUTO_INCREMENT
 * @param padsChars whether a CHAR is copied with the spaces that pad it to its full length
 * @param zeroesPartialDates whether a date such as 2024-12-00 is copied as 0000-00-00
 * @param cutsBlobs whether a value that is too long for a narrower BLOB is cut even in strict mode
 * @param padsVectors whether a VECTOR is filled up with zeros, or cut, to its column's dimensions
 */
@Internal
public record CopyRules(
        boolean byInsert,
        boolean strict,
        boolean keepsZeroIds,
        boolean padsChars,
        boolean zeroesPartialDates,
        boolean cutsBlobs,
        boolean padsVectors) {

    /**
     * MySQL 5.7 truncates a BLOB with no error. This is the oldest version that was seen to reject
     * that.
     */
    private static final int REFUSES_TO_CUT_BLOBS = 80031;

    /** Returns the rules of an ALTER TABLE, which are those of the session that ran it. */
    public static CopyRules ofAlter(SqlDialect dialect, boolean ignore) {
        return new CopyRules(
                false,
                dialect.has(SqlDialect.STRICT) && !ignore,
                dialect.has(SqlDialect.NO_AUTO_VALUE_ON_ZERO),
                dialect.has(SqlDialect.PAD_CHAR_TO_FULL_LENGTH),
                dialect.has(SqlDialect.NO_ZERO_IN_DATE) && !dialect.has(SqlDialect.STRICT),
                !dialect.mariaDb() && dialect.version() < REFUSES_TO_CUT_BLOBS,
                dialect.mariaDb());
    }

    /** Returns the rules of an online schema change, which copies rows with INSERT IGNORE. */
    public static CopyRules ofOnlineCopy(SqlDialect dialect) {
        return new CopyRules(true, false, false, false, false, true, dialect.mariaDb());
    }
}

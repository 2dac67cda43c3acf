package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;

/**
 * The settings of a server and a session that decide what a statement's text means.
 *
 * @param version the server's version as a versioned comment spells it: 80023 for 8.0.23
 * @param sqlMode the bits of {@code sql_mode}
 * @param explicitTimestamps whether a TIMESTAMP column that does not say NULL is nullable
 * @param defaults the collations that the session has in place of a character set's traditional one
 * @param labels decodes ENUM and SET labels under the session's character sets
 */
@Internal
public record SqlDialect(
        boolean mariaDb,
        int version,
        long sqlMode,
        boolean explicitTimestamps,
        List<Collation> defaults,
        LabelDecoder labels) {
    static final long REAL_AS_FLOAT = 1L;
    public static final long ANSI_QUOTES = 1L << 2;
    static final long ORACLE = 1L << 9;
    static final long MAXDB = 1L << 12;
    public static final long NO_AUTO_VALUE_ON_ZERO = 1L << 19;
    static final long NO_BACKSLASH_ESCAPES = 1L << 20;
    public static final long STRICT = 1L << 21 | 1L << 22;
    public static final long NO_ZERO_IN_DATE = 1L << 23;
    public static final long PAD_CHAR_TO_FULL_LENGTH = 1L << 31;

    /** Makes the dialect of a session whose character sets are {@code utf8mb4}. */
    public SqlDialect(
            boolean mariaDb,
            int version,
            long sqlMode,
            boolean explicitTimestamps,
            List<Collation> defaults) {
        this(mariaDb, version, sqlMode, explicitTimestamps, defaults, LabelDecoder.UTF8);
    }

    /** Returns the dialect in which a server prints its own definitions. */
    public static SqlDialect ofCatalog(boolean mariaDb) {
        return new SqlDialect(mariaDb, Integer.MAX_VALUE, ANSI_QUOTES, true, List.of());
    }

    /** Returns whether any of the modes is set. */
    public boolean has(long modes) {
        return (sqlMode & modes) != 0;
    }

    Collation defaultCollation(String charset) {
        Collation traditional = Collation.defaultOf(charset);
        return defaults.stream()
                .filter(chosen -> chosen.charset().name().equals(traditional.charset().name()))
                .findFirst()
                .orElse(traditional);
    }
}

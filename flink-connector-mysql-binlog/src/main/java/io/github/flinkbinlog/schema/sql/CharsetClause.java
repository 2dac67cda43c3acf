package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.charset.Collation;
import javax.annotation.Nullable;

/** The CHARACTER SET and COLLATE clauses of a database, table or column, in lower case. */
@Internal
public record CharsetClause(@Nullable String charset, @Nullable String collation) {
    public static final CharsetClause UNSTATED = new CharsetClause(null, null);

    /** The collation that the attribute BINARY asks for, of whichever character set applies. */
    static final String BINARY_ORDER = "bin";

    private static final String DEFAULT = "default";

    CharsetClause withCharset(String name) {
        return new CharsetClause(name, collation);
    }

    CharsetClause withCollation(String name) {
        return new CharsetClause(charset, name);
    }

    public CharsetClause overriddenBy(CharsetClause later) {
        return new CharsetClause(
                later.charset != null ? later.charset : charset,
                later.collation != null ? later.collation : collation);
    }

    /**
     * Returns the collation that the clauses mean, or null if it is not known.
     *
     * @param unstated what applies where nothing is said
     * @param parent what CHARACTER SET DEFAULT means
     */
    public @Nullable Collation resolve(
            @Nullable Collation unstated, @Nullable Collation parent, SqlDialect dialect) {
        try {
            if (collation != null && !collation.equals(DEFAULT) && !isSuffix(collation)) {
                return Collation.byName(collation);
            }
            Collation base =
                    charset == null
                            ? unstated
                            : charset.equals(DEFAULT) ? parent : dialect.defaultCollation(charset);
            if (base == null || collation == null || base.charset().isBinary()) {
                return base;
            }
            String name = base.charset().name();
            return collation.equals(DEFAULT)
                    ? dialect.defaultCollation(name)
                    : Collation.byName(name + "_" + collation);
        } catch (BinlogException unknownCharset) {
            return null;
        }
    }

    /** MariaDB names its newer collations without their character set. */
    private static boolean isSuffix(String collation) {
        return collation.equals(BINARY_ORDER) || collation.startsWith("uca");
    }
}

package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.event.XaId;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a query event means for its transaction.
 *
 * @param name the savepoint or XA transaction, in a form that is equal for equal names
 */
@Internal
public record TransactionControl(Kind kind, String name) {
    enum Kind {
        BEGIN,
        COMMIT,
        ROLLBACK,
        SAVEPOINT,
        ROLLBACK_TO,
        XA_END,
        XA_COMMIT,
        XA_ROLLBACK,
        /** DDL, or DML in statement format. */
        STATEMENT
    }

    static final TransactionControl BEGIN = new TransactionControl(Kind.BEGIN, "");
    static final TransactionControl STATEMENT = new TransactionControl(Kind.STATEMENT, "");

    private static final int FLAGS = Pattern.CASE_INSENSITIVE | Pattern.DOTALL;
    private static final Pattern WORD = Pattern.compile("(COMMIT|ROLLBACK)(?: /\\*.*)?", FLAGS);
    private static final Pattern XA =
            Pattern.compile("XA (START|END|COMMIT|ROLLBACK) (\\S+).*", FLAGS);
    private static final Pattern SAVEPOINT =
            Pattern.compile(
                    "(?:(SAVEPOINT)|ROLLBACK\\s+(?:WORK\\s+)?TO(?:\\s+SAVEPOINT(?=\\s))?)\\s*(.+)",
                    FLAGS);

    /** The server writes these statements itself, and none is longer than this. */
    private static final int LONGEST = 1024;

    static TransactionControl of(QueryEvent query) {
        if (query.isBegin()) {
            return BEGIN;
        }
        byte[] sql = query.sqlBytes();
        return sql.length > LONGEST ? STATEMENT : of(new String(sql, StandardCharsets.UTF_8));
    }

    private static TransactionControl of(String sql) {
        Matcher word = WORD.matcher(sql);
        if (word.matches()) {
            return new TransactionControl(Kind.valueOf(word.group(1).toUpperCase(Locale.ROOT)), "");
        }
        Matcher xa = XA.matcher(sql);
        if (xa.matches()) {
            String verb = xa.group(1).toUpperCase(Locale.ROOT);
            return verb.equals("START")
                    ? BEGIN
                    : new TransactionControl(
                            Kind.valueOf("XA_" + verb), xa.group(2).toLowerCase(Locale.ROOT));
        }
        Matcher savepoint = SAVEPOINT.matcher(sql);
        if (savepoint.matches()) {
            return new TransactionControl(
                    savepoint.group(1) == null ? Kind.ROLLBACK_TO : Kind.SAVEPOINT,
                    savepointName(savepoint.group(2).strip()));
        }
        return STATEMENT;
    }

    /** The name by which the later XA COMMIT or XA ROLLBACK refers to a prepared transaction. */
    public static String xid(XaId prepared) {
        return prepared.toString().toLowerCase(Locale.ROOT);
    }

    /** The server ignores case and accents in these names. */
    private static String savepointName(String text) {
        String name = text;
        if (text.length() > 1 && (text.startsWith("`") || text.startsWith("\""))) {
            String quote = text.substring(0, 1);
            name = text.substring(1, text.length() - 1).replace(quote + quote, quote);
        }
        return Normalizer.normalize(name, Normalizer.Form.NFD)
                .replaceAll("[\\u0300-\\u036f]", "")
                .toLowerCase(Locale.ROOT);
    }
}

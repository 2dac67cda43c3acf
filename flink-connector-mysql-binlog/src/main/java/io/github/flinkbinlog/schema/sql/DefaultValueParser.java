package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import java.math.BigInteger;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Skips the value after DEFAULT. MariaDB takes many expressions without parentheses there, and
 * their words must not be mistaken for the column's attributes or its place.
 */
@Internal
public final class DefaultValueParser {
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?");

    private static final Pattern PART_OF_NUMBER = Pattern.compile("[-+.]|[0-9]+(E[0-9]*)?");

    private DefaultValueParser() {}

    /** Returns whether the default can be anything but NULL. */
    static boolean read(TokenCursor in) {
        if (in.accept("NULL") || in.accept("\\", "N") || in.accept("(", "NULL", ")")) {
            return false;
        }
        if (in.accept("NEXT", "VALUE", "FOR") || in.accept("PREVIOUS", "VALUE", "FOR")) {
            in.table();
        } else if (in.at("CASE")) {
            skipCase(in);
        } else {
            skipLiteralOrColumn(in);
        }
        return true;
    }

    /**
     * Returns the text of the constant that comes next, without passing it. Returns null for NULL
     * and for an expression. A bit or hexadecimal literal is read only for a column of numbers or
     * bits.
     */
    public static @Nullable String constant(TokenCursor in, boolean numeric) {
        boolean hasCharset = in.peek().keyword().startsWith("_") || in.at("N");
        int first = hasCharset ? 1 : 0;
        Token token = in.peek(first);
        StringBuilder text = new StringBuilder();
        if (token.kind() == Token.Kind.STRING) {
            for (int i = first; in.peek(i).kind() == Token.Kind.STRING; i++) {
                text.append(in.peek(i).text());
            }
            return text.toString();
        } else if (token.kind() == Token.Kind.BYTES) {
            return numeric ? new BigInteger("0" + token.text(), 16).toString() : null;
        } else if (in.atAny("TRUE", "FALSE")) {
            return in.at("TRUE") ? "1" : "0";
        }
        for (int i = 0; PART_OF_NUMBER.matcher(in.peek(i).keyword()).matches(); i++) {
            text.append(in.peek(i).text());
        }
        return NUMBER.matcher(text).matches() ? text.toString() : null;
    }

    private static void skipCase(TokenCursor in) {
        int depth = 0;
        do {
            depth += in.at("CASE") ? 1 : in.at("END") ? -1 : 0;
            in.skip();
        } while (depth > 0 && !in.atItemEnd());
    }

    /**
     * Skips the start of a literal or column name. What remains, such as a fraction or a function's
     * arguments, cannot be mistaken for an attribute.
     */
    private static void skipLiteralOrColumn(TokenCursor in) {
        boolean number = !in.peek().isName() || in.peek().text().matches("[0-9]+");
        in.skipOperand();
        while (!number && in.accept(".")) {
            in.name();
        }
    }
}

package io.github.flinkbinlog.schema.sql;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Cuts a statement into tokens on demand, so that the values of a huge INSERT are never read. */
final class SqlLexer {
    private static final Pattern HEX = Pattern.compile("0x[0-9a-fA-F]+");
    private static final Pattern BITS = Pattern.compile("0b[01]+");
    private static final Pattern FRACTION = Pattern.compile("[0-9]+([eE][0-9]+)?");
    private static final Pattern WITH_EXPONENT = Pattern.compile("[0-9]+[eE][0-9]+");

    private final String sql;
    private final SqlDialect dialect;
    private int at;
    private boolean inVersionedComment;

    SqlLexer(String sql, SqlDialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
    }

    Token next() {
        skipBlanksAndComments();
        if (at >= sql.length()) {
            return Token.END;
        }
        char c = sql.charAt(at);
        if (c == '`' || (c == '"' && dialect.has(SqlDialect.ANSI_QUOTES))) {
            return new Token(Token.Kind.QUOTED_NAME, quoted(false));
        }
        if (c == '\'' || c == '"') {
            return new Token(
                    Token.Kind.STRING, quoted(!dialect.has(SqlDialect.NO_BACKSLASH_ESCAPES)));
        }
        if (isWordPart(c)) {
            return word();
        }
        at++;
        return new Token(Token.Kind.SYMBOL, String.valueOf(c));
    }

    private Token word() {
        int start = at;
        if (acceptEndOfNumber()) {
            return new Token(Token.Kind.WORD, sql.substring(start, at));
        }
        while (isWordPart(charAt(at))) {
            at++;
        }
        String word = sql.substring(start, at);
        if (charAt(at) == '\'' && word.equalsIgnoreCase("x")) {
            return hex(quoted(false));
        }
        if (charAt(at) == '\'' && word.equalsIgnoreCase("b")) {
            return bits(quoted(false));
        }
        if (word.startsWith("0x") && HEX.matcher(word).matches()) {
            return hex(word.substring(2));
        }
        if (word.startsWith("0b") && BITS.matcher(word).matches()) {
            return bits(word.substring(2));
        }
        return new Token(Token.Kind.WORD, word);
    }

    /**
     * Consumes the digits after a decimal point, or a number with an exponent. A keyword may follow
     * these with no space, as in {@code DEFAULT 0.5FIRST}, whereas {@code 5FIRST} is one name.
     */
    private boolean acceptEndOfNumber() {
        if (!isDigit(charAt(at))) {
            return false;
        }
        boolean afterDot = at > 0 && sql.charAt(at - 1) == '.';
        if (afterDot && followsName(at - 1)) {
            return false;
        }
        Matcher number =
                (afterDot ? FRACTION : WITH_EXPONENT).matcher(sql).region(at, sql.length());
        boolean found = number.lookingAt();
        at = found ? number.end() : at;
        return found;
    }

    private boolean followsName(int dot) {
        int start = dot;
        while (start > 0 && isDigit(sql.charAt(start - 1))) {
            start--;
        }
        char before = start > 0 ? sql.charAt(start - 1) : ' ';
        return isWordPart(before) || (start == dot && (before == '`' || before == '"'));
    }

    private static Token hex(String digits) {
        if (!digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw new UnreadableStatementException("a hexadecimal literal has other characters");
        }
        return new Token(Token.Kind.BYTES, digits.length() % 2 == 0 ? digits : "0" + digits);
    }

    private static Token bits(String digits) {
        byte[] bytes = new byte[(digits.length() + 7) / 8];
        for (int bit = 0; bit < digits.length(); bit++) {
            if (digits.charAt(digits.length() - 1 - bit) == '1') {
                bytes[bytes.length - 1 - bit / 8] |= (byte) (1 << bit % 8);
            }
        }
        return new Token(Token.Kind.BYTES, HexFormat.of().formatHex(bytes));
    }

    private String quoted(boolean escapes) {
        char quote = sql.charAt(at++);
        StringBuilder text = new StringBuilder();
        while (at < sql.length()) {
            char c = sql.charAt(at++);
            if (c == '\\' && escapes) {
                text.append(unescape(charAt(at++)));
            } else if (c != quote) {
                text.append(c);
            } else if (charAt(at) == quote) {
                text.append(sql.charAt(at++));
            } else {
                return text.toString();
            }
        }
        throw new UnreadableStatementException("a quote is not closed");
    }

    private static String unescape(char c) {
        return switch (c) {
            case '0' -> "\0";
            case 'b' -> "\b";
            case 'n' -> "\n";
            case 'r' -> "\r";
            case 't' -> "\t";
            case 'Z' -> "\032";
            case '%', '_' -> "\\" + c;
            default -> String.valueOf(c);
        };
    }

    private void skipBlanksAndComments() {
        while (at < sql.length()) {
            char c = sql.charAt(at);
            if (c <= ' ') {
                at++;
            } else if (c == '#' || (sql.startsWith("--", at) && charAt(at + 2) <= ' ')) {
                skipPast("\n");
            } else if (sql.startsWith("/*", at)) {
                comment();
            } else if (inVersionedComment && sql.startsWith("*/", at)) {
                inVersionedComment = false;
                at += 2;
            } else {
                return;
            }
        }
    }

    private void comment() {
        at += 2;
        boolean forMariaDb = dialect.mariaDb() && sql.startsWith("M!", at);
        if (forMariaDb || charAt(at) == '!') {
            at += forMariaDb ? 2 : 1;
            int version = version();
            boolean mySqlOnly = !forMariaDb && version >= 50700 && version <= 99999;
            if (version <= dialect.version() && !(dialect.mariaDb() && mySqlOnly)) {
                inVersionedComment = true;
                return;
            }
        }
        skipPast("*/");
    }

    private int version() {
        int digits = 0;
        while (digits < 6 && isDigit(charAt(at + digits))) {
            digits++;
        }
        if (digits == 6 && !dialect.mariaDb() && charAt(at + 6) > ' ') {
            digits = 5;
        }
        if (digits < 5) {
            return 0;
        }
        at += digits;
        return Integer.parseInt(sql, at - digits, at, 10);
    }

    private void skipPast(String end) {
        int found = sql.indexOf(end, at);
        at = found < 0 ? sql.length() : found + end.length();
    }

    private char charAt(int index) {
        return index < sql.length() ? sql.charAt(index) : '\0';
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isWordPart(char c) {
        return c >= 0x80 || c == '_' || c == '$' || Character.isLetterOrDigit(c);
    }
}

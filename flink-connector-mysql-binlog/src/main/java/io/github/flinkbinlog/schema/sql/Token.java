package io.github.flinkbinlog.schema.sql;

import java.util.Locale;

/** One word, quoted name, literal or symbol of a statement, with its quotes and escapes removed. */
record Token(Kind kind, String text) {
    static final Token END = new Token(Kind.END, "");

    /** What a token is. A number is a word, since a name may start with digits. */
    enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        /** A hexadecimal or bit literal; the text is hexadecimal digits. */
        BYTES,
        SYMBOL,
        END
    }

    /** Returns whether this is the given keyword or symbol. */
    boolean is(String keyword) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equalsIgnoreCase(keyword);
    }

    boolean isName() {
        return kind == Kind.WORD || kind == Kind.QUOTED_NAME;
    }

    /** Returns the keyword or symbol in upper case, or the empty string for anything else. */
    String keyword() {
        return kind == Kind.WORD || kind == Kind.SYMBOL ? text.toUpperCase(Locale.ROOT) : "";
    }
}

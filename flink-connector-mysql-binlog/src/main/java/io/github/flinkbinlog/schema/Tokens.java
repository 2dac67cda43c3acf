package io.github.flinkbinlog.schema;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A cursor over a statement's tokens, with the small phrases that every kind of statement uses. */
final class Tokens {
    private static final Pattern NUMBER = Pattern.compile("0*[0-9]{1,18}");

    private final Lexer lexer;
    private final Dialect dialect;
    private final String database;
    private final List<Token> ahead = new ArrayList<>();

    Tokens(String sql, Dialect dialect, String database) {
        this.lexer = new Lexer(sql, dialect);
        this.dialect = dialect;
        this.database = database;
    }

    Dialect dialect() {
        return dialect;
    }

    /** Returns the session's default database, which is empty if it had none. */
    String database() {
        return database;
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int distance) {
        while (ahead.size() <= distance) {
            ahead.add(lexer.next());
        }
        return ahead.get(distance);
    }

    Token next() {
        return ahead.isEmpty() ? lexer.next() : ahead.remove(0);
    }

    boolean atEnd() {
        return peek().kind() == Token.Kind.END || peek().is(";");
    }

    /** Returns whether the current item of a list has ended. */
    boolean atItemEnd() {
        return atEnd() || at(",") || at(")");
    }

    /** Returns whether the given keywords come next, in this order. */
    boolean at(String... phrase) {
        for (int i = 0; i < phrase.length; i++) {
            if (!peek(i).is(phrase[i])) {
                return false;
            }
        }
        return true;
    }

    boolean atAny(String... keywords) {
        return Arrays.stream(keywords).anyMatch(peek()::is);
    }

    boolean accept(String... phrase) {
        if (!at(phrase)) {
            return false;
        }
        ahead.subList(0, phrase.length).clear();
        return true;
    }

    boolean acceptAny(String... keywords) {
        return Arrays.stream(keywords).anyMatch(this::accept);
    }

    /** Passes any run of the given keywords. */
    void skipAll(String... keywords) {
        while (atAny(keywords)) {
            next();
        }
    }

    void expect(String... phrase) {
        if (!accept(phrase)) {
            throw unexpected();
        }
    }

    boolean acceptIfExists() {
        return accept("IF", "EXISTS");
    }

    boolean acceptIfNotExists() {
        return accept("IF", "NOT", "EXISTS");
    }

    boolean acceptCharacterSet() {
        return accept("CHARSET") || accept("CHARACTER", "SET") || accept("CHAR", "SET");
    }

    /** Passes MariaDB's limit on the wait for a lock. */
    void skipLockWait() {
        if (accept("WAIT")) {
            next();
        } else {
            accept("NOWAIT");
        }
    }

    String name() {
        if (!peek().isName()) {
            throw unexpected();
        }
        return next().text();
    }

    /** Reads the name of an engine, character set or collation, in lower case. */
    String setting() {
        accept("=");
        String name = peek().kind() == Token.Kind.STRING ? next().text() : name();
        return name.toLowerCase(Locale.ROOT);
    }

    /** Reads a column's name, dropping the table that old servers allow in front of it. */
    String columnName() {
        accept(".");
        String name = name();
        while (accept(".")) {
            name = name();
        }
        return name;
    }

    TableId table() {
        accept(".");
        String first = name();
        if (at(".") && peek(1).isName()) {
            next();
            return new TableId(first, name());
        }
        return new TableId(database, first);
    }

    long number() {
        if (!NUMBER.matcher(peek().keyword()).matches()) {
            throw unexpected();
        }
        return Long.parseLong(next().text());
    }

    /** Reads the length of a type. The servers allow it a fraction, and ignore that. */
    long length() {
        long length = at(".") ? 0 : number();
        if (accept(".") && !at(")")) {
            next();
        }
        return length;
    }

    /** Passes the operand of a keyword, but never the comma or parenthesis that ends the item. */
    void skipOperand() {
        if (!atItemEnd()) {
            skip();
        }
    }

    /** Passes one token, or everything up to the matching parenthesis. */
    void skip() {
        skip(token -> {});
    }

    void skip(Consumer<Token> passed) {
        int depth = 0;
        do {
            Token token = next();
            if (token.kind() == Token.Kind.END) {
                throw new UnreadableException("it ends too early");
            }
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            passed.accept(token);
        } while (depth > 0);
    }

    void skipItem() {
        while (!atItemEnd()) {
            skip();
        }
    }

    /** Skips to one of the keywords outside parentheses, or to the end. */
    void skipTo(String... keywords) {
        while (!atEnd() && !atAny(keywords)) {
            skip();
        }
    }

    UnreadableException unexpected() {
        return new UnreadableException(
                atEnd() ? "it ends too early" : "'" + peek().text() + "' is not understood");
    }
}

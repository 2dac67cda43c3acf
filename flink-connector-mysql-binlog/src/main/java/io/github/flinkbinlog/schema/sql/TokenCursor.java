package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** A cursor over a statement's tokens, with the small phrases that every kind of statement uses. */
@Internal
public final class TokenCursor {
    private static final Pattern NUMBER = Pattern.compile("0*[0-9]{1,18}");

    private final SqlLexer lexer;
    private final SqlDialect dialect;
    private final String database;
    private final List<Token> ahead = new ArrayList<>();

    public TokenCursor(String sql, SqlDialect dialect, String database) {
        this.lexer = new SqlLexer(sql, dialect);
        this.dialect = dialect;
        this.database = database;
    }

    SqlDialect dialect() {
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

    public Token next() {
        return ahead.isEmpty() ? lexer.next() : ahead.remove(0);
    }

    public boolean atEnd() {
        return peek().kind() == Token.Kind.END || peek().is(";");
    }

    /** Returns whether the current item of a list has ended. */
    public boolean atItemEnd() {
        return atEnd() || at(",") || at(")");
    }

    /** Returns whether the given keywords come next, in this order. */
    public boolean at(String... phrase) {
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

    public boolean accept(String... phrase) {
        if (!at(phrase)) {
            return false;
        }
        ahead.subList(0, phrase.length).clear();
        return true;
    }

    boolean acceptAny(String... keywords) {
        return Arrays.stream(keywords).anyMatch(this::accept);
    }

    /** Skips any run of the given keywords. */
    void skipAll(String... keywords) {
        while (atAny(keywords)) {
            next();
        }
    }

    public void expect(String... phrase) {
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

    /** Skips MariaDB's WAIT n or NOWAIT. */
    void skipLockWait() {
        if (accept("WAIT")) {
            next();
        } else {
            accept("NOWAIT");
        }
    }

    public String name() {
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

    /** Reads the text after COMMENT. */
    String comment() {
        accept("=");
        return peek().kind() == Token.Kind.STRING ? next().text() : "";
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

    public TableId table() {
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

    /** Skips the operand of a keyword, but never the comma or parenthesis that ends the item. */
    void skipOperand() {
        if (!atItemEnd()) {
            skip();
        }
    }

    /** Skips one token, or everything up to the matching parenthesis. */
    void skip() {
        skip(token -> {});
    }

    void skip(Consumer<Token> passed) {
        int depth = 0;
        do {
            Token token = next();
            if (token.kind() == Token.Kind.END) {
                throw new UnreadableStatementException("it ends too early");
            }
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            passed.accept(token);
        } while (depth > 0);
    }

    public void skipItem() {
        while (!atItemEnd()) {
            skip();
        }
    }

    /** Skips to one of the keywords outside parentheses, or to the end. */
    public void skipTo(String... keywords) {
        while (!atEnd() && !atAny(keywords)) {
            skip();
        }
    }

    UnreadableStatementException unexpected() {
        return new UnreadableStatementException(
                atEnd() ? "it ends too early" : "'" + peek().text() + "' is not understood");
    }
}

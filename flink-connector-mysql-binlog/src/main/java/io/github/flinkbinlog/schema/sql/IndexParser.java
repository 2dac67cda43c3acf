package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.schema.Index;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;

/** Reads keys and constraints. */
final class IndexParser {
    private IndexParser() {}

    /** Reads a key, a constraint or a period, and returns false if a column comes instead. */
    static boolean read(TokenCursor in, List<AlterClause> out) {
        String name = "";
        boolean ifAbsent = false;
        if (in.accept("CONSTRAINT")) {
            ifAbsent = in.acceptIfNotExists();
            name = in.atAny("PRIMARY", "UNIQUE", "FOREIGN", "CHECK") ? "" : in.columnName();
        }
        if (in.atAny("CHECK", "FOREIGN") || atPeriod(in)) {
            in.skipItem();
            return true;
        }
        Index.Kind kind = kind(in);
        if (kind == null) {
            return false;
        }
        in.acceptAny("KEY", "INDEX");
        ifAbsent |= in.acceptIfNotExists();
        if (!in.atAny("(", "USING")) {
            name = in.columnName();
        }
        name = kind == Index.Kind.PRIMARY ? Index.PRIMARY : name;
        out.add(new AlterClause.AddIndex(body(in, name, kind, algorithm(in)), ifAbsent));
        return true;
    }

    static boolean atPeriod(TokenCursor in) {
        return in.at("PERIOD", "FOR") || in.at("PERIOD", "IF");
    }

    @Nullable
    private static Index.Kind kind(TokenCursor in) {
        if (in.accept("PRIMARY")) {
            return Index.Kind.PRIMARY;
        } else if (in.accept("UNIQUE")) {
            return Index.Kind.UNIQUE;
        }
        // VECTOR is not reserved, so it may also be a column's name.
        boolean vector = in.at("VECTOR", "KEY") || in.at("VECTOR", "INDEX") || in.at("VECTOR", "(");
        if (vector || in.atAny("KEY", "INDEX", "FULLTEXT", "SPATIAL")) {
            in.next();
            return Index.Kind.PLAIN;
        }
        return null;
    }

    /** Reads an optional USING clause, and returns whether it asks for a hash. */
    static boolean algorithm(TokenCursor in) {
        return in.acceptAny("USING", "TYPE") && in.next().is("HASH");
    }

    /** Reads the list of a key's parts, and the options after it. */
    static Index body(TokenCursor in, String name, Index.Kind kind, boolean hash) {
        List<Index.Part> parts = new ArrayList<>();
        in.expect("(");
        do {
            parts.add(part(in));
            in.skipItem();
        } while (in.accept(","));
        in.expect(")");
        boolean hashed = hash;
        while (!in.atItemEnd()) {
            if (in.atAny("USING", "TYPE")) {
                hashed = algorithm(in);
            } else {
                in.skip();
            }
        }
        return new Index(name, kind, parts, hashed);
    }

    private static Index.Part part(TokenCursor in) {
        if (in.at("(") || in.peek(1).is("WITHOUT")) {
            return Index.Part.EXPRESSION;
        }
        String column = in.name();
        long prefix = 0;
        if (in.accept("(")) {
            prefix = in.number();
            in.expect(")");
        }
        return new Index.Part(column, prefix);
    }
}

package io.github.flinkbinlog.schema.sql;

import java.util.ArrayList;
import java.util.List;

/** Reads what follows the table's name in CREATE TABLE. */
final class CreateTableParser {
    private CreateTableParser() {}

    static ParsedStatement.Body read(TokenCursor in) {
        try {
            return body(in);
        } catch (UnreadableStatementException e) {
            return new ParsedStatement.UnreadableColumns();
        }
    }

    private static ParsedStatement.Body body(TokenCursor in) {
        if (in.accept("LIKE") || in.accept("(", "LIKE")) {
            return new ParsedStatement.Like(in.table());
        }
        List<AlterClause> parts = new ArrayList<>();
        if (!atQuery(in) && in.accept("(")) {
            elements(in, false, parts);
        }
        while (!in.atEnd()) {
            if (atQuery(in)) {
                return new ParsedStatement.Selected();
            } else if (in.accept("PARTITION", "BY")) {
                while (!in.atEnd() && !atQuery(in)) {
                    in.skip();
                }
            } else if (!option(in, parts)) {
                skipOption(in);
            }
        }
        return new ParsedStatement.Declared(parts);
    }

    private static boolean atQuery(TokenCursor in) {
        int depth = 0;
        while (depth < 64 && in.peek(depth).is("(")) {
            depth++;
        }
        return switch (in.peek(depth).keyword()) {
            case "SELECT", "AS", "TABLE", "VALUES" -> true;
            case "WITH" -> !in.peek(depth + 1).is("SYSTEM");
            default -> false;
        };
    }

    /** Reads columns and keys up to and including the closing parenthesis. */
    static void elements(TokenCursor in, boolean ifAbsent, List<AlterClause> out) {
        do {
            if (!IndexParser.read(in, out)) {
                ColumnParser.add(in, ifAbsent, out);
            }
        } while (in.accept(","));
        in.expect(")");
    }

    /**
     * Skips one word of an irrelevant table option, and its value if that could be mistaken for an
     * option.
     */
    static void skipOption(TokenCursor in) {
        if (in.acceptAny("TABLESPACE", "SECONDARY_ENGINE", "=")) {
            in.accept("=");
            in.skipOperand();
        } else {
            in.skip();
        }
    }

    /** Reads a table option, if one that matters comes next. */
    static boolean option(TokenCursor in, List<AlterClause> out) {
        if (in.acceptCharacterSet()) {
            out.add(
                    new AlterClause.DefaultEncoding(
                            CharsetClause.UNSTATED.withCharset(in.setting())));
        } else if (in.accept("COLLATE")) {
            out.add(
                    new AlterClause.DefaultEncoding(
                            CharsetClause.UNSTATED.withCollation(in.setting())));
        } else if (in.accept("ENGINE")) {
            out.add(new AlterClause.Engine(in.setting()));
        } else if (in.accept("COMMENT")) {
            out.add(new AlterClause.Comment(in.comment()));
        } else if (in.accept("WITH", "SYSTEM", "VERSIONING")) {
            out.add(new AlterClause.Versioning(true));
        } else {
            return false;
        }
        return true;
    }
}

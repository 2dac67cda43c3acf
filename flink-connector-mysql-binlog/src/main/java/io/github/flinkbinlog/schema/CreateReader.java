package io.github.flinkbinlog.schema;

import java.util.ArrayList;
import java.util.List;

/** Reads what follows the table's name in CREATE TABLE. */
final class CreateReader {
    private CreateReader() {}

    static Command.Body read(Tokens in) {
        try {
            return body(in);
        } catch (UnreadableException e) {
            return new Command.Obscure();
        }
    }

    private static Command.Body body(Tokens in) {
        if (in.accept("LIKE") || in.accept("(", "LIKE")) {
            return new Command.Like(in.table());
        }
        List<Alteration> parts = new ArrayList<>();
        if (!atQuery(in) && in.accept("(")) {
            elements(in, false, parts);
        }
        while (!in.atEnd()) {
            if (atQuery(in)) {
                return new Command.Selected();
            } else if (in.accept("PARTITION", "BY")) {
                while (!in.atEnd() && !atQuery(in)) {
                    in.skip();
                }
            } else if (!option(in, parts)) {
                skipOption(in);
            }
        }
        return new Command.Declared(parts);
    }

    private static boolean atQuery(Tokens in) {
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
    static void elements(Tokens in, boolean ifAbsent, List<Alteration> out) {
        do {
            if (!IndexReader.read(in, out)) {
                ColumnReader.add(in, ifAbsent, out);
            }
        } while (in.accept(","));
        in.expect(")");
    }

    /** Passes a word of some other table option, and a value that could pass for an option. */
    static void skipOption(Tokens in) {
        if (in.acceptAny("TABLESPACE", "SECONDARY_ENGINE", "=")) {
            in.accept("=");
            in.skipOperand();
        } else {
            in.skip();
        }
    }

    /** Reads a table option, if one that matters comes next. */
    static boolean option(Tokens in, List<Alteration> out) {
        if (in.acceptCharacterSet()) {
            out.add(new Alteration.DefaultEncoding(Encoding.UNSTATED.withCharset(in.setting())));
        } else if (in.accept("COLLATE")) {
            out.add(new Alteration.DefaultEncoding(Encoding.UNSTATED.withCollation(in.setting())));
        } else if (in.accept("ENGINE")) {
            out.add(new Alteration.Engine(in.setting()));
        } else if (in.accept("WITH", "SYSTEM", "VERSIONING")) {
            out.add(new Alteration.Versioning(true));
        } else {
            return false;
        }
        return true;
    }
}

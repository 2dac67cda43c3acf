package io.github.flinkbinlog.schema.sql;

/**
 * Passes the value after DEFAULT. MariaDB takes many expressions without parentheses there, and
 * their words must not be mistaken for the column's attributes or its place.
 */
final class DefaultValueParser {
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

    private static void skipCase(TokenCursor in) {
        int depth = 0;
        do {
            depth += in.at("CASE") ? 1 : in.at("END") ? -1 : 0;
            in.skip();
        } while (depth > 0 && !in.atItemEnd());
    }

    /** What this leaves, such as a fraction or a function's arguments, looks like no attribute. */
    private static void skipLiteralOrColumn(TokenCursor in) {
        boolean number = !in.peek().isName() || in.peek().text().matches("[0-9]+");
        in.skipOperand();
        while (!number && in.accept(".")) {
            in.name();
        }
    }
}

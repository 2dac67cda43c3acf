package io.github.flinkbinlog.cli.input;

import java.util.Locale;
import javax.annotation.Nullable;

/**
 * One setting in an option file.
 *
 * @param name in lower case, with dashes, and without the prefix {@code loose-}
 * @param value null if the line has no equals sign
 */
record OptionLine(String name, @Nullable String value) {
    private static final String ESCAPES = "ntrbs\"'\\";
    private static final String ESCAPED = "\n\t\r\b \"'\\";

    /** Null if the line does not start with a name. */
    static @Nullable OptionLine parse(String line) {
        String[] sides = withoutComment(line).split("=", 2);
        String name = sides[0].strip().toLowerCase(Locale.ROOT).replace('_', '-');
        if (!name.matches("\\w[\\w.-]*")) {
            return null;
        }
        return new OptionLine(
                name.replaceFirst("^loose-", ""),
                sides.length == 1 ? null : unescape(unquote(sides[1].strip())));
    }

    /** A # starts a comment anywhere outside quotes, also inside a word. */
    private static String withoutComment(String line) {
        char quote = 0;
        for (int i = 0; i < line.length(); i++) {
            char next = line.charAt(i);
            if (quote == 0 && next == '#') {
                return line.substring(0, i);
            } else if (quote == 0 && (next == '"' || next == '\'')) {
                quote = next;
            } else if (quote != 0 && next == '\\') {
                i++;
            } else if (next == quote) {
                quote = 0;
            }
        }
        return line;
    }

    private static String unquote(String value) {
        return value.matches("(?s)([\"']).*\\1") ? value.substring(1, value.length() - 1) : value;
    }

    /** Before any other character a backslash stays, as in a Windows path. */
    private static String unescape(String value) {
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < value.length(); i++) {
            int escape =
                    value.charAt(i) == '\\' && i + 1 < value.length()
                            ? ESCAPES.indexOf(value.charAt(i + 1))
                            : -1;
            text.append(escape < 0 ? value.charAt(i) : ESCAPED.charAt(escape));
            i += escape < 0 ? 0 : 1;
        }
        return text.toString();
    }

    boolean isOn() {
        return value == null || !value.matches("(?i)0|off|false");
    }
}

package io.github.flinkbinlog.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinkbinlog.Internal;
import java.util.HexFormat;

/** Writes names and values into SQL so that they stay names and values, under any sql_mode. */
@Internal
public final class Sql {
    private Sql() {}

    /** A quoted database, table, column or account name. */
    public static String identifier(String name) {
        return "`" + name.replace("`", "``") + "`";
    }

    /** An account as CURRENT_USER() prints it, quoted as GRANT takes it. */
    public static String account(String account) {
        int at = account.lastIndexOf('@');
        return at < 0
                ? identifier(account)
                : identifier(account.substring(0, at))
                        + "@"
                        + identifier(account.substring(at + 1));
    }

    /** A text literal. */
    public static String text(String value) {
        // What a backslash means depends on sql_mode, so such text goes in hexadecimal.
        if (value.chars().anyMatch(c -> c == '\\' || c < ' ')) {
            return "_utf8mb4 " + hex(value.getBytes(UTF_8));
        }
        return "'" + value.replace("'", "''") + "'";
    }

    /** A binary literal. */
    public static String hex(byte[] value) {
        return "X'" + HexFormat.of().formatHex(value) + "'";
    }
}

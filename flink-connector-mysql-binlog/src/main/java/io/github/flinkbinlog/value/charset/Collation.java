package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * A collation of MySQL or MariaDB. The connector never compares text itself, so it only needs the
 * collation's character set.
 */
@Internal
public record Collation(String name, CharacterSet charset) {

    public static final Collation BINARY = byName("binary");

    /** The collation that the binlog means by this number. */
    public static Collation byId(int id) {
        String name = Ids.NAMES.get(id);
        if (name == null) {
            throw new BinlogException(
                    "Collation id "
                            + id
                            + " is not one of MySQL's or MariaDB's own. Convert the column to a"
                            + " built-in collation with ALTER TABLE ... MODIFY.");
        }
        return byName(name);
    }

    public static boolean isKnown(int id) {
        return Ids.NAMES.containsKey(id);
    }

    /**
     * Accepts any name that starts with a known character set, so a newer server's collations work
     * too.
     */
    public static Collation byName(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        int end = lower.indexOf('_') < 0 ? lower.length() : lower.indexOf('_');
        CharacterSet charset = CharacterSet.byName(lower.substring(0, end));
        String canonical = charset.name() + lower.substring(end);
        return new Collation(canonical, charset.under(canonical));
    }

    /**
     * The traditional default of a character set. Servers differ on the Unicode sets' default, so
     * for those the result tells how to decode, and not how the server orders.
     */
    public static Collation defaultOf(String charset) {
        String name = CharacterSet.byName(charset).name();
        return byName(
                name
                        + switch (name) {
                            case "binary" -> "";
                            case "big5", "gb2312", "gbk", "gb18030" -> "_chinese_ci";
                            case "cp932", "eucjpms", "sjis", "ujis" -> "_japanese_ci";
                            case "dec8", "latin1", "swe7" -> "_swedish_ci";
                            case "euckr" -> "_korean_ci";
                            case "hp8" -> "_english_ci";
                            case "latin5" -> "_turkish_ci";
                            case "tis620" -> "_thai_ci";
                            default -> "_general_ci";
                        });
    }

    @Override
    public String toString() {
        return name;
    }

    /** The servers never give one id to two character sets, so one list serves them all. */
    private static final class Ids {
        static final Map<Integer, String> NAMES = new HashMap<>();

        static {
            new String(Resources.read("collations.txt"), StandardCharsets.US_ASCII)
                    .lines()
                    .map(line -> line.split(" ", 2))
                    .forEach(fields -> NAMES.put(Integer.valueOf(fields[0]), fields[1]));
        }
    }
}

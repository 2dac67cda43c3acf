package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/** A character set of the servers, decoded exactly as their own CONVERT decodes it. */
@Internal
public final class CharacterSet {
    private static final Map<String, CharacterSet> BY_NAME = new HashMap<>();

    static {
        define(1, "armscii8 ascii binary cp1250 cp1251 cp1256 cp1257 cp850 cp852 cp866 dec8");
        define(1, "geostd8 greek hebrew hp8 keybcs2 koi8r koi8u latin1 latin2 latin5 latin7");
        define(1, "macce macroman swe7 tis620");
        define(2, "big5 cp932 euckr gb2312 gbk sjis ucs2");
        define(3, "eucjpms ujis utf8mb3");
        define(4, "gb18030 utf16 utf16le utf32 utf8mb4");
    }

    /** {@code latin2_czech_cs} is the only collation with a mapping to Unicode of its own. */
    private static final CharacterSet CZECH = new CharacterSet("latin2", 1, "latin2_czech_cs");

    private final String name;
    private final int maxBytes;
    private final String mapping;
    private volatile @Nullable TextDecoder decoder;

    private CharacterSet(String name, int maxBytes, String mapping) {
        this.name = name;
        this.maxBytes = maxBytes;
        this.mapping = mapping;
    }

    private static void define(int maxBytes, String names) {
        Pattern.compile(" ")
                .splitAsStream(names)
                .forEach(name -> BY_NAME.put(name, new CharacterSet(name, maxBytes, name)));
    }

    /** Finds a character set by its name in any letter case. {@code utf8} means {@code utf8mb3}. */
    public static CharacterSet byName(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        CharacterSet charset = BY_NAME.get(lower.equals("utf8") ? "utf8mb3" : lower);
        if (charset == null) {
            throw new BinlogException(
                    "Character set '"
                            + name
                            + "' is not one of MySQL's or MariaDB's own. Convert"
                            + " the column with ALTER TABLE ... CONVERT TO CHARACTER SET utf8mb4.");
        }
        return charset;
    }

    CharacterSet under(String collation) {
        return collation.equals(CZECH.mapping) ? CZECH : this;
    }

    public String name() {
        return name;
    }

    /** The most bytes in a character, by which the server sizes a column. */
    public int maxBytes() {
        return maxBytes;
    }

    public boolean isBinary() {
        return name.equals("binary");
    }

    public boolean isUtf8() {
        return name.startsWith("utf8");
    }

    /** Appends the text as UTF-8. Binary is taken to be UTF-8 already. */
    public void toUtf8(byte[] bytes, int offset, int length, ByteBuilder out) {
        decoder().decode(bytes, offset, offset + length, out);
    }

    public String decode(byte[] bytes, int offset, int length) {
        var utf8 = new ByteBuilder(length);
        toUtf8(bytes, offset, length, utf8);
        return utf8.toString();
    }

    public String decode(byte[] bytes) {
        return decode(bytes, 0, bytes.length);
    }

    /** Made on first use, as the East Asian tables are large. */
    public TextDecoder decoder() {
        TextDecoder known = decoder;
        if (known == null) {
            known =
                    switch (name) {
                        case "utf8mb3", "utf8mb4", "binary" -> UnicodeDecoder.UTF8;
                        case "ucs2" -> UnicodeDecoder.UCS2;
                        case "utf16" -> UnicodeDecoder.UTF16;
                        case "utf16le" -> UnicodeDecoder.UTF16LE;
                        case "utf32" -> UnicodeDecoder.UTF32;
                        default -> new TableDecoder(mapping);
                    };
            decoder = known;
        }
        return known;
    }

    @Override
    public String toString() {
        return name;
    }
}

package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.charset.CharacterSet;
import java.util.BitSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Tells which characters each character set can store. */
@Internal
public final class CharsetCompatibility {
    private static final Set<String> ALL_OF_UNICODE =
            Set.of("utf8mb4", "utf16", "utf16le", "utf32", "gb18030");
    private static final Set<String> BASIC_PLANE = Set.of("utf8mb3", "ucs2");

    /** These have a second code for some ASCII signs: sjis stores a backslash as 0x815F. */
    private static final Set<String> REPEATS_PUNCTUATION = Set.of("sjis", "ujis", "armscii8");

    private static final int EUC_THREE_BYTE_LEAD = 0x8f;
    private static final Map<CharacterSet, BitSet> CHARACTERS = new ConcurrentHashMap<>();

    private CharsetCompatibility() {}

    public static boolean isAllOfUnicode(CharacterSet charset) {
        return ALL_OF_UNICODE.contains(charset.name());
    }

    /** Returns whether every character of one set is sure to be in another. */
    public static boolean includes(CharacterSet wide, CharacterSet narrow) {
        return wide.name().equals(narrow.name())
                || isAllOfUnicode(wide)
                || (BASIC_PLANE.contains(wide.name()) && !isAllOfUnicode(narrow));
    }

    public static boolean sameBytes(CharacterSet from, CharacterSet to) {
        return from.name().equals(to.name())
                || (from.name().equals("utf8mb3") && to.name().equals("utf8mb4"));
    }

    /** Returns how many bytes an ASCII character takes. */
    public static int minBytes(CharacterSet charset) {
        return switch (charset.name()) {
            case "ucs2", "utf16", "utf16le" -> 2;
            case "utf32" -> 4;
            default -> 1;
        };
    }

    /** Returns whether a text is sure to be stored with the bytes that it has in ASCII. */
    public static boolean storesAsAscii(CharacterSet charset, String text) {
        return minBytes(charset) == 1
                && text.chars().allMatch(c -> c < 0x80)
                && holds(charset, text)
                && (!REPEATS_PUNCTUATION.contains(charset.name()) || text.matches("[\\w ]*"));
    }

    /** Returns false if the server would store a question mark for some character of the text. */
    public static boolean holds(CharacterSet charset, String text) {
        if (charset.isBinary() || isAllOfUnicode(charset)) {
            return true;
        } else if (BASIC_PLANE.contains(charset.name())) {
            return text.codePoints().allMatch(Character::isBmpCodePoint);
        }
        BitSet characters =
                CHARACTERS.computeIfAbsent(charset, CharsetCompatibility::listCharacters);
        return text.codePoints().allMatch(characters::get);
    }

    /** Decodes every sequence of bytes that can be a character. Spaces keep the sequences apart. */
    private static BitSet listCharacters(CharacterSet charset) {
        ByteBuilder sequences = new ByteBuilder();
        for (int last = 0; last <= 0xff; last++) {
            sequences.u8(last).u8(' ').u8(' ');
            for (int lead = 0x80; lead <= 0xff && charset.maxBytes() > 1; lead++) {
                sequences.u8(lead).u8(last).u8(' ').u8(' ');
                if (charset.maxBytes() > 2) {
                    sequences.u8(EUC_THREE_BYTE_LEAD).u8(lead).u8(last).u8(' ').u8(' ');
                }
            }
        }
        BitSet characters = new BitSet();
        charset.decode(sequences.toByteArray()).codePoints().forEach(characters::set);
        return characters;
    }
}

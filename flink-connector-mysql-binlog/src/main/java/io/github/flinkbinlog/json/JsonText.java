package io.github.flinkbinlog.json;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.charset.Utf8;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import javax.annotation.Nullable;

/**
 * Appends JSON strings as UTF-8. Messages are put together from these and from constant bytes,
 * because a JSON generator took more CPU than all the rest of reading a log.
 */
@Internal
public final class JsonText {
    static final byte[] NULL = bytes("null");

    /** Multiplied by a byte, it repeats that in all bytes of a word. */
    private static final long EACH_BYTE = 0x0101_0101_0101_0101L;

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private JsonText() {}

    static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** Appends a string in quotes. Bytes that are not UTF-8 become U+FFFD. */
    static void string(byte[] utf8, int offset, int length, ByteBuilder out) {
        if (isPlain(utf8, offset, offset + length)) {
            out.u8('"').bytes(utf8, offset, length).u8('"');
        } else {
            checkedString(utf8, offset, length, out);
        }
    }

    /** Whether text is ASCII and needs no escapes. It looks at eight bytes at a time. */
    private static boolean isPlain(byte[] utf8, int from, int to) {
        for (int at = from; at < to; at += Long.BYTES) {
            int width = Math.min(Long.BYTES, to - at);
            long word = FixedWidthNumbers.little(utf8, at, width);
            // A byte's top bit ends up set if it was, or if the byte is smaller than what is taken
            // from it.
            long unusual =
                    word
                            | word - ' ' * EACH_BYTE
                            | (word ^ '"' * EACH_BYTE) - EACH_BYTE
                            | (word ^ '\\' * EACH_BYTE) - EACH_BYTE;
            if ((unusual & EACH_BYTE << 7) << Long.SIZE - 8 * width != 0) {
                return false;
            }
        }
        return true;
    }

    private static void checkedString(byte[] utf8, int offset, int length, ByteBuilder out) {
        int end = offset + length;
        int start = out.length();
        boolean validated = false;
        int copied = offset;
        out.u8('"');
        for (int i = offset; i < end; i++) {
            byte next = utf8[i];
            if (next >= 0 && needsEscape(next)) {
                escape((char) next, out.bytes(utf8, copied, i - copied));
                copied = i + 1;
            } else if (next < 0 && !validated) {
                validated = Utf8.isValid(utf8, i, end);
                if (!validated) {
                    out.truncate(start);
                    string(new String(utf8, offset, length, StandardCharsets.UTF_8), out);
                    return;
                }
            }
        }
        out.bytes(utf8, copied, end - copied).u8('"');
    }

    /** Appends a string in quotes, or null. Surrogates are escaped, as one may stand alone. */
    public static ByteBuilder string(@Nullable String text, ByteBuilder out) {
        if (text == null) {
            return out.bytes(NULL);
        }
        out.u8('"');
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (needsEscape(next) || Character.isSurrogate(next)) {
                escape(next, out);
            } else {
                Utf8.append(next, out);
            }
        }
        return out.u8('"');
    }

    private static boolean needsEscape(int character) {
        return character < ' ' || character == '"' || character == '\\';
    }

    private static void escape(char character, ByteBuilder out) {
        out.u8('\\');
        switch (character) {
            case '"', '\\' -> out.u8(character);
            case '\b' -> out.u8('b');
            case '\t' -> out.u8('t');
            case '\n' -> out.u8('n');
            case '\f' -> out.u8('f');
            case '\r' -> out.u8('r');
            default -> out.u8('u').utf8(HEX.toHexDigits(character));
        }
    }
}

package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Decodes with a table that was generated from the server's own conversions. The JDK's character
 * sets differ from the server's in many places, and from one JDK to the next.
 *
 * <p>A table's resource is a series of runs: the first slot (four bytes), a count (two), and for
 * each slot the difference of its character from the one before (two), all little-endian.
 */
final class TableDecoder implements TextDecoder {
    /**
     * A character of one or two bytes has those bytes as its index in the table. Longer characters
     * start at this index, in the order of their bytes.
     */
    static final int LONG_SLOTS = 0x10000;

    private static final int GB18030_BASIC_COUNT = 39_420;
    static final int SLOTS = LONG_SLOTS + GB18030_BASIC_COUNT;
    private static final int GB18030_SUPPLEMENTARY_START = 189_000;
    private static final int EUC_THREE_BYTE_LEAD = 0x8f;
    private static final char NONE = Character.MIN_SURROGATE;

    private final char[] table;
    private final boolean gb18030;
    private final boolean keepsAscii;

    TableDecoder(String name) {
        char[] slots = new char[SLOTS];
        Arrays.fill(slots, NONE);
        var in = new ByteCursor(Resources.read("charsets/" + name + ".bin"));
        int slot = 0;
        char last = 0;
        while (in.hasRemaining()) {
            slot = in.i32();
            for (int count = in.u16(); count > 0; count--) {
                last = (char) (last + in.u16());
                slots[slot++] = last;
            }
        }
        table = Arrays.copyOf(slots, slot);
        gb18030 = name.equals("gb18030");
        keepsAscii = IntStream.range(0, 0x80).allMatch(i -> slots[i] == i);
    }

    @Override
    public boolean keeps(byte[] bytes, int from, int to) {
        return keepsAscii && Utf8.isAscii(bytes, from, to);
    }

    @Override
    public void decode(byte[] bytes, int from, int to, ByteBuilder out) {
        int at = from;
        while (at < to) {
            int width = 1;
            int character = lookUp(bytes[at] & 0xff);
            while (character == NONE && width < 4 && width < to - at) {
                character = multiByte(bytes, at, ++width);
            }
            Utf8.append(character == NONE ? '?' : character, out);
            at += character == NONE ? 1 : width;
        }
    }

    private int multiByte(byte[] bytes, int at, int width) {
        int first = bytes[at] & 0xff;
        int second = bytes[at + 1] & 0xff;
        if (width == 2) {
            return lookUp(first << 8 | second);
        }
        int third = bytes[at + 2] & 0xff;
        if (width == 3) {
            return !gb18030 && first == EUC_THREE_BYTE_LEAD && second >= 0x80
                    ? lookUp(LONG_SLOTS + ((second - 0x80) << 8 | third))
                    : NONE;
        }
        int fourth = bytes[at + 3] & 0xff;
        if (!gb18030 || !isLead(first) || !isDigit(second) || !isLead(third) || !isDigit(fourth)) {
            return NONE;
        }
        int index = gb18030Index(first, second, third, fourth);
        if (index < GB18030_BASIC_COUNT) {
            return lookUp(LONG_SLOTS + index);
        }
        int character =
                index - GB18030_SUPPLEMENTARY_START + Character.MIN_SUPPLEMENTARY_CODE_POINT;
        return Character.isSupplementaryCodePoint(character) ? character : '?';
    }

    static int gb18030Index(int first, int second, int third, int fourth) {
        return (((first - 0x81) * 10 + second - '0') * 126 + third - 0x81) * 10 + fourth - '0';
    }

    private int lookUp(int slot) {
        return slot < table.length ? table[slot] : NONE;
    }

    private static boolean isLead(int b) {
        return b >= 0x81 && b <= 0xfe;
    }

    private static boolean isDigit(int b) {
        return b >= '0' && b <= '9';
    }
}

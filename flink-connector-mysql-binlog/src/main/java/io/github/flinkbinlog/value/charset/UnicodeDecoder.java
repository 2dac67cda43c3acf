package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;

/** The character sets that are encodings of Unicode. */
@Internal
public enum UnicodeDecoder implements TextDecoder {
    UTF8(1),
    UCS2(2),
    UTF16(2),
    UTF16LE(2),
    UTF32(4);

    private final int width;

    UnicodeDecoder(int width) {
        this.width = width;
    }

    @Override
    public boolean keeps(byte[] bytes, int from, int to) {
        return this == UTF8;
    }

    @Override
    public void decode(byte[] bytes, int from, int to, ByteBuilder out) {
        if (this == UTF8) {
            out.bytes(bytes, from, to - from);
            return;
        }
        int at = from;
        while (to - at >= width) {
            int unit = unit(bytes, at);
            at += width;
            // The server's ucs2 has no surrogate pairs: it converts each half on its own.
            if ((this == UTF16 || this == UTF16LE) && Character.isSurrogate((char) unit)) {
                char low = to - at >= width ? (char) unit(bytes, at) : 0;
                boolean paired = Character.isSurrogatePair((char) unit, low);
                unit = paired ? Character.toCodePoint((char) unit, low) : '?';
                at += paired ? width : 0;
            }
            Utf8.append(Character.isValidCodePoint(unit) ? unit : '?', out);
        }
        if (at < to) {
            out.u8('?');
        }
    }

    private int unit(byte[] bytes, int at) {
        int unit = 0;
        for (int i = 0; i < width; i++) {
            unit = unit << 8 | (bytes[at + (this == UTF16LE ? 1 - i : i)] & 0xff);
        }
        return unit;
    }
}

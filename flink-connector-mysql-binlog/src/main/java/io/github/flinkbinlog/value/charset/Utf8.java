package io.github.flinkbinlog.value.charset;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;

/** Writes and checks UTF-8 in place, with no String. */
@Internal
public final class Utf8 {

    private Utf8() {}

    public static void append(int codePoint, ByteBuilder out) {
        if (codePoint < 0x80) {
            out.u8(codePoint);
            return;
        }
        int following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
        out.u8(0xff80 >> following | codePoint >> 6 * following);
        for (int i = following - 1; i >= 0; i--) {
            out.u8(0x80 | (codePoint >> 6 * i & 0x3f));
        }
    }

    static boolean isAscii(byte[] bytes, int from, int to) {
        int all = 0;
        for (int i = from; i < to; i++) {
            all |= bytes[i];
        }
        return all >= 0;
    }

    /** Checks by Unicode's rules. The server is more lenient, and also stores surrogates. */
    public static boolean isValid(byte[] bytes, int from, int to) {
        int at = from;
        while (at < to) {
            int first = bytes[at++] & 0xff;
            if (first < 0x80) {
                continue;
            }
            int following = first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
            if (first < 0xc2 || first > 0xf4 || following > to - at) {
                return false;
            }
            int second = bytes[at] & 0xff;
            if (second < (first == 0xe0 ? 0xa0 : first == 0xf0 ? 0x90 : 0x80)
                    || second > (first == 0xed ? 0x9f : first == 0xf4 ? 0x8f : 0xbf)) {
                return false;
            }
            for (int i = 0; i < following; i++) {
                if ((bytes[at++] & 0xc0) != 0x80) {
                    return false;
                }
            }
        }
        return true;
    }
}

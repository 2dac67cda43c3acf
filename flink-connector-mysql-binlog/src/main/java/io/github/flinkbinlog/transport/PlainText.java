package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;

/** Decodes a text file as editors and shells on any system may have saved it. */
@Internal
public final class PlainText {
    private PlainText() {}

    /** UTF-8, unless a byte-order mark or the zero bytes of ASCII text show UTF-16 or UTF-32. */
    public static String decode(byte[] bytes) {
        Charset charset = StandardCharsets.UTF_8;
        if (bytes.length >= 4) {
            if (bytes[0] == 0 && bytes[1] == 0) {
                charset = Charset.forName("UTF-32BE");
            } else if (bytes[2] == 0 && bytes[3] == 0) {
                charset = Charset.forName("UTF-32LE");
            } else if (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)) {
                charset = StandardCharsets.UTF_16BE;
            } else if (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe)) {
                charset = StandardCharsets.UTF_16LE;
            }
        }
        // Concatenated files have byte-order marks inside too, and DOS ended text with Ctrl-Z.
        return new String(bytes, charset).replace("\ufeff", "").replace("\u001a", "");
    }
}

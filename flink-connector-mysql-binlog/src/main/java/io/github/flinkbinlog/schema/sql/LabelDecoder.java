package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.schema.CharsetCompatibility;
import io.github.flinkbinlog.value.charset.CharacterSet;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/**
 * Works out the ENUM or SET label that a server stores for a literal in DDL. The server converts
 * the literal from {@code character_set_client} to {@code character_set_connection}, and from that
 * to the column's character set. A step from or to {@code binary} keeps the bytes instead of the
 * characters, so under {@code SET NAMES binary} a label may not be what it looks like.
 */
record LabelDecoder(CharacterSet client, CharacterSet connection) {
    static final LabelDecoder UTF8 =
            new LabelDecoder(CharacterSet.byName("utf8mb4"), CharacterSet.byName("utf8mb4"));

    /**
     * Returns the label of a column in the given character set, with any trailing spaces.
     *
     * @throws UnreadableStatementException if a character is lost on the way
     */
    String decode(Token literal, CharacterSet column) {
        if (literal.kind() == Token.Kind.BYTES) {
            return fromBytes(HexFormat.of().parseHex(literal.text()), column);
        }
        String sent = requireIn(client, literal.text());
        return convert(convert(sent, client, connection), connection, column);
    }

    /** Returns the label of a column whose character set is not known, if that does not matter. */
    String guess(Token literal) {
        if (literal.kind() == Token.Kind.BYTES || (keepsBytes() && !isAscii(literal.text()))) {
            throw new UnreadableStatementException("a label's character set is not known");
        }
        return decode(literal, UTF8.connection);
    }

    /** Returns whether the session passes on a literal's bytes, rather than its characters. */
    boolean keepsBytes() {
        return client.isBinary() || connection.isBinary();
    }

    private static boolean isAscii(String text) {
        return text.chars().allMatch(c -> c < 0x80);
    }

    private static String convert(String text, CharacterSet from, CharacterSet to) {
        return from.isBinary() || to.isBinary()
                ? fromBytes(toBytes(text, from), to)
                : requireIn(to, text);
    }

    private static String requireIn(CharacterSet charset, String text) {
        if (!CharsetCompatibility.holds(charset, text)) {
            throw new UnreadableStatementException(
                    "a label does not fit the character set " + charset);
        }
        return text;
    }

    private static byte[] toBytes(String text, CharacterSet charset) {
        // Bytes that are not UTF-8 were replaced when the statement was decoded.
        boolean intact = (charset.isBinary() || charset.isUtf8()) && text.indexOf('\uFFFD') < 0;
        boolean ascii = CharsetCompatibility.minBytes(charset) == 1 && isAscii(text);
        if (!intact && !ascii) {
            throw new UnreadableStatementException("the bytes of a label cannot be known");
        }
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** The server puts zeros in front of bytes that are too few for a whole character. */
    private static String fromBytes(byte[] bytes, CharacterSet charset) {
        int padding = Math.floorMod(-bytes.length, CharsetCompatibility.minBytes(charset));
        byte[] padded = new byte[padding + bytes.length];
        System.arraycopy(bytes, 0, padded, padding, bytes.length);
        return charset.decode(padded);
    }
}

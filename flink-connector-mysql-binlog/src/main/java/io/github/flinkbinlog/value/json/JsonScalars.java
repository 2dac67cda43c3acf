package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.BinaryDecimal;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.Digits;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.FloatText;
import io.github.flinkbinlog.value.ServerText;
import io.github.flinkbinlog.value.TemporalCells;
import io.github.flinkbinlog.value.TypeCode;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Prints binary JSON's scalars, among them the SQL values that it wraps as opaque. */
final class JsonScalars {
    /** The control characters that have a short escape, and their letters. */
    static final String ESCAPED = "\"\\\b\f\n\r\t";

    static final String ESCAPES = "\"\\bfnrt";

    private static final List<byte[]> LITERALS =
            Stream.of("null", "true", "false")
                    .map(word -> word.getBytes(StandardCharsets.US_ASCII))
                    .toList();
    private static final int BASE64_LINE = 76;
    private static final long EACH_BYTE = 0x0101010101010101L;

    private final JsonDialect dialect;
    private final ByteBuilder out;

    JsonScalars(JsonDialect dialect, ByteBuilder out) {
        this.dialect = dialect;
        this.out = out;
    }

    void print(int type, ByteCursor in) {
        switch (type) {
            case JsonNode.LITERAL -> literal(in.u8());
            case JsonNode.INT16 -> Digits.appendSigned((short) in.u16(), out);
            case JsonNode.UINT16 -> Digits.appendSigned(in.u16(), out);
            case JsonNode.INT32 -> Digits.appendSigned(in.i32(), out);
            case JsonNode.UINT32 -> Digits.appendSigned(in.u32(), out);
            case JsonNode.INT64 -> Digits.appendSigned(in.i64(), out);
            case JsonNode.UINT64 -> Digits.appendUnsigned(in.i64(), out);
            case JsonNode.DOUBLE -> real(Double.longBitsToDouble(in.i64()));
            case JsonNode.STRING -> {
                int length = length(in);
                quote(in.array(), in.skip(length), length);
            }
            case JsonNode.OPAQUE -> opaque(in.u8(), in.slice(length(in)));
            default -> throw new CorruptDataException("JSON type " + type + " is not known");
        }
    }

    void quote(byte[] bytes, int start, int length) {
        if (needsEscape(bytes, start, length)) {
            quoteWithEscapes(bytes, start, length);
            return;
        }
        int at = out.extend(length + 2);
        byte[] text = out.array();
        text[at] = '"';
        System.arraycopy(bytes, start, text, at + 1, length);
        text[at + 1 + length] = '"';
    }

    /**
     * Tests eight bytes at once: subtracting a bound from each byte borrows only where the byte is
     * below it.
     */
    private static boolean needsEscape(byte[] bytes, int start, int length) {
        for (int done = 0; done < length; done += Long.BYTES) {
            int width = Math.min(Long.BYTES, length - done);
            long word = FixedWidthNumbers.little(bytes, start + done, width);
            long borrows =
                    (word - EACH_BYTE * ' ')
                            | ((word ^ EACH_BYTE * '"') - EACH_BYTE)
                            | ((word ^ EACH_BYTE * '\\') - EACH_BYTE);
            if ((borrows & ~word & (EACH_BYTE << 7) >>> 64 - 8 * width) != 0) {
                return true;
            }
        }
        return false;
    }

    private void quoteWithEscapes(byte[] bytes, int start, int length) {
        out.u8('"');
        int plain = start;
        for (int i = start; i < start + length; i++) {
            int c = bytes[i] & 0xff;
            if (c < ' ' || c == '"' || c == '\\') {
                out.bytes(bytes, plain, i - plain).u8('\\');
                int escape = ESCAPED.indexOf(c);
                if (escape >= 0) {
                    out.u8(ESCAPES.charAt(escape));
                } else {
                    out.utf8("u00" + HexFormat.of().toHexDigits((byte) c));
                }
                plain = i + 1;
            }
        }
        out.bytes(bytes, plain, start + length - plain).u8('"');
    }

    private void literal(int code) {
        if (code >= LITERALS.size()) {
            throw new CorruptDataException("JSON literal " + code + " is not known");
        }
        out.bytes(LITERALS.get(code));
    }

    private void real(double value) {
        long millionths = Math.round(Math.abs(value) * 1e6);
        // No other number of up to 15 digits parses to this double, so this is its shortest form.
        if (millionths >= 1000
                && millionths < 1_000_000_000_000_000L
                && millionths / 1e6 == Math.abs(value)) {
            shortReal(value < 0, millionths / 1_000_000, millionths % 1_000_000);
            return;
        }
        String text = FloatText.ofDouble(value);
        out.utf8(text);
        if (dialect == JsonDialect.MYSQL_8 && text.indexOf('.') < 0 && text.indexOf('e') < 0) {
            out.u8('.').u8('0');
        }
    }

    private void shortReal(boolean negative, long whole, long millionths) {
        if (negative) {
            out.u8('-');
        }
        Digits.append(whole, 1, out);
        if (millionths != 0 || dialect == JsonDialect.MYSQL_8) {
            long fraction = millionths;
            int digits = 6;
            for (; digits > 1 && fraction % 10 == 0; digits--) {
                fraction /= 10;
            }
            Digits.append(fraction, digits, out.u8('.'));
        }
    }

    private void opaque(int type, ByteCursor in) {
        switch (type) {
            case TypeCode.DECIMAL -> decimal(in.u8(), in.u8(), in);
            case TypeCode.DATE,
                    TypeCode.OLD_TIME,
                    TypeCode.OLD_DATETIME,
                    TypeCode.OLD_TIMESTAMP -> {
                out.u8('"');
                temporal(type, in.i64());
                out.u8('"');
            }
            default -> {
                if (type == TypeCode.VAR_STRING && dialect == JsonDialect.MYSQL_8) {
                    quote(in.array(), in.position(), in.remaining());
                } else {
                    base64(type, in.bytes(in.remaining()));
                }
            }
        }
    }

    private void decimal(int precision, int scale, ByteCursor in) {
        if (!BinaryDecimal.isType(precision, scale)) {
            throw new CorruptDataException("JSON holds a DECIMAL(" + precision + "," + scale + ")");
        }
        int start = in.skip(BinaryDecimal.size(precision, scale));
        out.utf8(BinaryDecimal.wide(in.array(), start, precision, scale).toPlainString());
    }

    /** The low three bytes of the magnitude are microseconds. */
    private void temporal(int type, long packed) {
        long whole = Math.abs(packed) >> 24;
        long fraction = Math.abs(packed) & 0xffffff;
        if (type == TypeCode.OLD_TIME) {
            ServerText.time(
                    Long.signum(packed) * TemporalCells.unpackTime(whole, fraction), 6, out);
            return;
        }
        TemporalCells.unpackDateTime(
                whole,
                fraction,
                new CellVisitor() {
                    @Override
                    public void nullValue() {
                        throw new AssertionError("A packed date is never NULL");
                    }

                    @Override
                    public void dateTime(int year, int month, int day, int second, int micros) {
                        if (type == TypeCode.DATE) {
                            ServerText.date(year, month, day, out);
                        } else {
                            ServerText.dateTime(year, month, day, second, micros, 6, out);
                        }
                    }
                });
    }

    private void base64(int type, byte[] data) {
        String lineBreak = dialect == JsonDialect.MYSQL_5 ? "\n" : "\\n";
        String text = Base64.getMimeEncoder(BASE64_LINE, new byte[] {'\n'}).encodeToString(data);
        out.utf8("\"base64:type" + type + ":" + text.replace("\n", lineBreak) + "\"");
    }

    /** Seven bits a byte, lowest first; the high bit says that more follow. */
    private static int length(ByteCursor in) {
        long length = 0;
        for (int shift = 0; shift < 35; shift += 7) {
            int next = in.u8();
            length |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return in.requireRemaining(length);
            }
        }
        throw new CorruptDataException("a length in a JSON value has more than five bytes");
    }
}

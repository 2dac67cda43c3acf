package io.github.flinkbinlog.cli.output;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.json.JsonText;
import java.math.BigDecimal;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * Writes maps, lists and plain values as a line of JSON. Bytes are Base64; the rest is its text.
 */
@Internal
public final class JsonLine {
    private JsonLine() {}

    public static void write(Map<String, Object> object, Output out) {
        write(object, out.line());
        out.endLine();
    }

    private static void write(@Nullable Object value, ByteBuilder out) {
        if (value instanceof Map<?, ?> map) {
            int start = out.u8('{').length();
            map.forEach(
                    (name, item) ->
                            write(
                                    item,
                                    JsonText.string(String.valueOf(name), separate(start, out))
                                            .u8(':')));
            out.u8('}');
        } else if (value instanceof List<?> list) {
            int start = out.u8('[').length();
            list.forEach(item -> write(item, separate(start, out)));
            out.u8(']');
        } else if (value instanceof BigDecimal number) {
            out.utf8(number.toPlainString());
        } else if (value instanceof byte[] bytes) {
            out.u8('"').bytes(Base64.getEncoder().encode(bytes)).u8('"');
        } else if (value == null
                || value instanceof Boolean
                || (value instanceof Number number && Double.isFinite(number.doubleValue()))) {
            out.utf8(String.valueOf(value));
        } else {
            JsonText.string(value.toString(), out);
        }
    }

    /** Appends a comma, unless the object or array that began at an index is still empty. */
    private static ByteBuilder separate(int start, ByteBuilder out) {
        return out.length() == start ? out : out.u8(',');
    }
}

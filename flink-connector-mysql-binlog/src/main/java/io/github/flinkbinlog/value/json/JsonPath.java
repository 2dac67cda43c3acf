package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.charset.Utf8;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the path of a JSON diff, which names one place and so has no wildcard or range. */
final class JsonPath {
    private static final Pattern INDEX = Pattern.compile("(\\d{1,10})|last(?:-(\\d{1,10}))?");

    /** One step from a value to a value inside it. */
    sealed interface Leg {}

    record Key(byte[] name) implements Leg {}

    record Index(long distance, boolean fromEnd) implements Leg {
        /** The index in an array of the given size. It may be out of bounds. */
        long in(int size) {
            return fromEnd ? size - 1 - distance : distance;
        }
    }

    private JsonPath() {}

    static List<Leg> parse(ByteCursor in) {
        check(in.u8() == '$');
        List<Leg> legs = new ArrayList<>();
        while (in.hasRemaining()) {
            int opening = in.u8();
            check(opening == '.' || opening == '[');
            legs.add(
                    opening == '[' ? index(in) : new Key(in.peek() == '"' ? quoted(in) : bare(in)));
            JsonPrinter.checkDepth(legs.size());
        }
        return legs;
    }

    private static Index index(ByteCursor in) {
        var text = new StringBuilder();
        for (int c = in.u8(); c != ']'; c = in.u8()) {
            text.append((char) c);
        }
        Matcher index = INDEX.matcher(text);
        check(index.matches());
        boolean fromEnd = index.group(1) == null;
        String digits = index.group(fromEnd ? 2 : 1);
        return new Index(digits == null ? 0 : Long.parseLong(digits), fromEnd);
    }

    private static byte[] bare(ByteCursor in) {
        var name = new ByteBuilder();
        while (in.hasRemaining() && in.peek() != '.' && in.peek() != '[') {
            name.u8(in.u8());
        }
        return name.toByteArray();
    }

    /** The server escapes only quotes, backslashes and control characters. */
    private static byte[] quoted(ByteCursor in) {
        var name = new ByteBuilder();
        in.skip(1);
        for (int c = in.u8(); c != '"'; c = in.u8()) {
            if (c != '\\') {
                name.u8(c);
                continue;
            }
            int escape = in.u8();
            if (escape == 'u') {
                String hex = in.utf8(4);
                check(hex.chars().allMatch(HexFormat::isHexDigit));
                Utf8.append(HexFormat.fromHexDigits(hex), name);
            } else {
                int known = JsonScalars.ESCAPES.indexOf(escape);
                name.u8(known < 0 ? escape : JsonScalars.ESCAPED.charAt(known));
            }
        }
        return name.toByteArray();
    }

    private static void check(boolean wellFormed) {
        if (!wellFormed) {
            throw new CorruptDataException("the path of a JSON diff is malformed");
        }
    }
}

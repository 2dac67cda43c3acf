package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewrites rows of the text protocol as rows of the binary protocol, so that {@link ResultRow} can
 * read them where the server will not prepare a statement. Not thread-safe.
 */
@Internal
public final class TextRowConverter {
    private static final int NULL_CELL = 0xfb;
    private static final Pattern TIME =
            Pattern.compile("(-)?(\\d+):(\\d\\d):(\\d\\d)(?:\\.(\\d{1,6}))?");
    private static final Pattern DATE_TIME =
            Pattern.compile(
                    "(\\d{4})-(\\d\\d)-(\\d\\d)(?: (\\d\\d):(\\d\\d):(\\d\\d)(?:\\.(\\d{1,6}))?)?");

    private final List<ColumnType> types;
    private final ByteBuilder out = new ByteBuilder();
    private final ByteCursor result = new ByteCursor(new byte[0]);

    /**
     * The result must contain the {@link #selectExpression} of a column of each type, in this
     * order.
     */
    public TextRowConverter(List<ColumnType> types) {
        this.types = List.copyOf(types);
    }

    /** What to select for a column. The server rounds the text of a FLOAT, but not of a product. */
    public static String selectExpression(String quotedName, ColumnType type) {
        return switch (type.kind()) {
            case FLOAT, DOUBLE -> quotedName + " * 1e0";
            default -> ResultRow.selectExpression(quotedName, type);
        };
    }

    /** Converts a row packet's payload. The result is valid until the next call. */
    public ByteCursor toBinary(ByteCursor row) {
        out.clear();
        out.u8(0);
        int nulls = out.length();
        for (int bit = 0; bit < ResultRow.FIRST_BIT + types.size(); bit += Byte.SIZE) {
            out.u8(0);
        }
        for (int i = 0, bit = ResultRow.FIRST_BIT; i < types.size(); i++, bit++) {
            if (row.peek() == NULL_CELL) {
                row.skip(1);
                out.array()[nulls + (bit >> 3)] |= (byte) (1 << (bit & 7));
            } else {
                cell(types.get(i), row);
            }
        }
        result.reset(out.array(), 0, out.length());
        return result;
    }

    private void cell(ColumnType type, ByteCursor row) {
        try {
            switch (type.kind()) {
                case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT, YEAR ->
                        out.unsigned(integer(row.lenencString()), ResultColumn.width(type));
                case FLOAT ->
                        out.i32(
                                Float.floatToRawIntBits(
                                        (float) Double.parseDouble(row.lenencString())));
                case DOUBLE ->
                        out.i64(Double.doubleToRawLongBits(Double.parseDouble(row.lenencString())));
                case TIME -> time(parts(TIME, row.lenencString()));
                case DATE, DATETIME, TIMESTAMP -> dateTime(parts(DATE_TIME, row.lenencString()));
                default -> out.lenencBytes(row.lenencBytes());
            }
        } catch (NumberFormatException e) {
            throw new CorruptDataException("a result's cell is not the text of a " + type, e);
        }
    }

    private static long integer(String text) {
        return text.startsWith("-") ? Long.parseLong(text) : Long.parseUnsignedLong(text);
    }

    private void time(Matcher parts) {
        int hours = number(parts, 2);
        out.u8(12).bool(parts.group(1) != null).i32(hours / 24).u8(hours % 24);
        out.u8(number(parts, 3)).u8(number(parts, 4)).i32(micros(parts, 5));
    }

    private void dateTime(Matcher parts) {
        out.u8(11).u16(number(parts, 1));
        for (int monthToSecond = 2; monthToSecond <= 6; monthToSecond++) {
            out.u8(number(parts, monthToSecond));
        }
        out.i32(micros(parts, 7));
    }

    private static Matcher parts(Pattern format, String text) {
        Matcher parts = format.matcher(text);
        if (!parts.matches()) {
            throw new CorruptDataException("a result's cell is not the text of a date or time");
        }
        return parts;
    }

    private static int number(Matcher parts, int group) {
        String digits = parts.group(group);
        return digits == null ? 0 : Integer.parseInt(digits);
    }

    private static int micros(Matcher parts, int group) {
        String digits = parts.group(group);
        return digits == null ? 0 : Integer.parseInt((digits + "00000").substring(0, 6));
    }
}

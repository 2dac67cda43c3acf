package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.BinaryDecimal;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.FixedWidthNumbers;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.TemporalCells;
import io.github.flinkbinlog.value.TypeCode;
import io.github.flinkbinlog.value.json.JsonDialect;
import io.github.flinkbinlog.value.json.JsonDiffs;
import io.github.flinkbinlog.value.json.JsonNode;
import io.github.flinkbinlog.value.json.JsonPrinter;
import java.util.Arrays;
import java.util.UUID;

/** How one column's cells are stored in a row image, and how they are decoded. Immutable. */
final class LoggedColumn {
    private enum Form {
        SIGNED,
        UNSIGNED,
        FLOAT,
        DOUBLE,
        DECIMAL,
        WIDE_DECIMAL,
        OLD_DECIMAL,
        BIT,
        YEAR,
        DATE,
        TIME,
        DATETIME,
        TIMESTAMP,
        OLD_TIME,
        OLD_DATETIME,
        OLD_TIMESTAMP,
        UTF8,
        STRING,
        COMPRESSED,
        LABELS,
        JSON
    }

    private static final int[] NO_GROUPS = {};

    private final LoggedType logged;
    private final ColumnType type;
    private final JsonDialect dialect;
    private final StringCells strings;
    private final EnumAndSetCells labels;
    private final Form form;
    private final int precision;
    private final int scale;
    private final int[] groups;

    LoggedColumn(LoggedType logged, ColumnType type, JsonDialect dialect) {
        if (!logged.matches(type)) {
            throw ServerSettingException.needsFullRowMetadata(
                    "A column of type "
                            + type
                            + " cannot be logged as type "
                            + logged.code()
                            + " with metadata "
                            + logged.metadata()
                            + ". Have the server log whole definitions: SET GLOBAL binlog_row_metadata = FULL.");
        }
        this.logged = logged;
        this.type = type;
        this.dialect = dialect;
        strings = new StringCells(type);
        labels = new EnumAndSetCells(type);
        precision = (int) type.length();
        scale = type.scale();
        form = form();
        groups = form == Form.DECIMAL ? BinaryDecimal.groups(precision, scale) : NO_GROUPS;
    }

    private Form form() {
        boolean old = logged.isOldTemporal();
        return switch (type.kind()) {
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT ->
                    type.unsigned() ? Form.UNSIGNED : Form.SIGNED;
            case FLOAT -> Form.FLOAT;
            case DOUBLE -> Form.DOUBLE;
            case DECIMAL ->
                    logged.code() == TypeCode.OLD_DECIMAL
                            ? Form.OLD_DECIMAL
                            : precision <= ColumnType.MAX_LONG_DIGITS
                                    ? Form.DECIMAL
                                    : Form.WIDE_DECIMAL;
            case BIT -> Form.BIT;
            case YEAR -> Form.YEAR;
            case DATE -> Form.DATE;
            case TIME -> old ? Form.OLD_TIME : Form.TIME;
            case DATETIME -> old ? Form.OLD_DATETIME : Form.DATETIME;
            case TIMESTAMP -> old ? Form.OLD_TIMESTAMP : Form.TIMESTAMP;
            case ENUM, SET -> type.labels().isEmpty() ? Form.UNSIGNED : Form.LABELS;
            case JSON -> Form.JSON;
            case UUID, INET4, INET6 -> Form.STRING;
            default ->
                    logged.isCompressed()
                            ? Form.COMPRESSED
                            : strings.isUtf8() ? Form.UTF8 : Form.STRING;
        };
    }

    /** The cell's size in bytes. If it is variable, the negated size of its length prefix. */
    int width() {
        int fraction = (scale + 1) / 2;
        return switch (type.kind()) {
            case TINYINT, YEAR -> 1;
            case SMALLINT -> 2;
            case MEDIUMINT, DATE -> 3;
            case INT, FLOAT -> 4;
            case BIGINT, DOUBLE -> 8;
            case DECIMAL ->
                    form == Form.OLD_DECIMAL
                            ? oldDecimalWidth()
                            : BinaryDecimal.size(precision, scale);
            case BIT -> (precision + 7) / 8;
            case TIME -> form == Form.TIME ? 3 + fraction : OldTemporalCells.timeWidth(scale);
            case DATETIME ->
                    form == Form.DATETIME ? 5 + fraction : OldTemporalCells.dateTimeWidth(scale);
            case TIMESTAMP -> 4 + fraction;
            case ENUM, SET -> logged.low();
            default -> logged.code() == TypeCode.NULL ? 0 : -logged.lengthBytes();
        };
    }

    private int oldDecimalWidth() {
        if (precision == 0) {
            throw new BinlogException(
                    "A DECIMAL column from before MySQL 5.0.3 is logged without its size, and its"
                            + " definition is not known. Rebuild the table with ALTER TABLE ... FORCE.");
        }
        return precision + Integer.signum(scale) + (type.unsigned() ? 0 : 1);
    }

    /**
     * Whether this is a JSON column, which has a bit in a partial update's bitmap. A typed array
     * has none.
     */
    boolean isJson() {
        return logged.code() == TypeCode.JSON;
    }

    boolean isText() {
        return type.kind().isText();
    }

    /**
     * The hot loop. The JIT does not inline {@link #read}, so the usual forms are spelt out here,
     * which saves a call for each cell.
     *
     * @param cells as {@link LoggedRow} keeps them
     */
    static int readMany(
            LoggedColumn[] columns,
            byte[] bytes,
            int[] cells,
            int[] wanted,
            CellVisitor[] visitors,
            ScratchBuffers scratch) {
        for (int i = 0; i < wanted.length; i++) {
            CellVisitor visitor = visitors[i];
            int from = cells[2 * wanted[i]];
            if (from < 0) {
                if (from == LoggedRow.ABSENT) {
                    return i;
                }
                visitor.nullValue();
                continue;
            }
            int length = cells[2 * wanted[i] + 1] - from;
            LoggedColumn column = columns[wanted[i]];
            switch (column.form) {
                case SIGNED -> visitor.integer(FixedWidthNumbers.signed(bytes, from, length));
                case UNSIGNED -> visitor.integer(FixedWidthNumbers.little(bytes, from, length));
                case UTF8 -> visitor.text(bytes, from, length);
                case DOUBLE -> visitor.doubleValue(FixedWidthNumbers.float64(bytes, from));
                case DECIMAL -> visitor.decimal(BinaryDecimal.unscaled(bytes, from, column.groups));
                case DATE -> TemporalCells.date(bytes, from, visitor);
                case DATETIME -> TemporalCells.dateTime(bytes, from, column.scale, visitor);
                case TIMESTAMP -> TemporalCells.timestamp(bytes, from, column.scale, visitor);
                case LABELS ->
                        column.labels.read(
                                FixedWidthNumbers.little(bytes, from, length), visitor, scratch);
                default -> column.read(bytes, from, from + length, visitor, scratch);
            }
        }
        return wanted.length;
    }

    void read(byte[] bytes, int from, int to, CellVisitor visitor, ScratchBuffers scratch) {
        int length = to - from;
        switch (form) {
            case SIGNED -> visitor.integer(FixedWidthNumbers.signed(bytes, from, length));
            case UNSIGNED -> visitor.integer(FixedWidthNumbers.little(bytes, from, length));
            case UTF8 -> visitor.text(bytes, from, length);
            case DOUBLE -> visitor.doubleValue(FixedWidthNumbers.float64(bytes, from));
            case DECIMAL -> visitor.decimal(BinaryDecimal.unscaled(bytes, from, groups));
            case DATE -> TemporalCells.date(bytes, from, visitor);
            case DATETIME -> TemporalCells.dateTime(bytes, from, scale, visitor);
            case TIMESTAMP -> TemporalCells.timestamp(bytes, from, scale, visitor);

            case FLOAT -> visitor.floatValue(FixedWidthNumbers.float32(bytes, from));
            case WIDE_DECIMAL -> visitor.decimal(BinaryDecimal.wide(bytes, from, precision, scale));
            case OLD_DECIMAL -> TextDecimal.read(bytes, from, to, type, visitor);
            case BIT -> visitor.integer(FixedWidthNumbers.big(bytes, from, to - from));
            case YEAR -> visitor.integer(year(bytes[from] & 0xff));
            case TIME -> visitor.time(TemporalCells.time(bytes, from, scale));
            case OLD_TIME -> visitor.time(OldTemporalCells.time(bytes, from, scale));
            case OLD_DATETIME -> OldTemporalCells.dateTime(bytes, from, scale, visitor);
            case OLD_TIMESTAMP -> OldTemporalCells.timestamp(bytes, from, scale, visitor);
            case LABELS ->
                    labels.read(FixedWidthNumbers.little(bytes, from, to - from), visitor, scratch);
            case JSON ->
                    print(JsonNode.of(new ByteCursor(bytes, from, to - from)), visitor, scratch);
            case COMPRESSED -> {
                ByteCursor plain = CompressedCell.inflate(bytes, from, to);
                strings.read(plain.array(), plain.position(), plain.limit(), visitor, scratch);
            }
            default -> readString(bytes, from, to, visitor, scratch);
        }
    }

    private int year(int stored) {
        return precision == 2 ? stored % 100 : stored == 0 ? 0 : 1900 + stored;
    }

    private void readString(
            byte[] bytes, int from, int to, CellVisitor visitor, ScratchBuffers scratch) {
        Kind kind = type.kind();
        switch (kind) {
            case BINARY -> {
                if (to - from == precision) {
                    visitor.bytes(bytes, from, precision);
                } else {
                    visitor.bytes(
                            refilled(bytes, from, to, precision, scratch).array(), 0, precision);
                }
            }
            case UUID, INET4, INET6 -> {
                int size = logged.maxBytes();
                byte[] value = refilled(bytes, from, to, size, scratch).toByteArray();
                ScratchBuffers.text(scratch.cleared().utf8(AddressText.of(kind, value)), visitor);
            }
            default -> strings.read(bytes, from, to, visitor, scratch);
        }
    }

    /** Pads a fixed-size value again, because the binlog drops its trailing zero bytes. */
    private static ByteBuilder refilled(
            byte[] bytes, int from, int to, int size, ScratchBuffers scratch) {
        if (to - from > size) {
            throw new CorruptDataException("a column of " + size + " bytes holds " + (to - from));
        }
        ByteBuilder out = scratch.cleared().bytes(bytes, from, to - from);
        int padding = out.extend(size - out.length());
        Arrays.fill(out.array(), padding, size, (byte) 0);
        return out;
    }

    void readStored(byte[] bytes, int from, int to, CellVisitor visitor) {
        if (form == Form.COMPRESSED) {
            ByteCursor plain = CompressedCell.inflate(bytes, from, to);
            visitor.bytes(plain.array(), plain.position(), plain.remaining());
        } else {
            visitor.bytes(bytes, from, to - from);
        }
    }

    void readDiffs(
            ByteCursor document, ByteCursor diffs, CellVisitor visitor, ScratchBuffers scratch) {
        print(JsonDiffs.apply(JsonNode.of(document), diffs), visitor, scratch);
    }

    private void print(JsonNode document, CellVisitor visitor, ScratchBuffers scratch) {
        ByteBuilder text = scratch.cleared();
        JsonPrinter.print(document, dialect, text);
        ScratchBuffers.text(text, visitor);
    }
}

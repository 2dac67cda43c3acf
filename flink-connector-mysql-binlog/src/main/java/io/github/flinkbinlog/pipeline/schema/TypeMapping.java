package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.pipeline.schema.FieldType.Kind;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.ColumnRemarks;
import io.github.flinkbinlog.schema.NamePatterns;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.ColumnType;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Describes a table as Flink CDC's own MySQL source does, so that existing sink tables fit.
 *
 * @param tinyInt1AsBoolean whether TINYINT(1) is a BOOLEAN
 * @param asString the columns that are the server's text, whatever their type
 * @param hexKeys whether a key has text or a number in place of bytes
 * @param comments whether tables and columns carry their comments
 */
@Internal
public record TypeMapping(
        boolean tinyInt1AsBoolean, NamePatterns asString, boolean hexKeys, boolean comments)
        implements Serializable {
    private static final int MAX_DECIMAL_DIGITS = 38;
    private static final int UNSIGNED_BIGINT_DIGITS = 20;

    private static final Pattern DATE_WITH_ZERO_PART = Pattern.compile("0|0000.*|.{4}(-..)?-00.*");

    /**
     * Returns a table as it is announced if the pipeline does not know it yet.
     *
     * @param lowerCase whether names are put in lower case, as they are for a server that ignores
     *     the case of table names
     */
    public AnnouncedTable describe(TableDefinition table, boolean lowerCase) {
        List<AnnouncedColumn> columns = new ArrayList<>();
        for (Column column : table.columns()) {
            if (!column.hidden()) {
                FieldType type = typeOf(table.id(), column);
                if (hexKeys
                        && type.isBinary()
                        && table.rowKey().contains(table.indexOf(column.name()))) {
                    type = withoutBytes(column.type(), type);
                }
                ColumnRemarks remarks =
                        new ColumnRemarks(
                                defaultOf(column, type),
                                comments ? column.remarks().comment() : "");
                String name = lowerCase ? column.key() : column.name();
                columns.add(
                        new AnnouncedColumn(
                                columns.size(), name, column.key(), type, remarks, 0, 0));
            }
        }
        List<String> key =
                table.rowKey().stream()
                        .map(table.columns()::get)
                        .map(
                                column ->
                                        column.hidden()
                                                ? ""
                                                : lowerCase ? column.key() : column.name())
                        .toList();
        return AnnouncedTable.of(
                columns,
                key.contains("") ? List.of() : key,
                comments ? table.layout().comment() : "");
    }

    private FieldType typeOf(TableId table, Column column) {
        ColumnType type = column.type();
        boolean asText =
                hasText(type) && asString.matches(table.database(), table.table(), column.name());
        Kind kind = asText ? Kind.VARCHAR : kindOf(type);
        int length = asText ? FieldType.UNLIMITED : lengthOf(type, kind);
        int scale =
                switch (kind) {
                    case DECIMAL, TIME, TIMESTAMP, TIMESTAMP_LTZ -> type.scale();
                    default -> 0;
                };
        return new FieldType(kind, length, scale, column.nullable());
    }

    private static FieldType withoutBytes(ColumnType source, FieldType binary) {
        return source.kind() == ColumnType.Kind.BIT
                ? new FieldType(Kind.DECIMAL, UNSIGNED_BIGINT_DIGITS, 0, binary.nullable())
                : new FieldType(
                        Kind.HEX,
                        (int) Math.min(2L * binary.length(), FieldType.UNLIMITED),
                        0,
                        binary.nullable());
    }

    private static boolean hasText(ColumnType type) {
        return !type.kind().isBinary()
                && type.kind() != ColumnType.Kind.BIT
                && type.kind() != ColumnType.Kind.VECTOR;
    }

    private Kind kindOf(ColumnType type) {
        boolean unsigned = type.unsigned();
        return switch (type.kind()) {
            case TINYINT ->
                    unsigned
                            ? Kind.SMALLINT
                            : type.length() == 1 && tinyInt1AsBoolean ? Kind.BOOLEAN : Kind.TINYINT;
            case SMALLINT -> unsigned ? Kind.INT : Kind.SMALLINT;
            case MEDIUMINT, YEAR -> Kind.INT;
            case INT -> unsigned ? Kind.BIGINT : Kind.INT;
            case BIGINT -> unsigned ? Kind.DECIMAL : Kind.BIGINT;
            case FLOAT -> type.length() == 0 ? Kind.FLOAT : Kind.DOUBLE;
            case DOUBLE -> Kind.DOUBLE;
            case DECIMAL -> type.length() > MAX_DECIMAL_DIGITS ? Kind.VARCHAR : Kind.DECIMAL;
            case BIT -> type.length() == 1 ? Kind.BOOLEAN : Kind.BINARY;
            case DATE -> Kind.DATE;
            case TIME -> Kind.TIME;
            case DATETIME -> Kind.TIMESTAMP;
            case TIMESTAMP -> Kind.TIMESTAMP_LTZ;
            case CHAR -> Kind.CHAR;
            case BINARY -> Kind.BINARY;
            case VARBINARY, BLOB -> Kind.VARBINARY;
            case SET -> Kind.STRING_ARRAY;
            case VECTOR -> Kind.FLOAT_ARRAY;
            case VARCHAR, TEXT, ENUM, JSON, GEOMETRY, UUID, INET4, INET6 -> Kind.VARCHAR;
        };
    }

    private static int lengthOf(ColumnType type, Kind kind) {
        return switch (type.kind()) {
            case CHAR, BINARY, VARBINARY -> (int) Math.max(1, type.length());
            case VARCHAR -> type.length() == 0 ? FieldType.UNLIMITED : (int) type.length();
            case BIT -> kind == Kind.BINARY ? (int) (type.length() + 7) / 8 : 0;
            case BIGINT -> kind == Kind.DECIMAL ? UNSIGNED_BIGINT_DIGITS : 0;
            case DECIMAL -> kind == Kind.DECIMAL ? (int) type.length() : FieldType.UNLIMITED;
            default -> kind == Kind.VARCHAR || kind == Kind.VARBINARY ? FieldType.UNLIMITED : 0;
        };
    }

    /** Sinks read a default as a value of the column's type, so any other text is left out. */
    private static @Nullable String defaultOf(Column column, FieldType type) {
        String text = column.remarks().defaultValue();
        return switch (type.kind()) {
            case BINARY, VARBINARY, HEX, STRING_ARRAY, FLOAT_ARRAY -> null;
            case DATE, TIMESTAMP, TIMESTAMP_LTZ ->
                    text == null || DATE_WITH_ZERO_PART.matcher(text).matches() ? null : text;
            default -> text;
        };
    }
}

package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import java.util.UUID;
import javax.annotation.Nullable;

/**
 * A column's type as a table map logs it. That is enough to find the column's cells in a row, but
 * not always to decode them.
 *
 * @param code the server's number for the type
 * @param metadata the type's bytes in the map, as one number, as mysqlbinlog prints it
 */
@Internal
public record LoggedType(int code, int metadata) {

    /** Takes this type's bytes, if it has any, from the table map's metadata block. */
    public static LoggedType read(int code, ByteCursor metadata) {
        int value =
                switch (code) {
                    case TypeCode.FLOAT,
                                    TypeCode.DOUBLE,
                                    TypeCode.TIMESTAMP,
                                    TypeCode.DATETIME,
                                    TypeCode.TIME,
                                    TypeCode.TINY_BLOB,
                                    TypeCode.MEDIUM_BLOB,
                                    TypeCode.LONG_BLOB,
                                    TypeCode.BLOB,
                                    TypeCode.COMPRESSED_BLOB,
                                    TypeCode.JSON,
                                    TypeCode.GEOMETRY,
                                    TypeCode.VECTOR ->
                            metadata.u8();
                    case TypeCode.VARCHAR, TypeCode.COMPRESSED_VARCHAR, TypeCode.BIT ->
                            metadata.u16();
                    case TypeCode.DECIMAL,
                                    TypeCode.STRING,
                                    TypeCode.VAR_STRING,
                                    TypeCode.ENUM,
                                    TypeCode.SET ->
                            (int) metadata.bigEndian(2);
                    case TypeCode.TYPED_ARRAY -> readElement(metadata);
                    default -> 0;
                };
        var type = new LoggedType(code, value);
        type.check();
        return type;
    }

    /** An array's cells are JSON whatever its elements are, so only their code is kept. */
    private static int readElement(ByteCursor metadata) {
        int element = metadata.u8();
        metadata.skip(
                switch (element) {
                    case TypeCode.VARCHAR -> 3;
                    case TypeCode.DECIMAL -> 2;
                    case TypeCode.TIMESTAMP, TypeCode.DATETIME, TypeCode.TIME -> 1;
                    default -> 0;
                });
        return element;
    }

    private void check() {
        boolean possible =
                switch (kind()) {
                    case TIME, DATETIME, TIMESTAMP -> metadata <= 6;
                    case DECIMAL ->
                            code == TypeCode.OLD_DECIMAL || BinaryDecimal.isType(high(), low());
                    case BIT -> low() < 8 && bits() <= 64;
                    case TEXT, JSON, GEOMETRY, VECTOR -> lengthBytes() >= 1 && lengthBytes() <= 4;
                    case ENUM -> low() == 1 || low() == 2;
                    case SET -> low() >= 1 && low() <= 8;
                    default -> true;
                };
        if (!possible) {
            throw new CorruptDataException(
                    "no column of type " + code + " has the metadata " + metadata);
        }
    }

    /** Whether the table map's list of signedness has a bit for this column. */
    public boolean hasSignedness() {
        return kind().isNumeric() || kind() == Kind.YEAR;
    }

    /** Whether the table map's lists of character sets count this column. */
    public boolean hasCharset(boolean mariaDb) {
        Kind kind = kind();
        return kind.isText() || kind == Kind.VECTOR || (mariaDb && kind == Kind.GEOMETRY);
    }

    public boolean isEnum() {
        return kind() == Kind.ENUM;
    }

    public boolean isSet() {
        return kind() == Kind.SET;
    }

    public boolean isGeometry() {
        return code == TypeCode.GEOMETRY;
    }

    public boolean isVector() {
        return code == TypeCode.VECTOR;
    }

    /**
     * The kind, judged by the code and metadata alone. They do not tell binary strings from text,
     * so both count as text.
     */
    Kind kind() {
        return switch (code) {
            case TypeCode.TINY -> Kind.TINYINT;
            case TypeCode.SHORT -> Kind.SMALLINT;
            case TypeCode.INT24 -> Kind.MEDIUMINT;
            case TypeCode.LONG -> Kind.INT;
            case TypeCode.LONGLONG -> Kind.BIGINT;
            case TypeCode.FLOAT -> Kind.FLOAT;
            case TypeCode.DOUBLE -> Kind.DOUBLE;
            case TypeCode.OLD_DECIMAL, TypeCode.DECIMAL -> Kind.DECIMAL;
            case TypeCode.BIT -> Kind.BIT;
            case TypeCode.YEAR -> Kind.YEAR;
            case TypeCode.DATE, TypeCode.NEWDATE -> Kind.DATE;
            case TypeCode.OLD_TIME, TypeCode.TIME -> Kind.TIME;
            case TypeCode.OLD_DATETIME, TypeCode.DATETIME -> Kind.DATETIME;
            case TypeCode.OLD_TIMESTAMP, TypeCode.TIMESTAMP -> Kind.TIMESTAMP;
            case TypeCode.VARCHAR, TypeCode.COMPRESSED_VARCHAR, TypeCode.VAR_STRING -> Kind.VARCHAR;
            case TypeCode.TINY_BLOB,
                            TypeCode.MEDIUM_BLOB,
                            TypeCode.LONG_BLOB,
                            TypeCode.BLOB,
                            TypeCode.COMPRESSED_BLOB ->
                    Kind.TEXT;
            case TypeCode.STRING ->
                    high() == TypeCode.ENUM
                            ? Kind.ENUM
                            : high() == TypeCode.SET ? Kind.SET : Kind.CHAR;
            case TypeCode.NULL -> Kind.BINARY;
            case TypeCode.ENUM -> Kind.ENUM;
            case TypeCode.SET -> Kind.SET;
            case TypeCode.JSON, TypeCode.TYPED_ARRAY -> Kind.JSON;
            case TypeCode.GEOMETRY -> Kind.GEOMETRY;
            case TypeCode.VECTOR -> Kind.VECTOR;
            default -> throw new CorruptDataException("column type " + code + " is not known");
        };
    }

    /** Whether the server would log a column of the given type with this code and metadata. */
    public boolean matches(ColumnType type) {
        Kind kind = kind();
        long length = type.length();
        int labels = type.labels().size();
        return switch (type.kind()) {
            case DECIMAL ->
                    code == TypeCode.OLD_DECIMAL
                            || (kind == Kind.DECIMAL && length == high() && type.scale() == low());
            case BIT -> kind == Kind.BIT && length == bits();
            case TIME, DATETIME, TIMESTAMP ->
                    kind == type.kind() && (isOldTemporal() || type.scale() == metadata);
            case CHAR -> kind == Kind.CHAR && holds(type);
            case VARCHAR -> kind == Kind.VARCHAR && holds(type);
            case BINARY ->
                    (code == TypeCode.NULL && length == 0)
                            || (kind == Kind.CHAR && length == maxBytes());
            case VARBINARY -> kind == Kind.VARCHAR && length == maxBytes();
            case TEXT, BLOB -> kind == Kind.TEXT && ColumnType.lengthBytes(length) == metadata;
            case ENUM -> kind == Kind.ENUM && (labels == 0 || low() == (labels < 256 ? 1 : 2));
            case SET ->
                    kind == Kind.SET
                            && (labels == 0 || low() == (labels > 32 ? 8 : (labels + 7) / 8));
            case UUID, INET6 -> kind == Kind.CHAR && maxBytes() == 16;
            case INET4 -> kind == Kind.CHAR && maxBytes() == 4;
            // MariaDB logs a vector as VARBINARY.
            case VECTOR ->
                    kind == Kind.VECTOR || (kind == Kind.VARCHAR && maxBytes() == 4 * length);
            default -> kind == type.kind();
        };
    }

    private boolean holds(ColumnType text) {
        Collation collation = text.collation();
        return collation == null
                ? maxBytes() >= text.length() && maxBytes() <= 4 * text.length()
                : maxBytes() == text.length() * collation.charset().maxBytes();
    }

    /**
     * The most exact type that can be derived from the table map alone. A string with no collation
     * counts as text.
     */
    public ColumnType toColumnType(
            boolean unsigned, @Nullable Collation collation, List<String> labels) {
        Kind kind = kind();
        long length =
                switch (kind) {
                    case DECIMAL -> high();
                    case BIT -> bits();
                    case CHAR, VARCHAR ->
                            maxBytes() / (collation == null ? 1 : collation.charset().maxBytes());
                    case TEXT -> (1L << 8 * metadata) - 1;
                    default -> 0;
                };
        return new ColumnType(kind, length, low(), unsigned, collation, labels);
    }

    /** The forms from before MySQL 5.6, whose precision MariaDB does not log. */
    public boolean isOldTemporal() {
        return code == TypeCode.OLD_TIME
                || code == TypeCode.OLD_DATETIME
                || code == TypeCode.OLD_TIMESTAMP;
    }

    public boolean isCompressed() {
        return code == TypeCode.COMPRESSED_BLOB || code == TypeCode.COMPRESSED_VARCHAR;
    }

    /** The width of the length in front of a string's cell. */
    public int lengthBytes() {
        return switch (code) {
            case TypeCode.TYPED_ARRAY -> 4;
            case TypeCode.VARCHAR, TypeCode.COMPRESSED_VARCHAR -> metadata > 255 ? 2 : 1;
            case TypeCode.STRING, TypeCode.VAR_STRING -> maxBytes() > 255 ? 2 : 1;
            default -> metadata;
        };
    }

    /**
     * The most bytes in a CHAR or VARCHAR. For CHAR, two more bits of the length are stored,
     * inverted, in the metadata's type byte.
     */
    public int maxBytes() {
        return switch (code) {
            case TypeCode.VARCHAR -> metadata;
            case TypeCode.COMPRESSED_VARCHAR -> Math.max(0, metadata - 1);
            default -> low() + ((~high() & 0x30) << 4);
        };
    }

    int bits() {
        return high() * 8 + low();
    }

    int high() {
        return metadata >> 8;
    }

    public int low() {
        return metadata & 0xff;
    }
}

package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import org.apache.flink.cdc.common.types.DataType;
import org.apache.flink.cdc.common.types.DataTypes;

/**
 * The type of a column in a pipeline.
 *
 * @param length the characters, bytes or decimal digits; 0 for the other kinds
 * @param scale the decimals, or the digits of a fraction of a second
 */
@Internal
public record FieldType(Kind kind, int length, int scale, boolean nullable) {
    /** The length of STRING and BYTES. */
    static final int UNLIMITED = Integer.MAX_VALUE;

    private static final int BIGINT_DIGITS = 19;

    /** Checkpoints store these names. The integers are in the order of their widths. */
    public enum Kind {
        TINYINT,
        SMALLINT,
        INT,
        BIGINT,
        BOOLEAN,
        FLOAT,
        DOUBLE,
        DECIMAL,
        DATE,
        TIME,
        TIMESTAMP,
        TIMESTAMP_LTZ,
        CHAR,
        VARCHAR,
        BINARY,
        VARBINARY,
        /** A binary value as hexadecimal text. */
        HEX,
        STRING_ARRAY,
        FLOAT_ARRAY
    }

    public DataType toDataType() {
        DataType type =
                switch (kind) {
                    case TINYINT -> DataTypes.TINYINT();
                    case SMALLINT -> DataTypes.SMALLINT();
                    case INT -> DataTypes.INT();
                    case BIGINT -> DataTypes.BIGINT();
                    case BOOLEAN -> DataTypes.BOOLEAN();
                    case FLOAT -> DataTypes.FLOAT();
                    case DOUBLE -> DataTypes.DOUBLE();
                    case DECIMAL -> DataTypes.DECIMAL(length, scale);
                    case DATE -> DataTypes.DATE();
                    case TIME -> DataTypes.TIME(scale);
                    case TIMESTAMP -> DataTypes.TIMESTAMP(scale);
                    case TIMESTAMP_LTZ -> DataTypes.TIMESTAMP_LTZ(scale);
                    case CHAR -> DataTypes.CHAR(length);
                    case VARCHAR, HEX -> DataTypes.VARCHAR(length);
                    case BINARY -> DataTypes.BINARY(length);
                    case VARBINARY -> DataTypes.VARBINARY(length);
                    case STRING_ARRAY -> DataTypes.ARRAY(DataTypes.STRING());
                    case FLOAT_ARRAY -> DataTypes.ARRAY(DataTypes.FLOAT());
                };
        return type.copy(nullable);
    }

    public boolean isText() {
        return kind == Kind.CHAR || kind == Kind.VARCHAR;
    }

    public boolean isBinary() {
        return kind == Kind.BINARY || kind == Kind.VARBINARY;
    }

    private boolean isExactNumber() {
        return kind.compareTo(Kind.BIGINT) <= 0 || kind == Kind.DECIMAL;
    }

    FieldType asNullable() {
        return new FieldType(kind, length, scale, true);
    }

    /** Returns whether a sink that gives a column the other type keeps each value that fits. */
    public boolean isSameFamilyAs(FieldType other) {
        return (isExactNumber() && other.isExactNumber())
                || (isText() && other.isText())
                || (other.kind == kind && (kind != Kind.BINARY || other.length == length));
    }

    /** Returns whether the other type is of this family, and holds all of this one's values. */
    public boolean widensTo(FieldType other) {
        return switch (kind) {
            case TINYINT, SMALLINT, INT, BIGINT ->
                    other.kind == Kind.DECIMAL
                            ? other.length - other.scale >= BIGINT_DIGITS
                            : other.isExactNumber() && other.kind.compareTo(kind) >= 0;
            case CHAR, VARCHAR -> other.isText() && other.length >= length;
            case BINARY -> other.kind == kind && other.length == length;
            default ->
                    other.kind == kind
                            && other.scale >= scale
                            && (length == 0 || other.length - other.scale >= length - scale);
        };
    }

    void writeTo(ByteBuilder out) {
        out.lenencString(kind.name()).i32(length).u8(scale).bool(nullable);
    }

    static FieldType readFrom(ByteCursor in) {
        return new FieldType(Kind.valueOf(in.lenencString()), in.i32(), in.u8(), in.bool());
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.OutputSettings.BinaryText;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.time.ZoneOffset;
import org.apache.flink.table.types.logical.ArrayType;
import org.apache.flink.table.types.logical.LogicalType;
import org.apache.flink.table.types.logical.LogicalTypeFamily;
import org.apache.flink.table.types.logical.LogicalTypeRoot;

/** Which Flink types a column can be read as, and the encoder for each. */
final class TypeRules {
    private TypeRules() {}

    static FieldEncoder sinkFor(ColumnBinding binding, OutputSettings output) {
        if (!accepts(binding.target(), binding.source(), output)) {
            throw binding.wrongKind();
        }
        return switch (binding.target().getTypeRoot()) {
            case BOOLEAN -> IntegerEncoder.ofBoolean(binding);
            case TINYINT -> IntegerEncoder.ofBits(binding, 8);
            case SMALLINT -> IntegerEncoder.ofBits(binding, 16);
            case INTEGER -> IntegerEncoder.ofBits(binding, 32);
            case BIGINT -> IntegerEncoder.ofBits(binding, 64);
            case DECIMAL -> new DecimalEncoder(binding);
            case FLOAT, DOUBLE -> new FloatingPointEncoder(binding);
            case TIMESTAMP_WITHOUT_TIME_ZONE -> new TemporalEncoder(binding, output.zone());
            case DATE, TIME_WITHOUT_TIME_ZONE, TIMESTAMP_WITH_LOCAL_TIME_ZONE ->
                    new TemporalEncoder(binding, ZoneOffset.UTC);
            case BINARY, VARBINARY -> new BytesEncoder(binding);
            case ARRAY -> new ArrayEncoder(binding);
            default -> new TextEncoder(binding, output);
        };
    }

    /** Whether a field holds an integer column's values in its unsigned reading as well. */
    static boolean isWiderThan(LogicalType target, Kind integer) {
        return switch (target.getTypeRoot()) {
            case BOOLEAN, TINYINT -> false;
            case SMALLINT -> integer == Kind.TINYINT;
            case INTEGER -> integer != Kind.INT && integer != Kind.BIGINT;
            case BIGINT -> integer != Kind.BIGINT;
            default -> true;
        };
    }

    private static boolean accepts(LogicalType target, ColumnType source, OutputSettings output) {
        Kind kind = source.kind();
        boolean whole =
                kind.isInteger()
                        || kind == Kind.YEAR
                        || kind == Kind.BIT
                        || kind.hasLabels() && source.labels().isEmpty();
        boolean exact = whole || kind == Kind.DECIMAL;
        return switch (target.getTypeRoot()) {
            case BOOLEAN -> kind.isInteger() || kind == Kind.BIT;
            case TINYINT, SMALLINT, INTEGER, DECIMAL -> exact;
            case BIGINT -> exact || kind == Kind.TIME;
            case FLOAT, DOUBLE -> kind.isNumeric();
            case DATE -> kind == Kind.DATE || kind == Kind.DATETIME;
            case TIME_WITHOUT_TIME_ZONE -> kind == Kind.TIME;
            case TIMESTAMP_WITHOUT_TIME_ZONE ->
                    kind == Kind.DATE || kind == Kind.DATETIME || kind == Kind.TIMESTAMP;
            case TIMESTAMP_WITH_LOCAL_TIME_ZONE -> kind == Kind.TIMESTAMP;
            case CHAR, VARCHAR ->
                    kind.isBinary()
                            ? output.binaryText() != BinaryText.BYTES
                            : kind != Kind.BIT && kind != Kind.VECTOR;
            case BINARY, VARBINARY ->
                    kind.isBinary()
                            || kind == Kind.BIT
                            || kind == Kind.GEOMETRY
                            || kind == Kind.VECTOR
                            || kind.isText() && source.collation() == null;
            case ARRAY -> acceptsElements(((ArrayType) target).getElementType(), kind);
            default -> false;
        };
    }

    private static boolean acceptsElements(LogicalType element, Kind kind) {
        return kind == Kind.SET && element.is(LogicalTypeFamily.CHARACTER_STRING)
                || kind == Kind.VECTOR
                        && element.isAnyOf(LogicalTypeRoot.FLOAT, LogicalTypeRoot.DOUBLE);
    }
}

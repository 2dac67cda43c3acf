package io.github.flinkbinlog.value;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * What a column's definition says about its values. The constructor drops whatever has no bearing
 * on them, so two spellings of one type are equal.
 *
 * @param length characters of CHAR and VARCHAR; the most bytes of the binary types and of TEXT,
 *     where it is rounded up to one of the four sizes; bits; digits of DECIMAL and of FLOAT(m,d);
 *     dimensions; an integer's display width, kept only under ZEROFILL and for TINYINT(1); 2 for
 *     YEAR(2); else 0
 * @param scale decimals, or digits of a fraction of a second; a plain FLOAT or DOUBLE has length 0
 * @param collation of text, ENUM and SET; null if not known
 * @param labels of ENUM and SET; empty if not known
 */
@Internal
public record ColumnType(
        Kind kind,
        long length,
        int scale,
        boolean unsigned,
        boolean zerofill,
        @Nullable Collation collation,
        List<String> labels) {

    /** The widest DECIMAL whose values come as a long. */
    public static final int MAX_LONG_DIGITS = 18;

    public static final ColumnType BIGINT_UNSIGNED =
            new ColumnType(Kind.BIGINT, 0, 0, true, null, List.of());

    /**
     * Stands for a label that {@code information_schema} does not show exactly. A value with this
     * label cannot be read.
     */
    public static final String UNKNOWN_LABEL = "\uFFFF?";

    /** The families of types whose values differ in form. */
    public enum Kind {
        TINYINT,
        SMALLINT,
        MEDIUMINT,
        INT,
        BIGINT,
        FLOAT,
        DOUBLE,
        DECIMAL,
        BIT,
        YEAR,
        DATE,
        TIME,
        DATETIME,
        TIMESTAMP,
        CHAR,
        VARCHAR,
        TEXT,
        BINARY,
        VARBINARY,
        BLOB,
        ENUM,
        SET,
        JSON,
        GEOMETRY,
        VECTOR,
        UUID,
        INET4,
        INET6;

        public boolean isInteger() {
            return compareTo(BIGINT) <= 0;
        }

        /** The kinds that can be UNSIGNED. */
        public boolean isNumeric() {
            return compareTo(DECIMAL) <= 0;
        }

        public boolean isText() {
            return this == CHAR || this == VARCHAR || this == TEXT;
        }

        public boolean isBinary() {
            return this == BINARY || this == VARBINARY || this == BLOB;
        }

        public boolean hasLabels() {
            return this == ENUM || this == SET;
        }
    }

    public ColumnType {
        if (kind.isText() && collation != null && collation.charset().isBinary()) {
            kind = kind == Kind.CHAR ? Kind.BINARY : kind == Kind.TEXT ? Kind.BLOB : Kind.VARBINARY;
        }
        zerofill &= kind.isNumeric();
        unsigned = zerofill || (unsigned && kind.isNumeric());
        length = plainLength(kind, length, unsigned, zerofill);
        scale =
                switch (kind) {
                    case DECIMAL, TIME, DATETIME, TIMESTAMP -> scale;
                    case FLOAT, DOUBLE -> length == 0 ? 0 : scale;
                    default -> 0;
                };
        collation = kind.isText() || kind.hasLabels() ? collation : null;
        labels = kind.hasLabels() ? List.copyOf(labels) : List.of();
    }

    /** A type that is not ZEROFILL. */
    public ColumnType(
            Kind kind,
            long length,
            int scale,
            boolean unsigned,
            @Nullable Collation collation,
            List<String> labels) {
        this(kind, length, scale, unsigned, false, collation, labels);
    }

    public static ColumnType of(Kind kind) {
        return of(kind, 0, 0);
    }

    public static ColumnType of(Kind kind, long length, int scale) {
        return new ColumnType(kind, length, scale, false, null, List.of());
    }

    public ColumnType withCollation(@Nullable Collation other) {
        return new ColumnType(kind, length, scale, unsigned, zerofill, other, labels);
    }

    private static long plainLength(Kind kind, long length, boolean unsigned, boolean zerofill) {
        return switch (kind) {
            case TINYINT -> zerofill ? or(length, 3) : length == 1 && !unsigned ? 1 : 0;
            case SMALLINT -> zerofill ? or(length, 5) : 0;
            case MEDIUMINT -> zerofill ? or(length, 8) : 0;
            case INT -> zerofill ? or(length, 10) : 0;
            case BIGINT -> zerofill ? or(length, 20) : 0;
            case YEAR -> length == 2 ? 2 : 0;
            case TEXT, BLOB -> (1L << 8 * lengthBytes(or(length, 0xffff))) - 1;
            case FLOAT, DOUBLE, DECIMAL, BIT, CHAR, VARCHAR, BINARY, VARBINARY, VECTOR -> length;
            default -> 0;
        };
    }

    private static long or(long length, long fallback) {
        return length == 0 ? fallback : length;
    }

    /** The width of the length in front of a TEXT or BLOB value. */
    static int lengthBytes(long maxBytes) {
        return maxBytes <= 0xff ? 1 : maxBytes <= 0xffff ? 2 : maxBytes <= 0xffffff ? 3 : 4;
    }

    public void writeTo(ByteBuilder out) {
        out.lenencString(kind.name()).lenenc(length).u8(scale).bool(unsigned).bool(zerofill);
        out.lenencString(collation == null ? "" : collation.name()).lenenc(labels.size());
        labels.forEach(out::lenencString);
    }

    public static ColumnType readFrom(ByteCursor in) {
        Kind kind = Kind.valueOf(in.lenencString());
        long length = in.lenenc();
        int scale = in.u8();
        boolean unsigned = in.bool();
        boolean zerofill = in.bool();
        String name = in.lenencString();
        Collation collation = name.isEmpty() ? null : Collation.byName(name);
        List<String> labels = Stream.generate(in::lenencString).limit(in.count()).toList();
        return new ColumnType(kind, length, scale, unsigned, zerofill, collation, labels);
    }

    /** The type as SQL spells it. */
    @Override
    public String toString() {
        String sized =
                switch (kind) {
                    case TEXT, BLOB ->
                            List.of("TINY", "", "MEDIUM", "LONG").get(lengthBytes(length) - 1)
                                    + kind;
                    case DECIMAL, FLOAT, DOUBLE -> sized(length > 0, length + "," + scale);
                    case TIME, DATETIME, TIMESTAMP -> sized(scale > 0, scale);
                    case CHAR, VARCHAR, BINARY, VARBINARY -> sized(true, length);
                    case ENUM, SET ->
                            sized(
                                    !labels.isEmpty(),
                                    labels.stream()
                                            .map(ColumnType::quoted)
                                            .collect(Collectors.joining(",")));
                    default -> sized(length > 0, length);
                };
        return sized
                + (unsigned ? " UNSIGNED" : "")
                + (zerofill ? " ZEROFILL" : "")
                + (collation == null ? "" : " COLLATE " + collation);
    }

    private String sized(boolean shown, Object size) {
        return shown ? kind + "(" + size + ")" : kind.toString();
    }

    private static String quoted(String label) {
        return "'" + label.replace("\\", "\\\\").replace("'", "''") + "'";
    }
}

package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.value.CharacterSet;
import io.github.flinkbinlog.value.Collation;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * What becomes of a column's values when its definition changes. Under a strict {@code sql_mode}
 * the server refuses most values that do not fit, so a change that was logged cut none. It rounds
 * under any mode, and the other exceptions are noted where they apply.
 */
enum Conversion {
    SAME,
    /** The values are equal, but the server prints them another way. */
    REPRINTED,
    CHANGED;

    static Conversion of(Column from, Column to, CopyRules rules) {
        boolean numbered =
                to.fill() == Column.Fill.AUTO_INCREMENT
                        && from.fill() != to.fill()
                        && (from.nullable() || !rules.keepsZeroIds());
        // NULL put into a TIMESTAMP becomes the present time, whatever the mode.
        boolean nullsFilled =
                from.nullable()
                        && !to.nullable()
                        && (!rules.strict() || to.type().kind() == Kind.TIMESTAMP);
        return numbered || nullsFilled || isRecomputed(from, to)
                ? CHANGED
                : of(from.type(), to.type(), rules);
    }

    private static boolean isRecomputed(Column from, Column to) {
        return !to.expression().isEmpty() && !to.expression().equals(from.expression());
    }

    private static Conversion of(ColumnType from, ColumnType to, CopyRules rules) {
        if (from.equals(to)) {
            return SAME;
        } else if (NumberConversions.isNumber(from) && NumberConversions.isNumber(to)) {
            return NumberConversions.of(from, to, rules.strict());
        } else if (StringConversions.keepsValues(from, to, rules)) {
            return SAME;
        }
        Kind target = to.kind();
        return switch (from.kind()) {
            case DATE -> target == Kind.DATETIME ? REPRINTED : CHANGED;
            case TIME, DATETIME, TIMESTAMP ->
                    target == from.kind() && to.scale() >= from.scale() ? REPRINTED : CHANGED;
            case VECTOR ->
                    target == Kind.VECTOR && to.length() > from.length() && !rules.padsVectors()
                            ? SAME
                            : CHANGED;
            default -> CHANGED;
        };
    }

    /** Returns whether equal values have other bytes, which an expression over them may show. */
    static boolean recodes(ColumnType from, ColumnType to) {
        CharacterSet source = charset(from);
        CharacterSet target = charset(to);
        return source == null || target == null
                ? !Objects.equals(source, target)
                : !Repertoire.sameBytes(source, target);
    }

    @Nullable
    static CharacterSet charset(ColumnType type) {
        Collation collation = type.collation();
        return collation == null ? null : collation.charset();
    }
}

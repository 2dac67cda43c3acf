package io.github.flinkbinlog.schema.conversion;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.sql.GeneratedExpression;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.CharacterSet;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.Collections;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * What happens to a column's values when its definition changes. Under a strict {@code sql_mode},
 * the server rejects an ALTER if a value does not fit, so a logged ALTER has truncated none. It
 * rounds under any mode. The other exceptions are noted where they apply.
 */
@Internal
public enum ColumnConversion {
    SAME,
    /** The values are equal, but the server prints them another way. */
    REPRINTED,
    CHANGED;

    public static ColumnConversion of(Column from, Column to, CopyRules rules) {
        boolean numbered =
                to.fill() == Column.Fill.AUTO_INCREMENT
                        && from.fill() != to.fill()
                        && (from.nullable() || !rules.keepsZeroIds());
        // NULL put into a TIMESTAMP becomes the present time, whatever the mode.
        boolean nullsFilled =
                from.nullable()
                        && !to.nullable()
                        && (!rules.strict() || to.type().kind() == Kind.TIMESTAMP);
        return numbered || nullsFilled || isRecomputed(from, to) || retypesExpression(from, to)
                ? CHANGED
                : of(from.type(), to.type(), rules);
    }

    private static boolean isRecomputed(Column from, Column to) {
        return !to.expression().isEmpty()
                && !GeneratedExpression.same(from.expression(), to.expression());
    }

    private static ColumnConversion of(ColumnType from, ColumnType to, CopyRules rules) {
        if (rules.byInsert() && StringConversions.hasAmbiguousLabel(from)) {
            return CHANGED;
        } else if (from.equals(to)) {
            boolean shadowed = rules.byInsert() && StringConversions.shadowsLabel(to, to.labels());
            return shadowed ? CHANGED : SAME;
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

    /**
     * A generated column is not copied but computed again. So a wider type can restore what the old
     * one truncated, and no {@code sql_mode} checks that a virtual column's values fit a narrower
     * one.
     */
    private static boolean retypesExpression(Column from, Column to) {
        boolean sameType =
                from.type().withCollation(null).equals(to.type().withCollation(null))
                        && Objects.equals(charset(from.type()), charset(to.type()));
        return to.fill() == Column.Fill.EXPRESSION && !sameType;
    }

    /**
     * Returns whether equal values have other bytes, another order or, as labels, other numbers. An
     * expression over them may show any of these.
     */
    public static boolean recodes(ColumnType from, ColumnType to) {
        return !Objects.equals(from.collation(), to.collation())
                || Collections.indexOfSubList(to.labels(), from.labels()) != 0;
    }

    @Nullable
    static CharacterSet charset(ColumnType type) {
        Collation collation = type.collation();
        return collation == null ? null : collation.charset();
    }
}

package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.io.Serializable;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;

/** A comparison of a column with a constant, of a kind on which Flink and the server agree. */
@Internal
public record PushedFilter(String column, Operator operator, String literal, Set<Kind> kinds)
        implements Serializable {

    /** The operator, with the column on its left. */
    public enum Operator {
        EQUAL("="),
        NOT_EQUAL("<>"),
        LESS("<"),
        LESS_OR_EQUAL("<="),
        GREATER(">"),
        GREATER_OR_EQUAL(">=");

        private final String sql;

        Operator(String sql) {
            this.sql = sql;
        }

        /** The operator that says the same with its sides swapped. */
        public Operator mirrored() {
            return switch (this) {
                case LESS -> GREATER;
                case LESS_OR_EQUAL -> GREATER_OR_EQUAL;
                case GREATER -> LESS;
                case GREATER_OR_EQUAL -> LESS_OR_EQUAL;
                case EQUAL, NOT_EQUAL -> this;
            };
        }
    }

    /** YEAR is left out, as the server reads a small constant beside it as a two-digit year. */
    public static PushedFilter of(String column, Operator operator, BigDecimal number) {
        Set<Kind> kinds =
                EnumSet.of(
                        Kind.TINYINT,
                        Kind.SMALLINT,
                        Kind.MEDIUMINT,
                        Kind.INT,
                        Kind.BIGINT,
                        Kind.DECIMAL);
        return new PushedFilter(column, operator, number.toPlainString(), kinds);
    }

    public static PushedFilter of(String column, Operator operator, LocalDate date) {
        return new PushedFilter(column, operator, "'" + date + "'", EnumSet.of(Kind.DATE));
    }

    /** The comparison for the server, if this table has the column in a fitting type. */
    Optional<String> sql(TableDefinition table) {
        int index = table.indexOf(column);
        if (index < 0) {
            return Optional.empty();
        }
        Column found = table.columns().get(index);
        return found.hidden() || !kinds.contains(found.type().kind())
                ? Optional.empty()
                : Optional.of(Sql.identifier(found.name()) + " " + operator.sql + " " + literal);
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.UUID;
import javax.annotation.Nullable;

/**
 * One column of a key, with everything that determines its order.
 *
 * @param detail the collation, the labels, or the type that only the server can compare
 */
@Internal
public record KeyColumn(String name, Order order, String detail) {
    /** How values are written in a {@link RowKey}, and so how they compare. Stored by name. */
    public enum Order {
        /** A decimal number. */
        NUMBER,
        /** A double, as Java prints it. */
        FLOAT,
        /** An ENUM's index or a SET's bits. */
        LABEL,
        /** Microseconds. */
        TIME,
        /** A date and time of fixed width. */
        DATE,
        /** Hexadecimal bytes. */
        BINARY,
        /** Hexadecimal bytes in the column's character set. */
        TEXT,
        /** The server's text of a UUID or an address. */
        CAST
    }

    /** Null for a column of a type that cannot be compared with a literal. */
    static @Nullable KeyColumn of(Column column) {
        String name = column.name().toLowerCase(Locale.ROOT);
        ColumnType type = column.type();
        Collation collation = type.collation();
        return switch (type.kind()) {
            case TINYINT, SMALLINT, MEDIUMINT, INT, BIGINT, DECIMAL, BIT, YEAR ->
                    new KeyColumn(name, Order.NUMBER, "");
            case FLOAT, DOUBLE -> new KeyColumn(name, Order.FLOAT, "");
            case ENUM, SET -> new KeyColumn(name, Order.LABEL, type.labels().toString());
            case TIME -> new KeyColumn(name, Order.TIME, "");
            case DATE, DATETIME, TIMESTAMP -> new KeyColumn(name, Order.DATE, "");
            case BINARY, VARBINARY, BLOB -> new KeyColumn(name, Order.BINARY, "");
            case CHAR, VARCHAR, TEXT ->
                    collation == null ? null : new KeyColumn(name, Order.TEXT, collation.name());
            case UUID, INET4, INET6 -> new KeyColumn(name, Order.CAST, type.kind().name());
            default -> null;
        };
    }

    boolean needsServer() {
        return order == Order.TEXT || order == Order.CAST;
    }

    /** Compares two values of a column that does not need the server. */
    int compare(String left, String right) {
        return order == Order.DATE || order == Order.BINARY
                ? left.compareTo(right)
                : new BigDecimal(left).compareTo(new BigDecimal(right));
    }

    /** Whether the value has a date that only a lenient {@code sql_mode} accepts as a literal. */
    boolean isInvalidDate(String value) {
        if (order != Order.DATE) {
            return false;
        }
        try {
            return LocalDate.parse(value.split(" ", 2)[0]).getYear() == 0;
        } catch (DateTimeParseException e) {
            return true;
        }
    }

    /** The column as one side of a comparison. Labels sort by number but compare as text. */
    String operand() {
        return Sql.identifier(name) + (order == Order.LABEL ? " + 0" : "");
    }

    String literal(String value) {
        return switch (order) {
            case NUMBER, LABEL -> value;
            case FLOAT -> value.contains("E") ? value : value + "E0";
            case TIME ->
                    "SEC_TO_TIME("
                            + BigDecimal.valueOf(Long.parseLong(value), 6).toPlainString()
                            + ")";
            case DATE -> "'" + value + "'";
            case BINARY -> "X'" + value + "'";
            case TEXT ->
                    "_"
                            + Collation.byName(detail).charset().name()
                            + " X'"
                            + value
                            + "' COLLATE "
                            + detail;
            case CAST -> "CAST('" + value + "' AS " + detail + ")";
        };
    }
}

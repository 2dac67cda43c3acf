package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.testing.RandomJson;
import io.github.flinkbinlog.testing.RandomValues;
import io.github.flinkbinlog.value.ColumnType;
import java.util.List;

/** Draws SQL literals that are likely to lose something when their column's type changes. */
final class FragileValues {
    private final RandomChoices any;
    private final RandomValues edges;

    FragileValues(RandomChoices any) {
        this.any = any;
        this.edges = new RandomValues(any.random());
    }

    /** Returns a literal for INSERT IGNORE, which cuts it to fit. */
    String of(ColumnType type) {
        if (any.oneIn(8)) {
            return "NULL";
        }
        return switch (type.kind()) {
            case DATE, DATETIME -> quote(any.pick("2021-03-04 05:06:07.654321", edges.dateTime()));
            case TIMESTAMP -> quote(edges.timestamp());
            case TIME -> quote(edges.time());
            case YEAR -> any.pick("0", "1999", "2155");
            case JSON ->
                    any.pick("JSON_ARRAY(" + text() + ")", new RandomJson(any.random()).document());
            case GEOMETRY -> "POINT(1, 2)";
            case ENUM -> String.valueOf(any.random().nextInt(type.labels().size() + 1));
            case SET -> edges.integer(type.labels().size(), true);
            case UUID, INET6 -> edges.address(16, type.kind() == ColumnType.Kind.UUID);
            case INET4 -> edges.address(4, false);
            case CHAR, VARCHAR, TEXT -> any.oneIn(5) ? edges.text(12) : text();
            case BINARY, VARBINARY, BLOB -> any.oneIn(2) ? edges.bytes(12) : text();
            default -> number(type);
        };
    }

    private String number(ColumnType type) {
        return any.pick(
                any.pick(
                        "0", "1", "-7", "1.2345678", "-0.01", "19.99", "70000.55", "1e19", "-1e19"),
                edges.integer(any.pick(List.of(8, 24, 64)), type.unsigned()),
                edges.decimal(12, 6));
    }

    private String text() {
        return any.oneIn(4)
                ? "CONCAT(REPEAT(%s, %s), %s)"
                        .formatted(
                                any.pick("'1'", "'é'", "' '"),
                                any.pick("100", "255", "260", "65540"),
                                any.pick("''", "'  '"))
                : any.pick("'a'", "''", "'007'", "'ab    '", "'é河'", "'😀'", "'¥~'");
    }

    private static String quote(String text) {
        return "'" + text + "'";
    }
}

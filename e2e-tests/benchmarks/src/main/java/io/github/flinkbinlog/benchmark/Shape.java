package io.github.flinkbinlog.benchmark;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns of a generated table. The first is the key, {@code id}. */
record Shape(List<Field> fields) {

    /** A column's type on the server and in Flink, and its value as an expression of the id. */
    record Field(String serverType, String flinkType, String value) {}

    private static final Field ID = new Field("BIGINT PRIMARY KEY", "BIGINT", "id");
    private static final String MOMENT = "FROM_UNIXTIME(1700000000 + id * 1.001)";
    private static final List<Field> USUAL =
            List.of(
                    new Field("INT", "INT", "id * 31 % 1000003"),
                    new Field("VARCHAR(32)", "STRING", "CONCAT('customer-', id * 7)"),
                    new Field("DECIMAL(12, 2)", "DECIMAL(12, 2)", "id % 100000 * 0.37"),
                    new Field("DATETIME(3)", "TIMESTAMP(3)", MOMENT),
                    new Field("DOUBLE", "DOUBLE", "id / 7e0"),
                    new Field("BIGINT", "BIGINT", "id * 1000003"),
                    new Field("DATE", "DATE", "FROM_DAYS(738000 + id % 3650)"),
                    new Field("TIMESTAMP(6) NULL", "TIMESTAMP_LTZ(6)", MOMENT),
                    new Field("SMALLINT", "SMALLINT", "NULLIF(id % 10, 0)"));

    /** Numbers, short strings and times, in turn. */
    static Shape mixed(int columns) {
        return withId(IntStream.range(0, columns - 1).mapToObj(i -> USUAL.get(i % USUAL.size())));
    }

    static Shape text() {
        return withId(
                Stream.of(
                        new Field("VARCHAR(64)", "STRING", "MD5(id)"),
                        new Field("VARCHAR(255)", "STRING", "REPEAT(SHA1(id), 1 + id % 5)"),
                        new Field("TEXT", "STRING", "REPEAT(CONCAT('Line ', id, '. '), 40)"),
                        new Field("TEXT", "STRING", "REPEAT(CONCAT('Größe 数量 ', id), 10)")));
    }

    static Shape json() {
        String order =
                """
                JSON_OBJECT('id', id, 'paid', id % 2 = 0, 'note', NULL, 'weight', id / 8e0,
                  'customer', JSON_OBJECT('name', CONCAT('customer-', id), 'token', MD5(id)),
                  'lines', JSON_ARRAY(
                    JSON_OBJECT('sku', CONCAT('A-', id % 977), 'count', id % 9),
                    JSON_OBJECT('sku', CONCAT('B-', id % 313), 'count', id % 4)))
                """;
        String tags = "JSON_ARRAY('new', 'a \"quoted\" word', id % 100, id * 1000003)";
        return withId(
                Stream.of(new Field("JSON", "STRING", order), new Field("JSON", "STRING", tags)));
    }

    private static Shape withId(Stream<Field> others) {
        return new Shape(Stream.concat(Stream.of(ID), others).toList());
    }

    int width() {
        return fields.size();
    }

    String serverColumns() {
        return columns(Field::serverType);
    }

    String flinkColumns() {
        return columns(Field::flinkType);
    }

    String values() {
        return fields.stream().map(Field::value).collect(Collectors.joining(", "));
    }

    private String columns(Function<Field, String> type) {
        return IntStream.range(0, width())
                .mapToObj(i -> (i == 0 ? "id " : "c" + i + " ") + type.apply(fields.get(i)))
                .collect(Collectors.joining(", "));
    }
}

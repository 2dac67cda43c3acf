package io.github.flinkbinlog.testing;

import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Draws column types that a server offers, with random sizes and attributes. */
public final class RandomColumns {
    private static final List<String> CHARSETS =
            List.of(
                    "utf8mb4", "utf8mb4", "utf8", "latin1", "ascii", "swe7", "cp1251", "gbk",
                    "big5", "sjis", "ujis", "euckr", "ucs2", "utf16", "utf16le", "utf32");
    private static final List<String> SIZES = List.of("TINY", "", "MEDIUM", "LONG");

    private final Random random;
    private final Flavor flavor;
    private final RandomValues values;

    public RandomColumns(Random random, Flavor flavor) {
        this.random = random;
        this.flavor = flavor;
        this.values = new RandomValues(random);
    }

    /** One column of each kind that the server has, in random order. */
    public List<RandomColumn> oneOfEach() {
        List<Kind> kinds = new ArrayList<>(EnumSet.range(Kind.TINYINT, Kind.SET));
        kinds.add(Kind.GEOMETRY);
        kinds.addAll(flavor.isMariaDb() ? EnumSet.range(Kind.UUID, Kind.INET6) : Set.of(Kind.JSON));
        Collections.shuffle(kinds, random);
        return kinds.stream().map(this::of).toList();
    }

    public RandomColumn of(Kind kind) {
        return switch (kind) {
            case TINYINT -> integer(kind, 8);
            case SMALLINT -> integer(kind, 16);
            case MEDIUMINT -> integer(kind, 24);
            case INT -> integer(kind, 32);
            case BIGINT -> integer(kind, 64);
            case FLOAT, DOUBLE -> real(kind);
            case DECIMAL -> decimal();
            case BIT -> {
                int bits = values.pick(1, 64, random.nextInt(1, 65));
                yield plain(ColumnType.of(kind, bits, 0), () -> values.integer(bits, true));
            }
            case YEAR ->
                    plain(
                            ColumnType.of(kind),
                            () -> "" + values.pick(0, 2155, random.nextInt(1901, 2156)));
            case DATE -> plain(ColumnType.of(kind), () -> "'" + values.date() + "'");
            case TIME -> temporal(kind, values::time);
            case DATETIME -> temporal(kind, values::dateTime);
            case TIMESTAMP -> temporal(kind, values::timestamp);
            case CHAR, VARCHAR, TEXT, BINARY, VARBINARY, BLOB -> string(kind);
            case ENUM, SET -> labelled(kind);
            case JSON -> plain(ColumnType.of(kind), new RandomJson(random)::document);
            case GEOMETRY -> plain(ColumnType.of(kind), values::geometry);
            case UUID, INET6 ->
                    plain(ColumnType.of(kind), () -> values.address(16, kind == Kind.UUID));
            case INET4 -> plain(ColumnType.of(kind), () -> values.address(4, false));
            case VECTOR -> throw new IllegalArgumentException("The test servers have no VECTOR");
        };
    }

    private static RandomColumn plain(ColumnType type, Supplier<String> literals) {
        return new RandomColumn(type.toString(), type, literals);
    }

    private ColumnType number(Kind kind, int length, int scale) {
        return new ColumnType(
                kind,
                length,
                scale,
                random.nextInt(3) == 0,
                random.nextInt(6) == 0,
                null,
                List.of());
    }

    private RandomColumn integer(Kind kind, int bits) {
        ColumnType type = number(kind, values.pick(0, random.nextInt(1, 25)), 0);
        return plain(type, () -> values.integer(bits, type.unsigned()));
    }

    private RandomColumn real(Kind kind) {
        int digits = random.nextInt(3) == 0 ? random.nextInt(1, 31) : 0;
        return plain(number(kind, digits, random.nextInt(digits + 1)), this::realValue);
    }

    /** An installed MariaDB may print a stored negative zero as 0, as 10.11.19 does. */
    private String realValue() {
        String value = values.real();
        boolean mayBeRecent = flavor.isMariaDb() && System.getProperty("mariadb.home") != null;
        return mayBeRecent && Float.parseFloat(value) == 0 ? value.replaceFirst("^-", "") : value;
    }

    private RandomColumn decimal() {
        int digits = values.pick(random.nextInt(1, 20), random.nextInt(1, 66));
        int scale = random.nextInt(Math.min(digits, 30) + 1);
        return plain(number(Kind.DECIMAL, digits, scale), () -> values.decimal(digits, scale));
    }

    private RandomColumn temporal(Kind kind, Supplier<String> text) {
        return plain(ColumnType.of(kind, 0, random.nextInt(7)), () -> "'" + text.get() + "'");
    }

    private RandomColumn string(Kind kind) {
        boolean large = kind == Kind.TEXT || kind == Kind.BLOB;
        boolean fixed = kind == Kind.CHAR || kind == Kind.BINARY;
        int size = random.nextInt(SIZES.size());
        long length =
                large
                        ? (1L << 8 * (size + 1)) - 1
                        : values.pick(random.nextInt(12), random.nextInt(fixed ? 256 : 400));
        String charset = CHARSETS.get(random.nextInt(CHARSETS.size()));
        ColumnType type =
                ColumnType.of(kind, length, 0).withCollation(Collation.defaultOf(charset));
        String sql =
                (large ? SIZES.get(size) + kind : kind + "(" + length + ")")
                        + (flavor.isMariaDb() && !fixed && random.nextInt(3) == 0
                                ? " COMPRESSED"
                                : "")
                        + (kind.isText() ? " CHARACTER SET " + charset : "");
        int most = (int) Math.min(length, 600);
        return new RandomColumn(
                sql, type, () -> kind.isText() ? values.text(most) : values.bytes(most));
    }

    private RandomColumn labelled(Kind kind) {
        int count =
                values.pick(random.nextInt(1, 10), kind == Kind.ENUM ? 300 : random.nextInt(9, 65));
        boolean latin1 = random.nextBoolean();
        List<String> odd = List.of("", "o'k", "p\\q", "é€", "1", " x", latin1 ? "ß" : "大");
        int shift = random.nextInt(odd.size());
        List<String> labels =
                IntStream.range(0, count)
                        .mapToObj(i -> i < odd.size() ? odd.get((i + shift) % odd.size()) : "l" + i)
                        .toList();
        var type =
                new ColumnType(
                        kind,
                        0,
                        0,
                        false,
                        Collation.defaultOf(latin1 ? "latin1" : "utf8mb4"),
                        labels);
        return plain(
                type,
                () ->
                        kind == Kind.ENUM
                                ? "" + random.nextInt(count + 1)
                                : values.integer(count, true));
    }
}

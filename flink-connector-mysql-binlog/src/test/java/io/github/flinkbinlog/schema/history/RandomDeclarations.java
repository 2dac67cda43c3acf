package io.github.flinkbinlog.schema.history;

import static io.github.flinkbinlog.schema.history.RandomChoices.choices;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomColumns;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Spells column types and attributes in the many ways that the servers' grammars allow. */
final class RandomDeclarations {
    static final List<String> CHARSETS =
            choices("latin1|utf8|utf8mb4|utf8mb4|ucs2|gbk|sjis|ascii|utf16");

    private static final List<String> NUMBERS =
            choices(
                    """
                    INT|INTEGER(5) UNSIGNED|TINYINT(1)|BOOL|INT1|INT2 ZEROFILL|MIDDLEINT|INT8 UNSIGNED|BIGINT
                    SMALLINT(3) SIGNED|INT(4) ZEROFILL|INT(5.5)|DECIMAL|DEC(7)|NUMERIC(9,3)|DECIMAL(10.2)
                    FIXED(40,10) UNSIGNED|DECIMAL(12,1)|DECIMAL(20)|DECIMAL(0)|FLOAT|FLOAT(30)|FLOAT(25.)
                    FLOAT(7,2)|FLOAT4|FLOAT8|REAL|DOUBLE PRECISION|DOUBLE(10,3)|REAL(8,2)|BIT|BIT(13)|BIT(64)""");
    private static final List<String> TEMPORALS =
            choices(
                    """
                    YEAR|YEAR(4) UNSIGNED|SQL_TSI_YEAR|DATE|TIME|TIME(3)|DATETIME|DATETIME(6)|TIMESTAMP
                    TIMESTAMP(2)""");
    private static final List<String> BINARIES =
            choices(
                    """
                    BINARY|BINARY(9)|VARBINARY(300)|VARBINARY(2)|VARBINARY(8.9)|TINYBLOB|BLOB|BLOB(70000)
                    BLOB(0)|LONG VARBINARY|LONGBLOB|CHAR(3) BYTE|VARCHAR(7) CHARACTER SET binary""");
    private static final List<String> TEXTS =
            choices(
                    """
                    CHAR|CHARACTER(70)|CHAR(4.5)|CHAR VARYING(12)|VARCHAR(2)|VARCHAR(4)|VARCHARACTER(100)
                    VARCHAR(1100)|VARCHAR(40000)|TINYTEXT|TEXT|TEXT(60)|TEXT(100)|TEXT(20000)|MEDIUMTEXT|LONG
                    LONG VARCHAR|LONG CHAR VARYING|LONGTEXT""");
    private static final List<String> OTHER_TYPES =
            choices(
                    """
                    JSON|JSON|POINT|GEOMETRY|NCHAR(4)|NATIONAL CHAR VARYING(8)|NVARCHAR(90)|NCHAR VARCHAR(3)
                    CHAR(5) ASCII|VARCHAR(5) UNICODE|CHAR(6) BINARY ASCII|VARCHAR(9) BINARY CHAR SET latin1""");
    private static final List<String> LABELS =
            choices("'a'|'b '|'C'|''|'1'|'o''k'|'p\\\\q'|'é'|'?'|x'6869'|'(/*'");

    /** Labels that equal others under some collations, or that some character sets lack. */
    private static final List<String> RARE_LABELS = choices("'A'|'e'|'2'|'河'|0x7a|b'1111001'");

    private static final List<String> NULLABILITY =
            choices(
                    "|| NULL| NOT NULL| /*!80023 NOT NULL */| /*M! NOT NULL */| /*!40101 NOT NULL*/");
    private static final List<String> ATTRIBUTES =
            choices(
                    """
                    DEFAULT NULL|DEFAULT 1|DEFAULT '1'|DEFAULT -1.5|DEFAULT (NULL)|DEFAULT (1 + 1)|INVISIBLE
                    DEFAULT _latin1 '1'|DEFAULT 1 DEFAULT NULL|DEFAULT 1.0NOT NULL|DEFAULT 1e0NOT NULL
                    DEFAULT NOW() ON UPDATE NOW()|COMMENT 'NOT NULL, (first'|CHECK (1 IS NOT NULL)
                    UNIQUE|UNIQUE KEY|PRIMARY KEY|KEY|AUTO_INCREMENT UNIQUE|SERIAL DEFAULT VALUE""");
    private static final List<String> MYSQL_ATTRIBUTES =
            choices(
                    """
                    COLUMN_FORMAT DEFAULT|COLUMN_FORMAT FIXED|STORAGE DEFAULT|STORAGE DISK|NOT SECONDARY|VISIBLE
                    CONSTRAINT CHECK (TRUE) NOT ENFORCED|SECONDARY_ENGINE_ATTRIBUTE = '{}'|SRID 0
                    REFERENCES first (ascii) ON DELETE SET NULL ON UPDATE SET DEFAULT""");
    private static final List<String> MARIADB_ATTRIBUTES =
            choices(
                    """
                    DEFAULT CASE WHEN 1 IS NOT NULL THEN 1 ELSE NULL END|DEFAULT ASCII('1')|DEFAULT \\N
                    NOT NULL ENABLE|WITHOUT SYSTEM VERSIONING|note = first|note = DEFAULT""");

    private final RandomChoices any;
    private final Flavor flavor;
    private final RandomColumns columns;

    RandomDeclarations(RandomChoices any, Flavor flavor) {
        this.any = any;
        this.flavor = flavor;
        this.columns = new RandomColumns(any.random(), flavor);
    }

    /** Returns all that follows a column's name. */
    String declaration() {
        List<String> own = flavor.isMariaDb() ? MARIADB_ATTRIBUTES : MYSQL_ATTRIBUTES;
        return type()
                + any.pick(NULLABILITY)
                + any.sometimes(3, " " + any.pick(ATTRIBUTES))
                + any.sometimes(8, " " + any.pick(own));
    }

    private String type() {
        return switch (any.random().nextInt(12)) {
            case 0, 1, 2 -> number();
            case 3, 4, 5 -> text();
            case 6, 7 -> labels(any.pick("ENUM", "SET")) + any.sometimes(2, encoding());
            case 8 -> any.pick(TEMPORALS);
            case 9 -> any.pick(BINARIES);
            case 10 -> any.pick(OTHER_TYPES);
            default ->
                    flavor.isMariaDb()
                            ? any.pick("UUID", "INET6", "INET4", "TEXT COMPRESSED=zlib", "YEAR(2)")
                            : any.pick("JSON", "SERIAL");
        };
    }

    /** Returns a declaration to which the column's values are likely to convert. */
    String similarTo(Column column) {
        ColumnType type = column.type();
        String similar =
                switch (any.random().nextInt(8)) {
                    case 0 -> text();
                    case 1, 2, 3 -> resized(type);
                    default -> ofFamily(type.kind());
                };
        return similar + (column.nullable() == any.oneIn(6) ? " NOT NULL" : " NULL");
    }

    private String ofFamily(Kind kind) {
        return switch (kind) {
            case YEAR, DATE, TIME, DATETIME, TIMESTAMP -> any.pick(TEMPORALS);
            case CHAR, VARCHAR, TEXT, JSON -> text();
            case BINARY, VARBINARY, BLOB, GEOMETRY, UUID, INET4, INET6 -> any.pick(BINARIES);
            case ENUM, SET -> labels(kind.name()) + any.sometimes(3, encoding());
            default -> number();
        };
    }

    /** Returns the same kind of type, mostly a little larger. */
    private String resized(ColumnType type) {
        int decimals = any.pick(List.of(0, 0, 0, 1, 3, -1));
        long length =
                switch (type.kind()) {
                    case TEXT, BLOB -> any.oneIn(2) ? type.length() + 1 : type.length() >> 8;
                    default -> type.length() + decimals + any.pick(List.of(0, 1, 2, 9, -1));
                };
        List<String> labels = new ArrayList<>(type.labels());
        labels.add(any.random().nextInt(labels.size() + 1), any.pick("new", "A", "3", "e"));
        return new ColumnType(
                        type.kind(),
                        type.length() == 0 ? 0 : Math.max(1, length),
                        Math.max(0, type.scale() + decimals),
                        type.unsigned() != any.oneIn(8),
                        type.zerofill(),
                        any.oneIn(4) ? null : type.collation(),
                        labels)
                .toString()
                .replace(ColumnType.UNKNOWN_LABEL, "?");
    }

    private String number() {
        return any.oneIn(3)
                ? columns.of(any.pick(List.of(Kind.FLOAT, Kind.DOUBLE, Kind.DECIMAL, Kind.BIT)))
                        .sql()
                : any.pick(NUMBERS);
    }

    private String text() {
        return any.pick(TEXTS) + any.pick("", "", encoding(), " BINARY");
    }

    private String labels(String kind) {
        List<String> labels = new ArrayList<>(LABELS);
        labels.removeIf(label -> any.oneIn(5));
        if (any.oneIn(4)) {
            labels.add(0, any.pick(RARE_LABELS));
        }
        if (any.oneIn(3)) {
            Collections.shuffle(labels, any.random());
        }
        return kind + "(" + String.join(",", labels) + ")";
    }

    String encoding() {
        String charset = any.pick(CHARSETS);
        return any.pick(
                " CHARACTER SET " + charset,
                " CHARSET '" + charset + "'",
                " COLLATE " + charset + "_bin");
    }
}

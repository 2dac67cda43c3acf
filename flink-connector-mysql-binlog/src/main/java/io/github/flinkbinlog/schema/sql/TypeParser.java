package io.github.flinkbinlog.schema.sql;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Reads a column's type, under any of its synonyms. */
@Internal
public final class TypeParser {
    private static final long TINY = 0xff;
    private static final long MEDIUM = 0xffffff;
    private static final long LONG = 0xffffffffL;
    private static final int MAX_FLOAT_BITS = 24;
    private static final CharsetClause NATIONAL = CharsetClause.UNSTATED.withCharset("utf8mb3");

    private final TokenCursor in;
    private final SqlDialect dialect;
    private boolean oracle;
    private boolean maxDb;

    private TypeParser(TokenCursor in) {
        this.in = in;
        this.dialect = in.dialect();
        this.oracle = dialect.mariaDb() && dialect.has(SqlDialect.ORACLE);
        this.maxDb = dialect.has(SqlDialect.MAXDB);
    }

    public static DeclaredType read(TokenCursor in) {
        return new TypeParser(in).type();
    }

    private DeclaredType type() {
        String name = in.name().toUpperCase(Locale.ROOT);
        if (in.accept(".")) {
            oracle = name.equals("ORACLE_SCHEMA");
            maxDb = name.equals("MAXDB_SCHEMA");
            name = in.name().toUpperCase(Locale.ROOT);
        }
        return switch (name) {
            case "NATIONAL" -> characters(in.next().keyword(), NATIONAL);
            case "NCHAR", "NVARCHAR" -> characters(name, NATIONAL);
            case "CHAR", "CHARACTER", "VARCHAR", "VARCHARACTER", "VARCHAR2" ->
                    characters(name, CharsetClause.UNSTATED);
            case "TEXT" ->
                    new DeclaredType(
                            ColumnType.of(Kind.TEXT),
                            lobSize(0),
                            List.of(),
                            CharsetClause.UNSTATED);
            case "ENUM", "SET" ->
                    new DeclaredType(
                            ColumnType.of(Kind.valueOf(name)), 0, labels(), CharsetClause.UNSTATED);
            case "JSON" ->
                    dialect.mariaDb()
                            ? new DeclaredType(
                                    sized(Kind.TEXT, LONG),
                                    new CharsetClause("utf8mb4", "utf8mb4_bin"))
                            : new DeclaredType(ColumnType.of(Kind.JSON), CharsetClause.UNSTATED);
            default -> new DeclaredType(simple(name), CharsetClause.UNSTATED);
        };
    }

    private ColumnType simple(String name) {
        return switch (name) {
            case "BOOL", "BOOLEAN" -> sized(Kind.TINYINT, 1);
            case "TINYINT", "INT1" -> number(Kind.TINYINT, 0);
            case "SMALLINT", "INT2" -> number(Kind.SMALLINT, 0);
            case "MEDIUMINT", "MIDDLEINT", "INT3" -> number(Kind.MEDIUMINT, 0);
            case "INT", "INTEGER", "INT4" -> number(Kind.INT, 0);
            case "BIGINT", "INT8" -> number(Kind.BIGINT, 0);
            case "SERIAL" -> ColumnType.BIGINT_UNSIGNED;
            case "DECIMAL", "DEC", "NUMERIC", "FIXED" -> number(Kind.DECIMAL, 10);
            case "NUMBER" -> in.at("(") ? number(Kind.DECIMAL, 10) : number(Kind.DOUBLE, 0);
            case "FLOAT", "FLOAT4" -> number(Kind.FLOAT, 0);
            case "DOUBLE", "FLOAT8" -> number(Kind.DOUBLE, 0);
            case "REAL" ->
                    number(dialect.has(SqlDialect.REAL_AS_FLOAT) ? Kind.FLOAT : Kind.DOUBLE, 0);
            case "BIT" -> sized(Kind.BIT, Math.max(1, size(1)));
            case "YEAR", "SQL_TSI_YEAR" -> sized(Kind.YEAR, size(0));
            case "DATE" -> ColumnType.of(oracle ? Kind.DATETIME : Kind.DATE);
            case "TIME", "DATETIME" -> ColumnType.of(Kind.valueOf(name), 0, (int) size(0));
            case "TIMESTAMP" ->
                    ColumnType.of(maxDb ? Kind.DATETIME : Kind.TIMESTAMP, 0, (int) size(0));
            case "BINARY" -> sized(Kind.BINARY, size(1));
            case "VARBINARY", "RAW" -> sized(Kind.VARBINARY, size(0));
            case "TINYBLOB" -> sized(Kind.BLOB, TINY);
            case "BLOB" -> sized(Kind.BLOB, lobSize(oracle ? LONG : 0));
            case "MEDIUMBLOB" -> sized(Kind.BLOB, MEDIUM);
            case "LONGBLOB" -> sized(Kind.BLOB, LONG);
            case "TINYTEXT" -> sized(Kind.TEXT, TINY);
            case "MEDIUMTEXT" -> sized(Kind.TEXT, MEDIUM);
            case "LONGTEXT", "CLOB" -> sized(Kind.TEXT, LONG);
            case "LONG" -> sized(in.accept("VARBINARY") ? Kind.BLOB : Kind.TEXT, MEDIUM);
            case "GEOMETRY",
                            "POINT",
                            "LINESTRING",
                            "POLYGON",
                            "MULTIPOINT",
                            "MULTILINESTRING",
                            "MULTIPOLYGON",
                            "GEOMETRYCOLLECTION",
                            "GEOMCOLLECTION" ->
                    ColumnType.of(Kind.GEOMETRY);
            case "VECTOR" -> sized(Kind.VECTOR, size(2048));
            case "UUID", "INET4", "INET6" -> ColumnType.of(Kind.valueOf(name));
            default -> throw new UnreadableStatementException("the type " + name + " is not known");
        };
    }

    private DeclaredType characters(String name, CharsetClause encoding) {
        boolean varying =
                name.contains("VAR") || in.acceptAny("VARYING", "VARCHAR", "VARCHARACTER");
        return new DeclaredType(sized(varying ? Kind.VARCHAR : Kind.CHAR, size(1)), encoding);
    }

    private ColumnType number(Kind declared, long defaultLength) {
        in.accept("PRECISION");
        Kind kind = declared;
        long length = 0;
        long scale = 0;
        if (in.accept("(")) {
            length = in.length();
            if (in.accept(",")) {
                scale = in.number();
            } else if (kind == Kind.FLOAT) {
                kind = length > MAX_FLOAT_BITS ? Kind.DOUBLE : Kind.FLOAT;
                length = 0;
            }
            in.expect(")");
        }
        boolean unsigned = false;
        boolean zerofill = false;
        while (in.atAny("SIGNED", "UNSIGNED", "ZEROFILL")) {
            unsigned |= in.at("UNSIGNED");
            zerofill |= in.next().is("ZEROFILL");
        }
        return new ColumnType(
                kind,
                length == 0 ? defaultLength : length,
                (int) (scale & 0xff),
                unsigned,
                zerofill,
                null,
                List.of());
    }

    /**
     * MySQL 8 takes TEXT(0) and BLOB(0) for the smallest type, and the others for the usual one.
     */
    private long lobSize(long unstated) {
        boolean smallest = in.at("(") && !dialect.mariaDb() && dialect.version() >= 80000;
        return Math.max(size(unstated), smallest ? 1 : 0);
    }

    private long size(long unstated) {
        if (!in.accept("(")) {
            return unstated;
        }
        long size = Math.min(in.length(), LONG);
        in.expect(")");
        return size;
    }

    private List<Token> labels() {
        List<Token> labels = new ArrayList<>();
        in.expect("(");
        do {
            if (in.peek().kind() != Token.Kind.STRING && in.peek().kind() != Token.Kind.BYTES) {
                throw in.unexpected();
            }
            labels.add(in.next());
        } while (in.accept(","));
        in.expect(")");
        return labels;
    }

    private static ColumnType sized(Kind kind, long length) {
        return ColumnType.of(kind, length, 0);
    }
}

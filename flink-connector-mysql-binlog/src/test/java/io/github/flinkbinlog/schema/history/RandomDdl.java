package io.github.flinkbinlog.schema.history;

import static io.github.flinkbinlog.schema.history.RandomChoices.choices;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.value.ColumnType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes seeded DDL for the tables that exist. The server may refuse some of it. */
public final class RandomDdl {
    private static final List<String> TABLES = choices("t|T|t 2|tä`b|2t|select");
    private static final List<String> COLUMNS =
            choices("a|B|c|d|e|f|g|first|é x|key|1st|a_2|vector|period|q`\"");
    private static final List<String> OPTIONS =
            choices(
                    """
                    ENGINE InnoDB COMMENT = 'x' ROW_FORMAT=DYNAMIC|ENGINE = 'MyISAM'|ALGORITHM=COPY|FORCE
                    ALGORITHM DEFAULT|LOCK = SHARED|PACK_KEYS DEFAULT STATS_PERSISTENT=DEFAULT|DISABLE KEYS
                    AUTO_INCREMENT = 7|WITH VALIDATION|ADD CONSTRAINT CHECK (1 IN (1, 2))
                    ADD SYSTEM VERSIONING|DROP SYSTEM VERSIONING""");

    private final RandomChoices any;
    private final Flavor flavor;
    private final RandomDeclarations declarations;
    private final FragileValues values;
    private boolean ansiQuotes;

    public RandomDdl(long seed, Flavor flavor) {
        this(new RandomChoices(new Random(seed)), flavor);
    }

    RandomDdl(RandomChoices any, Flavor flavor) {
        this.any = any;
        this.flavor = flavor;
        this.declarations = new RandomDeclarations(any, flavor);
        this.values = new FragileValues(any);
    }

    /** Chooses the mode of the next statement. */
    public String sqlMode() {
        ansiQuotes = any.oneIn(5);
        return Stream.of(
                        ansiQuotes ? "ANSI_QUOTES" : "",
                        any.pick("", "", "STRICT_TRANS_TABLES", "STRICT_ALL_TABLES", "TRADITIONAL"),
                        any.sometimes(6, "NO_BACKSLASH_ESCAPES"),
                        any.sometimes(6, "REAL_AS_FLOAT"),
                        any.sometimes(6, "NO_AUTO_VALUE_ON_ZERO"),
                        any.sometimes(12, "NO_ZERO_IN_DATE"),
                        any.sometimes(12, "PAD_CHAR_TO_FULL_LENGTH"),
                        any.sometimes(2, maria("IGNORE_BAD_TABLE_OPTIONS")))
                .filter(mode -> !mode.isEmpty())
                .collect(Collectors.joining(","));
    }

    /** Returns any statement that creates, alters, renames or drops a table. */
    String statement(List<TableDefinition> tables) {
        String fresh = name(any.pick(TABLES));
        if (tables.size() < 2 || any.oneIn(12)) {
            return create(fresh);
        }
        TableDefinition table = any.pick(tables);
        String database = name(table.id().database());
        String name = any.sometimes(3, database + ".") + name(table.id().table());
        return switch (any.random().nextInt(30)) {
            case 0 -> "CREATE TABLE " + fresh + any.pick(" LIKE " + name, " (LIKE " + name + ")");
            case 1 -> "CREATE TABLE " + fresh + " (extra INT) AS SELECT * FROM " + name;
            case 2, 3 -> "DROP TABLE " + any.sometimes(2, "IF EXISTS " + fresh + ", ") + name;
            case 4 -> "RENAME TABLE " + name + " TO " + fresh;
            case 5 -> "RENAME TABLE %1$s TO tmp, %2$s TO %1$s, tmp TO %2$s".formatted(name, fresh);
            case 6 -> "ALTER DATABASE " + any.sometimes(2, database) + declarations.encoding();
            case 7 ->
                    "CREATE %sINDEX %s ON %s (%s)"
                            .formatted(
                                    any.sometimes(2, "UNIQUE "), newIndex(), name, column(table));
            case 8 -> "DROP INDEX " + index(table) + " ON " + name;
            case 9 ->
                    "ALTER TABLE %s %sRENAME %s%s"
                            .formatted(
                                    name,
                                    any.sometimes(2, clause(table) + ", "),
                                    any.pick("", "TO ", "AS ", "= "),
                                    fresh);
            default -> alter(name, table);
        };
    }

    /**
     * Returns an ALTER TABLE of the named table, which has the given columns and keeps its name.
     */
    public String alter(String name, TableDefinition table) {
        String partitions =
                any.pick(
                        " PARTITION BY KEY (" + column(table) + ") PARTITIONS 2",
                        " REMOVE PARTITIONING");
        return any.pick(
                        "",
                        "",
                        "/* tag */ ",
                        "-- tag\n",
                        maria("SET STATEMENT lock_wait_timeout=9 FOR "))
                + any.pick("ALTER ", "alter ")
                + any.sometimes(40, maria("IGNORE "))
                + "TABLE "
                + name
                + any.pick(" ", " ", "\n\t", " # note\n", maria(" WAIT 9") + " ")
                + any.some(any.oneIn(2) ? 1 : 3, () -> clause(table))
                + any.sometimes(30, partitions);
    }

    String create(String name) {
        List<String> names = new ArrayList<>(COLUMNS);
        Collections.shuffle(names, any.random());
        String columns =
                names.subList(0, 2 + any.random().nextInt(4)).stream()
                        .map(column -> name(column) + " " + declarations.declaration())
                        .collect(Collectors.joining(", "));
        return any.pick(
                        "CREATE TABLE ",
                        "CREATE TABLE IF NOT EXISTS ",
                        "CREATE " + maria("OR REPLACE ") + "TABLE ")
                + name
                + " ("
                + columns
                + any.sometimes(3, ", " + key(() -> name(any.pick(names.subList(0, 2)))))
                + ")"
                + any.pick(
                        "",
                        "",
                        declarations.encoding(),
                        " ENGINE=MyISAM",
                        " COMMENT 'CHARSET latin1'")
                + any.sometimes(8, maria(" WITH SYSTEM VERSIONING"));
    }

    private String clause(TableDefinition table) {
        String fresh = name(any.pick(COLUMNS));
        String old = column(table);
        String place = any.pick("", "", " FIRST", " AFTER " + column(table));
        String word = any.sometimes(2, "COLUMN ");
        String existing = word + any.sometimes(4, maria("IF EXISTS "));
        String absent = word + any.sometimes(4, maria("IF NOT EXISTS "));
        String declared = " " + declarations.declaration() + place;
        return switch (any.random().nextInt(32)) {
            case 0, 1, 2 -> "ADD " + absent + fresh + declared;
            case 3 -> "ADD " + absent + "(" + any.some(2, this::newColumn) + ")";
            case 4, 5 ->
                    "DROP " + existing + any.pick(old, old, fresh) + any.sometimes(6, " CASCADE");
            case 6 -> "DROP " + old + ", ADD " + old + declared;
            case 7, 8, 9 -> "MODIFY " + existing + old + declared;
            case 10 -> "CHANGE " + existing + old + " " + fresh + declared;
            case 11 -> "RENAME COLUMN " + old + " TO " + fresh;
            case 12, 13 -> "ADD " + key(() -> column(table));
            case 14 -> indexClause(table);
            case 15 -> "CONVERT TO " + any.pick("CHARACTER SET ", "CHARSET ") + charset(table);
            case 16 -> any.sometimes(2, "DEFAULT") + declarations.encoding();
            case 17 ->
                    "ALTER "
                            + existing
                            + any.pick(old, old, fresh)
                            + any.pick(
                                    " SET DEFAULT 1",
                                    " DROP DEFAULT",
                                    " SET DEFAULT NULL",
                                    " SET INVISIBLE");
            case 18 -> "ADD " + fresh + generated(old) + place;
            case 19, 20 -> any.oneIn(8) ? "ORDER BY " + old + " DESC" : any.pick(OPTIONS);
            default -> redeclare(any.pick(own(table))) + place;
        };
    }

    private String newColumn() {
        return name(any.pick(COLUMNS)) + " " + declarations.declaration();
    }

    private String generated(String input) {
        return any.pick(
                                " BIGINT AS (LENGTH(%s) + 1)",
                                " TINYINT GENERATED ALWAYS AS (LENGTH(%s) * 50)",
                                " DECIMAL(9,1) AS (LENGTH(%s) / 3)",
                                " VARCHAR(9) AS (HEX(%s))")
                        .formatted(input)
                + any.pick("", " VIRTUAL", " STORED", maria(" PERSISTENT"));
    }

    /** Gives a column a similar type, as most migrations do. */
    private String redeclare(Column column) {
        String name = name(column.name());
        String declaration = declarations.similarTo(column);
        if (column.fill() == Column.Fill.EXPRESSION) {
            String expression =
                    column.expression().stream()
                            .map(word -> COLUMNS.contains(word) ? name(word) : word)
                            .collect(Collectors.joining());
            declaration =
                    declaration.replaceFirst("( NOT)? NULL$", "")
                            + " AS ("
                            + expression
                            + ")"
                            + any.sometimes(2, " STORED");
        }
        return any.pick("MODIFY " + name, "CHANGE " + name + " " + name) + " " + declaration;
    }

    private String charset(TableDefinition table) {
        boolean labelled = table.columns().stream().anyMatch(c -> c.type().kind().hasLabels());
        return any.oneIn(8) && !labelled ? "binary" : any.pick(RandomDeclarations.CHARSETS);
    }

    private String indexClause(TableDefinition table) {
        return any.pick(
                "DROP " + any.sometimes(2, maria("CONSTRAINT ")) + "PRIMARY KEY",
                "DROP KEY " + index(table),
                "DROP CONSTRAINT " + index(table),
                "RENAME INDEX " + index(table) + " TO " + newIndex(),
                "ALTER INDEX " + index(table) + (flavor.isMariaDb() ? " IGNORED" : " INVISIBLE"),
                "ADD INDEX ((LENGTH(" + column(table) + ")))");
    }

    private String key(Supplier<String> column) {
        return any.pick(
                        "PRIMARY KEY",
                        "UNIQUE",
                        "UNIQUE KEY i0",
                        "CONSTRAINT i1 UNIQUE",
                        "INDEX",
                        "INDEX i1 TYPE BTREE",
                        "KEY i2 USING BTREE")
                + " ("
                + any.some(2, () -> column.get() + any.pick("", "", "", "(2)", " DESC"))
                + ")"
                + any.sometimes(8, " USING HASH");
    }

    private String column(TableDefinition table) {
        String name = any.pick(own(table)).name();
        return name(any.oneIn(5) ? name.toUpperCase(Locale.ROOT) : name);
    }

    /** Returns the columns that the server did not add for itself. */
    static List<Column> own(TableDefinition table) {
        return table.columns().stream().filter(column -> !column.hidden()).toList();
    }

    private String index(TableDefinition table) {
        List<Index> indexes = table.layout().indexes();
        return indexes.isEmpty() ? "i0" : name(any.pick(indexes).name());
    }

    private String newIndex() {
        return "i" + any.random().nextInt(3);
    }

    private String name(String name) {
        if (name.matches("\\w+") && !name.matches("(?i)key|select|primary") && any.oneIn(2)) {
            return name;
        }
        String quote = ansiQuotes ? "\"" : "`";
        return quote + name.replace(quote, quote + quote) + quote;
    }

    /** Returns a literal that is likely to lose something when the column is narrowed. */
    public String value(ColumnType type) {
        return values.of(type);
    }

    private String maria(String text) {
        return flavor.isMariaDb() ? text : "";
    }
}

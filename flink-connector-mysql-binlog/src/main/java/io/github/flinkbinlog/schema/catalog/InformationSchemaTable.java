package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Column.Fill;
import io.github.flinkbinlog.schema.ColumnRemarks;
import io.github.flinkbinlog.schema.HiddenColumns;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.sql.ColumnParser;
import io.github.flinkbinlog.schema.sql.DefaultValueParser;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.TokenCursor;
import io.github.flinkbinlog.schema.sql.TypeParser;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * Makes a layout from a table's rows in information_schema.
 *
 * @param listing its schema, name, type, engine, collation and comment
 */
record InformationSchemaTable(TableId id, TextRow listing, boolean mariaDb) {
    static final String KEYS_QUERY =
            "SELECT TABLE_SCHEMA, TABLE_NAME, SEQ_IN_INDEX, INDEX_NAME, NON_UNIQUE, COLUMN_NAME,"
                    + " COALESCE(SUB_PART, 0), INDEX_TYPE FROM information_schema.STATISTICS";

    private static final Pattern ESCAPED_LITERAL = Pattern.compile("^[^']*\\\\'");

    private static final Comparator<TextRow> BY_POSITION =
            Comparator.comparingLong(row -> row.longValue(2));

    static String columnsQuery(boolean expressions) {
        return "SELECT TABLE_SCHEMA, TABLE_NAME, ORDINAL_POSITION, COLUMN_NAME, COLUMN_TYPE,"
                + " COLLATION_NAME, IS_NULLABLE, COLUMN_DEFAULT, EXTRA, "
                + (expressions ? "GENERATION_EXPRESSION" : "NULL")
                + ", COLUMN_COMMENT FROM information_schema.COLUMNS";
    }

    @Nullable
    static Collation collation(@Nullable String name) {
        return name == null ? null : Collation.byName(name);
    }

    TableStructure layout(List<TextRow> columnRows, List<TextRow> keyRows) {
        String engine = Objects.requireNonNullElse(listing.string(3), "").toLowerCase(Locale.ROOT);
        List<Column> columns = columnRows.stream().sorted(BY_POSITION).map(this::column).toList();
        TableStructure bare =
                new TableStructure(
                        columns,
                        List.of(),
                        collation(listing.string(4)),
                        engine,
                        Objects.requireNonNullElse(listing.string(5), ""));
        TableStructure own =
                listing.text(2).equals("SYSTEM VERSIONED") ? HiddenColumns.withPeriod(bare) : bare;
        List<Index> indexes =
                keyRows.stream()
                        .sorted(BY_POSITION)
                        .collect(Collectors.groupingBy(row -> row.text(3)))
                        .values()
                        .stream()
                        .map(rows -> index(rows, own))
                        .toList();
        return HiddenColumns.withHashes(own.withIndexes(indexes));
    }

    private Column column(TextRow row) {
        String name = row.text(3);
        String expression = Objects.requireNonNullElse(row.string(9), "");
        Fill fill = fill(row, expression);
        try {
            ColumnType type =
                    TypeParser.read(tokens(row.text(4))).resolveListed(collation(row.string(5)));
            List<String> words = fill == Fill.EXPRESSION ? words(repaired(expression)) : List.of();
            ColumnRemarks remarks =
                    new ColumnRemarks(
                            fill == Fill.DEFAULT ? constantDefault(row, type) : null,
                            Objects.requireNonNullElse(row.string(10), ""));
            return new Column(name, type, row.text(6).equals("YES"), false, fill, words, remarks);
        } catch (UnreadableStatementException e) {
            throw new BinlogException(
                    Message.of(
                            "Column ",
                            name,
                            " of ",
                            id,
                            " has the type ",
                            row.text(4),
                            ", which the connector cannot read. Change its type, or leave the table out with ",
                            Term.EXCLUDED_TABLES,
                            "."),
                    e);
        }
    }

    /** MariaDB lists a default as SQL. MySQL lists a constant as its value, except for a BIT. */
    private @Nullable String constantDefault(TextRow row, ColumnType type) {
        String listed = row.text(7);
        boolean bits = type.kind() == ColumnType.Kind.BIT;
        if (mariaDb || bits) {
            try {
                return DefaultValueParser.constant(tokens(listed), bits);
            } catch (UnreadableStatementException e) {
                return null;
            }
        }
        boolean computed =
                String.valueOf(row.string(8)).contains("DEFAULT_GENERATED")
                        || (!type.kind().isText() && listed.startsWith("CURRENT_TIMESTAMP"));
        return computed ? null : listed;
    }

    /** MySQL 8 lists an expression's UTF-8 bytes as if each were a Latin-1 character. */
    private String repaired(String expression) {
        byte[] bytes = expression.getBytes(StandardCharsets.ISO_8859_1);
        String decoded = new String(bytes, StandardCharsets.UTF_8);
        boolean garbled =
                !mariaDb
                        && expression.chars().allMatch(c -> c < 256)
                        && !decoded.contains("\ufffd");
        return garbled ? decoded : expression;
    }

    private List<String> words(String expression) {
        try {
            // MySQL 8 escapes the quotes of the expression's own literals.
            String text =
                    ESCAPED_LITERAL.matcher(expression).find()
                            ? expression.replaceAll("\\\\(.)", "$1")
                            : expression;
            return ColumnParser.expression(tokens("(" + text + ")"));
        } catch (UnreadableStatementException e) {
            return List.of(Column.key(expression).split("[^\\p{L}\\p{N}_$]+"));
        }
    }

    private Fill fill(TextRow row, String expression) {
        String byDefault = row.string(7);
        if (!expression.isEmpty()) {
            return switch (expression) {
                case "ROW START" -> Fill.ROW_START;
                case "ROW END" -> Fill.ROW_END;
                default -> Fill.EXPRESSION;
            };
        } else if (String.valueOf(row.string(8)).contains("auto_increment")) {
            return Fill.AUTO_INCREMENT;
        }
        return byDefault == null || (mariaDb && byDefault.equals("NULL"))
                ? Fill.NONE
                : Fill.DEFAULT;
    }

    private Index index(List<TextRow> rows, TableStructure table) {
        TextRow first = rows.get(0);
        String name = first.text(3);
        Index.Kind kind =
                name.equals(Index.PRIMARY)
                        ? Index.Kind.PRIMARY
                        : first.longValue(4) == 0 ? Index.Kind.UNIQUE : Index.Kind.PLAIN;
        List<Index.Part> parts = new ArrayList<>();
        for (TextRow row : rows) {
            Column column = table.column(Objects.requireNonNullElse(row.string(5), ""));
            if (column == null) {
                parts.add(Index.Part.EXPRESSION);
            } else if (column.fill() != Fill.ROW_END) {
                parts.add(Index.Part.of(column, row.longValue(6)));
            }
        }
        boolean hash =
                mariaDb
                        && kind == Index.Kind.UNIQUE
                        && "HASH".equals(first.string(7))
                        && !table.engine().equals("memory");
        return new Index(name, kind, parts, hash);
    }

    private TokenCursor tokens(String text) {
        return new TokenCursor(text, SqlDialect.ofCatalog(mariaDb), id.database());
    }
}

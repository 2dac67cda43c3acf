package io.github.flinkbinlog.schema.catalog;

import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.client.TextRow;
import io.github.flinkbinlog.schema.CharsetCompatibility;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/**
 * Recovers ENUM and SET labels. information_schema prints a question mark for each character
 * outside the Basic Multilingual Plane, so a label that has one is asked for as a value.
 */
final class EnumLabelResolver {
    private static final int SCAN_MILLIS = 2000;

    private final Connection connection;
    private final TableId table;

    EnumLabelResolver(Connection connection, TableId table) {
        this.connection = connection;
        this.table = table;
    }

    TableStructure restore(TableStructure layout) throws IOException {
        List<Column> columns = new ArrayList<>();
        for (Column column : layout.columns()) {
            columns.add(isInDoubt(column.type()) ? restore(column) : column);
        }
        return layout.withColumns(columns);
    }

    private static boolean isInDoubt(ColumnType type) {
        Collation collation = type.collation();
        return collation != null
                && (CharsetCompatibility.isAllOfUnicode(collation.charset())
                        || collation.charset().isBinary())
                && type.labels().stream().anyMatch(label -> label.contains("?"));
    }

    private Column restore(Column column) throws IOException {
        ColumnType type = column.type();
        List<String> labels = new ArrayList<>(type.labels());
        long millis =
                Math.max(100, SCAN_MILLIS / labels.stream().filter(l -> l.contains("?")).count());
        for (int i = 0; i < labels.size(); i++) {
            if (labels.get(i).contains("?")) {
                String number =
                        Long.toUnsignedString(type.kind() == ColumnType.Kind.SET ? 1L << i : i + 1);
                labels.set(i, label(Sql.identifier(column.name()), number, millis));
            }
        }
        return column.withType(new ColumnType(type.kind(), 0, 0, false, type.collation(), labels));
    }

    private String label(String column, String number, long millis) throws IOException {
        List<TextRow> rows;
        try {
            rows =
                    connection.version().isMariaDb()
                            ? assign(column, number)
                            : scan(column, number, millis);
        } catch (ServerException timedOutOrDenied) {
            return ColumnType.UNKNOWN_LABEL;
        }
        String hex = rows.isEmpty() ? null : rows.get(0).string(0);
        return hex == null
                ? ColumnType.UNKNOWN_LABEL
                : new String(HexFormat.of().parseHex(hex), StandardCharsets.UTF_8);
    }

    private List<TextRow> assign(String column, String number) throws IOException {
        connection.execute(
                ("BEGIN NOT ATOMIC DECLARE v TYPE OF %s.%s DEFAULT %s;"
                                + " SET @label = HEX(CONVERT(v USING utf8mb4)); END")
                        .formatted(table.quoted(), column, number));
        return connection.query("SELECT @label");
    }

    /** MySQL shows a label only through a row that has it. */
    private List<TextRow> scan(String column, String number, long millis) throws IOException {
        return connection.query(
                ("SELECT /*+ MAX_EXECUTION_TIME(%s) */ HEX(CONVERT(%s USING utf8mb4))"
                                + " FROM %s WHERE %s = %s LIMIT 1")
                        .formatted(millis, column, table.quoted(), column, number));
    }
}

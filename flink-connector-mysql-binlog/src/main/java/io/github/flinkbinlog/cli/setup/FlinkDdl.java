package io.github.flinkbinlog.cli.setup;

import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.FlinkTypes;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes the Flink SQL that declares a server's table. */
final class FlinkDdl {
    private FlinkDdl() {}

    /**
     * Returns a CREATE TABLE statement.
     *
     * @param all every table that is being declared, whose names this one must not be taken for
     * @param connection the options that reach the server
     */
    static String createTable(
            TableDefinition table,
            TableStatus status,
            List<TableId> all,
            Map<String, String> connection) {
        List<String> lines = new ArrayList<>();
        for (Column column : table.columns()) {
            if (!column.hidden()) {
                String comment = status.columnComments().get(column.name());
                lines.add(
                        Sql.identifier(column.name())
                                + " "
                                + FlinkTypes.of(column)
                                + (FlinkTypes.isNullable(column) ? "" : " NOT NULL")
                                + (comment == null ? "" : " COMMENT " + text(comment)));
            }
        }
        if (!table.rowKey().isEmpty()) {
            lines.add(
                    table.rowKey().stream()
                            .map(column -> Sql.identifier(table.columns().get(column).name()))
                            .collect(Collectors.joining(", ", "PRIMARY KEY (", ") NOT ENFORCED")));
        }
        TableId id = table.id();
        List<TableId> namesakes =
                all.stream().filter(other -> other.table().equalsIgnoreCase(id.table())).toList();
        boolean caseMatters =
                namesakes.stream()
                                .filter(other -> other.database().equalsIgnoreCase(id.database()))
                                .count()
                        > 1;
        boolean ambiguous =
                namesakes.stream().filter(other -> other.table().equals(id.table())).count() > 1;
        Map<String, String> options = new LinkedHashMap<>(Map.of("connector", "mysql-binlog"));
        options.putAll(connection);
        options.put("database-name", pattern(id.database(), caseMatters));
        options.put("table-name", pattern(id.table(), caseMatters));
        return "CREATE TABLE "
                + Sql.identifier(ambiguous ? id.toString() : id.table())
                + block(lines.stream())
                + (status.comment().isEmpty() ? "" : " COMMENT " + text(status.comment()))
                + " WITH"
                + block(
                        options.entrySet().stream()
                                .map(o -> text(o.getKey()) + " = " + text(o.getValue())))
                + ";";
    }

    private static String pattern(String name, boolean caseMatters) {
        return (caseMatters ? "(?-i)" : "")
                + name.replaceAll("[\\\\^$.|?*+()\\[\\]{}\\s]", "\\\\$0");
    }

    private static String block(Stream<String> lines) {
        return lines.collect(Collectors.joining(",\n  ", " (\n  ", "\n)"));
    }

    private static String text(String value) {
        return "'" + value.replace("'", "''") + "'";
    }
}

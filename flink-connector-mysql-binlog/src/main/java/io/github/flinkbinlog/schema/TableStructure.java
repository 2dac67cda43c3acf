package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.Comparator;
import java.util.List;
import javax.annotation.Nullable;

/**
 * All that is known of a table but its name, so that the shards of one table can share it.
 *
 * @param collation the default for new text columns
 * @param engine {@code myisam} or {@code memory}, whose keys have rules of their own; else empty
 * @param comment the table's own, or empty
 */
@Internal
public record TableStructure(
        List<Column> columns,
        List<Index> indexes,
        @Nullable Collation collation,
        String engine,
        String comment) {
    public TableStructure {
        columns = List.copyOf(columns);
        engine =
                switch (engine) {
                    case "myisam", "memory" -> engine;
                    case "heap" -> "memory";
                    default -> "";
                };
        indexes =
                indexes.stream()
                        .sorted(Comparator.comparing(Index::name, String.CASE_INSENSITIVE_ORDER))
                        .toList();
    }

    public static TableStructure empty(@Nullable Collation collation) {
        return new TableStructure(List.of(), List.of(), collation, "", "");
    }

    public int indexOf(String name) {
        String key = Column.key(name);
        for (int i = 0; i < columns.size(); i++) {
            if (columns.get(i).key().equals(key)) {
                return i;
            }
        }
        return -1;
    }

    public @Nullable Column column(String name) {
        int index = indexOf(name);
        return index < 0 ? null : columns.get(index);
    }

    public TableStructure withColumns(List<Column> others) {
        return new TableStructure(others, indexes, collation, engine, comment);
    }

    public TableStructure withIndexes(List<Index> others) {
        return new TableStructure(columns, others, collation, engine, comment);
    }

    /** Returns whether a server could have these columns. */
    public boolean isPossible() {
        return columns.stream().anyMatch(column -> !column.hidden())
                && columns.stream().map(Column::key).distinct().count() == columns.size();
    }

    public boolean isVersioned() {
        return columns.stream().anyMatch(column -> column.fill() == Column.Fill.ROW_END);
    }
}

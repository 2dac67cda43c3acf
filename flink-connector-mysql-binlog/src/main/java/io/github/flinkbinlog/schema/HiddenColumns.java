package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.schema.Column.Fill;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The columns that a server adds for its own use. It logs them, but does not list them. */
@Internal
public final class HiddenColumns {
    public static final Column ROW_START = period("row_start", Fill.ROW_START);
    public static final Column ROW_END = period("row_end", Fill.ROW_END);

    /** How MySQL names the column behind a functional index. */
    public static final String FUNCTIONAL_PREFIX = "!hidden!";

    private static final String HASH_PREFIX = "DB_ROW_HASH_";
    private static final Pattern HASH_NAME = Pattern.compile(HASH_PREFIX + "[0-9]+");

    private HiddenColumns() {}

    /** Adds the period of MariaDB's system-versioned table, unless it declares its own. */
    public static TableStructure withPeriod(TableStructure layout) {
        if (layout.isVersioned()) {
            return layout;
        }
        List<Column> columns = new ArrayList<>(layout.columns());
        columns.addAll(List.of(ROW_START, ROW_END));
        return layout.withColumns(columns);
    }

    private static Column period(String name, Fill fill) {
        return new Column(name, ColumnType.of(Kind.TIMESTAMP, 0, 6), false, true, fill, List.of());
    }

    /** Returns whether a column equals a hidden one in all that a table map shows. */
    public static boolean looksLike(Column column, Column hidden) {
        return column.name().equals(hidden.name())
                && column.type().equals(hidden.type())
                && column.nullable() == hidden.nullable();
    }

    /** Adds one column for each unique key that MariaDB enforces through a hash. */
    public static TableStructure withHashes(TableStructure layout) {
        List<Column> columns = new ArrayList<>(layout.columns());
        layout.indexes().stream().filter(Index::hash).forEach(key -> columns.add(hash(columns)));
        return layout.withColumns(columns);
    }

    /** Returns the hash column that would follow the given ones. */
    public static Column hash(List<Column> columns) {
        Set<String> taken = columns.stream().map(Column::key).collect(Collectors.toSet());
        int number = 1;
        while (taken.contains(Column.key(HASH_PREFIX + number))) {
            number++;
        }
        return new Column(
                HASH_PREFIX + number,
                ColumnType.BIGINT_UNSIGNED,
                true,
                true,
                Fill.INDEX,
                List.of());
    }

    /** Returns whether a table map's name is one that the server makes up for an index. */
    public static boolean backsIndex(String name, boolean mariaDb) {
        return mariaDb
                ? HASH_NAME.matcher(name).matches()
                : name.startsWith(FUNCTIONAL_PREFIX) || name.equals(AlibabaRowId.NAME);
    }
}

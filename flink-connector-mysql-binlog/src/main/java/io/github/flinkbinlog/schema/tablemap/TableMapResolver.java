package io.github.flinkbinlog.schema.tablemap;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.event.ServerVersion;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.schema.AlibabaRowId;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Column.Fill;
import io.github.flinkbinlog.schema.HiddenColumns;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.MappedColumn;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.value.ColumnType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** Combines what a table map logs about a table's columns with the table's known definition. */
@Internal
public final class TableMapResolver {

    private final TableMapEvent map;
    private final TableId id;
    private final List<MappedColumn> logged;

    private TableMapResolver(TableMapEvent map) {
        this.map = map;
        this.id = new TableId(map.database(), map.table());
        this.logged = map.columns().stream().map(MappedColumn::new).toList();
    }

    /** Returns whether the map names its columns, as under {@code binlog_row_metadata=FULL}. */
    public static boolean isNamed(TableMapEvent map) {
        return !map.columns().isEmpty() && map.columns().get(0).name() != null;
    }

    /**
     * Returns a definition with one column for each logged column. The map's own facts win, and the
     * known definition fills in the rest; it is returned itself if it needs no change.
     *
     * @throws BinlogException if the map has no names and contradicts the known definition
     */
    public static TableDefinition resolve(TableMapEvent map, @Nullable TableDefinition known) {
        TableMapResolver maps = new TableMapResolver(map);
        TableStructure layout = known != null && known.named() ? known.layout() : null;
        TableDefinition resolved;
        if (isNamed(map)) {
            resolved =
                    new TableDefinition(
                            maps.id,
                            maps.byName(layout == null ? TableStructure.empty(null) : layout),
                            true);
        } else if (layout != null) {
            resolved = new TableDefinition(maps.id, maps.byPosition(layout), true);
        } else {
            resolved = new TableDefinition(maps.id, maps.unnamed(), false);
        }
        return known != null && resolved.equals(known) ? known : resolved;
    }

    private TableStructure unnamed() {
        List<Column> columns = new ArrayList<>();
        logged.forEach(column -> columns.add(column.alone("@" + (columns.size() + 1))));
        return TableStructure.empty(null).withColumns(columns);
    }

    private TableStructure byName(TableStructure known) {
        Map<String, Column> byKey = new HashMap<>();
        known.columns().forEach(column -> byKey.put(column.key(), column));
        List<Column> columns = new ArrayList<>();
        for (MappedColumn column : logged) {
            String name = String.valueOf(column.facts().name());
            Column same = byKey.get(Column.key(name));
            if (same != null && column.fits(same.type())) {
                columns.add(column.refine(same).withName(name));
            } else if (HiddenColumns.backsIndex(name, map.isMariaDb())) {
                columns.add(column.backingIndex(name));
            } else {
                columns.add(column.alone(name));
            }
        }
        int rowStart =
                columns.size()
                        - 2
                        - (int) columns.stream().filter(c -> c.fill() == Fill.INDEX).count();
        if (isUndeclaredPeriod(columns, rowStart) && known.indexOf("row_end") < 0) {
            columns.set(rowStart, HiddenColumns.ROW_START);
            columns.set(rowStart + 1, HiddenColumns.ROW_END);
        }
        TableStructure layout = known.withColumns(columns);
        // A definition with other columns is from another time, so its keys may be outdated too.
        TableStructure keyed =
                own(layout).equals(own(known))
                        ? layout
                        : TableStructure.empty(null).withColumns(columns);
        return withPrimaryKey(keyed);
    }

    /**
     * A table map does not say that a table is system-versioned, but the implicit row_start and
     * row_end columns can be recognized.
     */
    private boolean isUndeclaredPeriod(List<Column> columns, int rowStart) {
        return map.isMariaDb()
                && rowStart > 0
                && HiddenColumns.looksLike(columns.get(rowStart), HiddenColumns.ROW_START)
                && HiddenColumns.looksLike(columns.get(rowStart + 1), HiddenColumns.ROW_END)
                && (map.primaryKey().isEmpty()
                        || map.primaryKey().get(map.primaryKey().size() - 1).column()
                                == rowStart + 1);
    }

    private static List<String> own(TableStructure layout) {
        return layout.columns().stream()
                .filter(column -> !column.hidden())
                .map(Column::key)
                .toList();
    }

    /** A table with no primary key logs its first unique NOT NULL key as one. */
    private TableStructure withPrimaryKey(TableStructure layout) {
        List<String> key =
                map.primaryKey().stream()
                        .map(part -> layout.columns().get(part.column()))
                        .filter(column -> column.fill() != Fill.ROW_END)
                        .map(Column::key)
                        .toList();
        List<Index> indexes = new ArrayList<>(layout.indexes());
        indexes.removeIf(
                index -> index.kind() == Index.Kind.PRIMARY && !index.columns().equals(key));
        if (!key.isEmpty()
                && indexes.stream()
                        .noneMatch(i -> i.kind() != Index.Kind.PLAIN && i.columns().equals(key))) {
            indexes.add(Index.on(Index.Kind.PRIMARY, key));
        }
        return layout.withIndexes(indexes);
    }

    private TableStructure byPosition(TableStructure known) {
        List<Column> expected = new ArrayList<>(known.columns());
        List<Index> indexes = new ArrayList<>(known.indexes());
        expected.removeIf(column -> column.fill() == Fill.INDEX);
        if (map.hasGeneratedKey() && known.indexOf("my_row_id") < 0) {
            expected.add(
                    0,
                    new Column(
                            "my_row_id",
                            ColumnType.BIGINT_UNSIGNED,
                            false,
                            false,
                            Fill.AUTO_INCREMENT,
                            List.of()));
            indexes.add(Index.on(Index.Kind.PRIMARY, List.of("my_row_id")));
        }
        if (!map.isMariaDb() && loggedExpressions(known) == 0) {
            expected = AlibabaRowId.place(expected, indexes, logged);
        }
        int extra = logged.size() - expected.size();
        if (extra > 0 && extra == loggedExpressions(known)) {
            expected =
                    FunctionalIndexColumns.interleave(expected, logged)
                            .orElseThrow(
                                    () ->
                                            mismatch(
                                                    "they have hidden columns for functional indexes, whose places cannot be told"));
        } else if (extra < 0
                || (extra > 0
                        && !areHashes(logged.subList(expected.size(), logged.size()), known))) {
            throw mismatch(
                    "they have " + logged.size() + " columns, and it has " + expected.size());
        }
        List<Column> columns = new ArrayList<>();
        for (Column column : expected) {
            MappedColumn actual = logged.get(columns.size());
            if (!actual.fits(column.type())) {
                throw mismatch(
                        "column %s is %s in them, and %s in it"
                                .formatted(column.name(), actual.alone("").type(), column.type()));
            }
            columns.add(actual.refine(column));
        }
        while (columns.size() < logged.size()) {
            columns.add(
                    logged.get(columns.size()).backingIndex(HiddenColumns.hash(columns).name()));
        }
        return known.withColumns(columns).withIndexes(indexes);
    }

    /** MySQL 8.0.13 to 8.0.17 log the values of a functional index. */
    private long loggedExpressions(TableStructure known) {
        ServerVersion version = map.format().version();
        if (!version.atLeast(8, 0, 13) || version.atLeast(8, 0, 18)) {
            return 0;
        }
        return known.indexes().stream()
                .flatMap(index -> index.parts().stream())
                .filter(Index.Part.EXPRESSION::equals)
                .count();
    }

    /** Returns whether the table's keys account for columns that follow its own. */
    private boolean areHashes(List<MappedColumn> extra, TableStructure known) {
        return map.isMariaDb()
                && extra.stream()
                        .allMatch(
                                column -> column.facts().type().matches(ColumnType.BIGINT_UNSIGNED))
                && extra.size()
                        <= known.indexes().stream().filter(i -> mayBeHashed(i, known)).count();
    }

    /**
     * Whether MariaDB may enforce a key through a hash. That depends on the engine's limit on key
     * length, which the binlog does not show.
     */
    private static boolean mayBeHashed(Index index, TableStructure known) {
        boolean strings =
                known.columns().stream()
                        .filter(column -> index.columns().contains(column.key()))
                        .map(column -> column.type().kind())
                        .anyMatch(
                                kind ->
                                        kind.isText()
                                                || kind.isBinary()
                                                || kind == ColumnType.Kind.GEOMETRY);
        return index.hash()
                || index.parts().isEmpty()
                || (index.kind() == Index.Kind.UNIQUE && strings);
    }

    private BinlogException mismatch(String difference) {
        return ServerSettingException.needsFullRowMetadata(
                ("The logged rows of %s do not fit the table's known definition: %s. DDL that was not"
                                + " logged, or that came after these rows, has changed the table, or a schema dump is from another time. Have"
                                + " the server log column names (SET GLOBAL binlog_row_metadata = FULL;"
                                + " MySQL 8.0 or MariaDB 10.5 and later), and start afresh with a"
                                + " snapshot or from an offset after the change.")
                        .formatted(id, difference));
    }
}

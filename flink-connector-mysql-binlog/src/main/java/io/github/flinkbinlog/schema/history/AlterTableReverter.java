package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.HiddenColumns;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Works out a table's structure before an ALTER TABLE from its structure after it. The result has
 * the exact names, order and types of the columns and the exact primary key, or there is no result.
 * Other keys and NOT NULL may be missing, since decoding needs neither, but are never invented.
 */
final class AlterTableReverter {
    private final TableStructure after;
    private final List<Index> indexes;
    private final Set<String> added = new HashSet<>();
    private final Set<String> maybeNullable = new HashSet<>();
    private final Set<String> maybeDefaulted = new HashSet<>();
    private final Map<String, String> oldNames = new HashMap<>();
    private final List<Index> dropped = new ArrayList<>();
    @Nullable private Collation collation;
    private String engine;
    private String comment;

    private AlterTableReverter(TableStructure after) {
        this.after = after;
        this.indexes = new ArrayList<>(after.indexes());
        this.collation = after.collation();
        this.engine = after.engine();
        this.comment = after.comment();
    }

    @Nullable
    static TableStructure undo(TableStructure after, List<AlterClause> alterations) {
        AlterTableReverter undo = new AlterTableReverter(after);
        TableStructure before = alterations.stream().allMatch(undo::undo) ? undo.layout() : null;
        return before != null && before.isPossible() ? before : null;
    }

    private boolean undo(AlterClause alteration) {
        if (alteration instanceof AlterClause.AddColumn add) {
            added.add(Column.key(add.column().name()));
            return !add.ifAbsent() && after.indexOf(add.column().name()) >= 0;
        } else if (alteration instanceof AlterClause.RenameColumn rename) {
            oldNames.put(Column.key(rename.to()), rename.name());
            return !rename.ifPresent() && after.indexOf(rename.to()) >= 0;
        } else if (alteration instanceof AlterClause.AddIndex add) {
            return removeIndex(add);
        } else if (alteration instanceof AlterClause.DropIndex drop) {
            return restoreIndex(drop.name());
        } else if (alteration instanceof AlterClause.DropConstraint drop) {
            return restoreIndex(drop.name());
        } else if (alteration instanceof AlterClause.RenameIndex rename) {
            indexes.stream()
                    .filter(index -> index.isNamed(rename.to()))
                    .forEach(index -> dropped.add(index.withName(rename.name())));
            indexes.removeIf(index -> index.isNamed(rename.to()));
        } else if (alteration instanceof AlterClause.SetDefault set) {
            maybeDefaulted.add(Column.key(set.name()));
        } else if (alteration instanceof AlterClause.DefaultEncoding) {
            collation = null;
        } else if (alteration instanceof AlterClause.Engine) {
            engine = "";
        } else if (alteration instanceof AlterClause.Comment) {
            comment = "";
        } else {
            return alteration instanceof AlterClause.RenameTable
                    || alteration instanceof AlterClause.MoveRows;
        }
        return true;
    }

    private boolean removeIndex(AlterClause.AddIndex add) {
        Index index = add.index();
        if (index.kind() == Index.Kind.PRIMARY) {
            maybeNullable.addAll(index.columns());
        }
        // The server numbers the names that it chooses, so the last in their order is the newest.
        for (int i = indexes.size() - 1; i >= 0; i--) {
            Index found = indexes.get(i);
            if (index.name().isEmpty()
                    ? found.kind() == index.kind() && found.columns().equals(index.columns())
                    : found.isNamed(index.name())) {
                indexes.remove(i);
                break;
            }
        }
        return index.kind() != Index.Kind.PRIMARY || !add.ifAbsent();
    }

    private boolean restoreIndex(String name) {
        dropped.add(new Index(name, Index.Kind.PLAIN, List.of(), false));
        return !name.equalsIgnoreCase(Index.PRIMARY);
    }

    private TableStructure layout() {
        List<Column> columns = new ArrayList<>();
        for (Column column : after.columns()) {
            if (!added.contains(column.key()) && column.fill() != Column.Fill.INDEX) {
                boolean defaulted =
                        maybeDefaulted.contains(column.key()) && column.fill() == Column.Fill.NONE;
                columns.add(
                        column.withName(oldNames.getOrDefault(column.key(), column.name()))
                                .withNullable(
                                        column.nullable() || maybeNullable.contains(column.key()))
                                .withFill(defaulted ? Column.Fill.DEFAULT : column.fill())
                                .withRemarks(
                                        maybeDefaulted.contains(column.key())
                                                ? column.remarks().withDefaultValue(null)
                                                : column.remarks()));
            }
        }
        List<Index> keys =
                Stream.concat(indexes.stream(), dropped.stream())
                        .filter(index -> Collections.disjoint(index.columns(), added))
                        .map(
                                index ->
                                        index.withParts(
                                                index.parts().stream().map(this::old).toList()))
                        .toList();
        return HiddenColumns.withHashes(
                new TableStructure(columns, keys, collation, engine, comment));
    }

    private Index.Part old(Index.Part part) {
        return new Index.Part(oldNames.getOrDefault(part.column(), part.column()), part.prefix());
    }
}

package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.history.TableEditor.Slot;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Works out a table's keys after one ALTER TABLE, once its columns have been worked out. */
final class IndexEditor {
    private final TableStructure before;
    private final List<Slot> slots;
    private final List<Index> indexes = new ArrayList<>();

    private IndexEditor(TableStructure before, List<Slot> slots) {
        this.before = before;
        this.slots = slots;
    }

    static List<Index> edit(
            TableStructure before,
            List<AlterClause> alterations,
            List<Slot> slots,
            String engine,
            SqlDialect dialect) {
        IndexEditor editor = new IndexEditor(before, slots);
        editor.keep(alterations);
        for (AlterClause alteration : alterations) {
            if (alteration instanceof AlterClause.AddIndex add) {
                editor.add(add);
            }
        }
        return editor.indexes.stream()
                .map(index -> index.withHash(dialect.mariaDb() && editor.needsHash(index, engine)))
                .toList();
    }

    private void keep(List<AlterClause> alterations) {
        for (Index old : before.indexes()) {
            String name = old.name();
            boolean dropped = false;
            for (AlterClause alteration : alterations) {
                if (alteration instanceof AlterClause.DropIndex drop) {
                    dropped |= old.isNamed(drop.name());
                } else if (alteration instanceof AlterClause.DropConstraint drop) {
                    dropped |= old.isNamed(drop.name()) && old.kind() != Index.Kind.PLAIN;
                } else if (alteration instanceof AlterClause.RenameIndex rename
                        && old.isNamed(rename.name())) {
                    name = rename.to();
                }
            }
            List<Index.Part> parts = old.parts().stream().flatMap(this::follow).toList();
            if (!dropped && (!parts.isEmpty() || old.parts().isEmpty())) {
                indexes.add(new Index(name, old.kind(), parts, false));
            }
        }
    }

    /**
     * A key part follows its column's new name. If the column was dropped, the part moves to a new
     * column of the same name.
     */
    private Stream<Index.Part> follow(Index.Part part) {
        if (part.equals(Index.Part.EXPRESSION)) {
            return Stream.of(part);
        }
        return slots.stream()
                .filter(
                        s ->
                                Objects.requireNonNullElse(s.origin(), s.column())
                                        .key()
                                        .equals(part.column()))
                .limit(1)
                .map(slot -> Index.Part.of(slot.column(), part.prefix()));
    }

    private void add(AlterClause.AddIndex add) {
        Index index = add.index();
        Column first = column(index.parts().get(0));
        String stem = first == null ? "functional_index" : first.name();
        String name = index.name().isEmpty() ? stem : index.name();
        if (add.ifAbsent() && isTaken(name)) {
            return;
        }
        for (int n = 2;
                index.name().isEmpty() && (isTaken(name) || name.equalsIgnoreCase(Index.PRIMARY));
                n++) {
            name = stem + "_" + n;
        }
        List<Index.Part> parts = new ArrayList<>();
        for (Index.Part part : index.parts()) {
            Column column = column(part);
            if (column == null && !part.equals(Index.Part.EXPRESSION)) {
                if (add.ifAbsent()) {
                    return;
                }
                throw UnreadableStatementException.noColumn(part.column());
            }
            if (column == null || column.fill() != Column.Fill.ROW_END) {
                parts.add(column == null ? part : Index.Part.of(column, part.prefix()));
            }
        }
        indexes.add(index.withName(name).withParts(parts));
    }

    private boolean isTaken(String name) {
        return indexes.stream().anyMatch(index -> index.isNamed(name));
    }

    @Nullable
    private Column column(Index.Part part) {
        return slots.stream()
                .map(Slot::column)
                .filter(column -> column.key().equals(part.column()))
                .findFirst()
                .orElse(null);
    }

    /** MariaDB enforces a unique key that is too long for the engine through a hash. */
    private boolean needsHash(Index index, String engine) {
        if (index.kind() != Index.Kind.UNIQUE || engine.equals("memory") || engine.equals("heap")) {
            return false;
        }
        long bytes = 0;
        for (Index.Part part : index.parts()) {
            Column column = column(part);
            if (column != null) {
                bytes += keyBytes(column, part.prefix());
            }
        }
        return index.hash() || bytes > (engine.equals("myisam") ? 1000 : 3072);
    }

    /**
     * Counts only strings, since only they can be long. If other columns push a key just over the
     * limit, the table map corrects the result.
     */
    private static long keyBytes(Column column, long prefix) {
        ColumnType type = column.type();
        if (prefix == 0 && (isBlob(column) || type.kind() == ColumnType.Kind.GEOMETRY)) {
            return Integer.MAX_VALUE;
        } else if (!type.kind().isText() && !type.kind().isBinary()) {
            return 1;
        }
        Collation collation = type.collation();
        return (prefix > 0 ? prefix : type.length())
                * (collation == null ? 1 : collation.charset().maxBytes());
    }

    private static boolean isBlob(Column column) {
        return column.type().kind() == ColumnType.Kind.TEXT
                || column.type().kind() == ColumnType.Kind.BLOB;
    }
}

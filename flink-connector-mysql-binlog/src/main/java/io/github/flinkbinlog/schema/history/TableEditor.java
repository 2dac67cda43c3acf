package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Column.Fill;
import io.github.flinkbinlog.schema.HiddenColumns;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.CharsetClause;
import io.github.flinkbinlog.schema.sql.DeclaredColumn;
import io.github.flinkbinlog.schema.sql.DeclaredType;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.charset.CharacterSet;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Applies the clauses of one ALTER TABLE to a table's structure, in the order in which the server
 * does.
 */
final class TableEditor {

    /** A column of the new structure, and the one that its values come from, if any. */
    record Slot(Column column, @Nullable Column origin) {}

    /** The new structure, and where its columns come from. */
    record Edited(TableStructure layout, List<Slot> slots) {}

    private final TableStructure before;
    private final List<AlterClause> alterations;
    private final SqlDialect dialect;
    private final List<Slot> slots = new ArrayList<>();
    @Nullable private Collation collation;
    private boolean converts;

    private TableEditor(TableStructure before, List<AlterClause> alterations, SqlDialect dialect) {
        this.before = before;
        this.alterations = alterations;
        this.dialect = dialect;
    }

    static Edited edit(
            TableStructure before,
            List<AlterClause> alterations,
            @Nullable Collation database,
            SqlDialect dialect) {
        return new TableEditor(before, alterations, dialect).edit(database);
    }

    private Edited edit(@Nullable Collation database) {
        keepColumns(database);
        followRenamedInputs();
        for (AlterClause alteration : alterations) {
            if (alteration instanceof AlterClause.AddColumn add) {
                add(add);
            } else if (alteration instanceof AlterClause.ChangeColumn change) {
                place(change);
            }
        }
        all(AlterClause.SetDefault.class).forEach(this::setDefault);
        String engine = last(AlterClause.Engine.class).map(e -> e.name()).orElse(before.engine());
        List<Index> indexes = IndexEditor.edit(before, alterations, slots, engine, dialect);
        for (Index index : indexes) {
            if (index.kind() == Index.Kind.PRIMARY) {
                index.columns().stream()
                        .filter(name -> find(name) >= 0)
                        .forEach(name -> update(name, column -> column.withNullable(false)));
            }
        }
        List<Column> columns = slots.stream().map(Slot::column).toList();
        String comment =
                last(AlterClause.Comment.class).map(c -> c.text()).orElse(before.comment());
        TableStructure layout = new TableStructure(columns, indexes, collation, engine, comment);
        if (last(AlterClause.Versioning.class).map(v -> v.on()).orElse(before.isVersioned())) {
            layout = HiddenColumns.withPeriod(layout);
        }
        if (!layout.isPossible()) {
            throw new UnreadableStatementException(
                    "its columns do not fit the table's known definition");
        }
        return new Edited(HiddenColumns.withHashes(layout), slots);
    }

    private void keepColumns(@Nullable Collation database) {
        converts = last(AlterClause.Convert.class).isPresent();
        CharsetClause encoding =
                Stream.concat(
                                all(AlterClause.Convert.class).map(c -> c.encoding()),
                                all(AlterClause.DefaultEncoding.class).map(d -> d.encoding()))
                        .reduce(CharsetClause.UNSTATED, CharsetClause::overriddenBy);
        collation = encoding.resolve(before.collation(), database, dialect);
        if (all(AlterClause.Convert.class)
                .map(c -> c.encoding().resolve(before.collation(), database, dialect))
                .anyMatch(target -> !Objects.equals(charsetOf(target), charsetOf(collation)))) {
            throw new UnreadableStatementException(
                    "it converts to one character set and defaults to another");
        }

        Set<String> dropped = new HashSet<>();
        Map<String, UnaryOperator<Column>> changes = new HashMap<>();
        for (AlterClause alteration : alterations) {
            if (alteration instanceof AlterClause.DropColumn drop) {
                dropped.add(existing(drop.name(), drop.ifPresent()));
            } else if (alteration instanceof AlterClause.RenameColumn rename) {
                changes.put(
                        existing(rename.name(), rename.ifPresent()),
                        old -> converted(old).withName(rename.to()));
            } else if (alteration instanceof AlterClause.ChangeColumn change) {
                changes.put(Column.key(change.name()), old -> redeclared(old, change.column()));
            }
        }
        for (Column old : before.columns()) {
            if (!old.hidden() && !dropped.contains(old.key())) {
                slots.add(
                        new Slot(changes.getOrDefault(old.key(), this::converted).apply(old), old));
            }
        }
    }

    private static @Nullable CharacterSet charsetOf(@Nullable Collation collation) {
        return collation == null ? null : collation.charset();
    }

    /** MariaDB lets a generated column's input be renamed, and rewrites the expression. */
    private void followRenamedInputs() {
        Map<String, String> newNames = new HashMap<>();
        for (Slot slot : slots) {
            newNames.put(Objects.requireNonNull(slot.origin()).key(), slot.column().key());
        }
        Set<String> redeclared = new HashSet<>();
        all(AlterClause.ChangeColumn.class).forEach(c -> redeclared.add(c.column().shape().key()));
        slots.replaceAll(
                slot ->
                        redeclared.contains(slot.column().key())
                                ? slot
                                : new Slot(
                                        slot.column().withInputsRenamed(newNames), slot.origin()));
    }

    private String existing(String name, boolean optional) {
        if (!optional && before.indexOf(name) < 0) {
            throw UnreadableStatementException.noColumn(name);
        }
        return Column.key(name);
    }

    private Column converted(Column column) {
        return converts ? column.withType(DeclaredType.convert(column.type(), collation)) : column;
    }

    /** Beside CONVERT TO, MySQL 8 sizes any TEXT but a LONGTEXT by the old column. */
    private Column redeclared(Column old, DeclaredColumn declared) {
        Column column = resolve(declared);
        boolean sizedByOld =
                converts
                        && !dialect.mariaDb()
                        && dialect.version() >= 80000
                        && column.type().kind() == ColumnType.Kind.TEXT
                        && column.type().length() <= Integer.MAX_VALUE
                        && declared.type().textChars() == 0;
        Collation from = old.type().collation();
        Collation to = column.type().collation();
        if (!sizedByOld) {
            return column;
        } else if (!old.type().kind().isText() || from == null || to == null) {
            throw new UnreadableStatementException("it converts a column that it makes a TEXT");
        }
        // The server takes the old length for bytes, although that of a VARCHAR is in characters.
        long chars = Math.max(1, old.type().length() / from.charset().maxBytes());
        ColumnType sized = ColumnType.of(ColumnType.Kind.TEXT, chars * to.charset().maxBytes(), 0);
        return column.withType(sized.withCollation(to));
    }

    private Column resolve(DeclaredColumn column) {
        Column resolved = column.resolve(collation, dialect);
        Collation own = resolved.type().collation();
        boolean contrary =
                own != null && (collation == null || !own.charset().equals(collation.charset()));
        ColumnType.Kind kind = resolved.type().kind();
        boolean generatedText = kind == ColumnType.Kind.TEXT && resolved.fill() == Fill.EXPRESSION;
        if (converts && (contrary || kind == ColumnType.Kind.BLOB || generatedText)) {
            // The result of this differs between servers.
            throw new UnreadableStatementException(
                    "it converts a column that it declares otherwise");
        }
        return resolved;
    }

    private void add(AlterClause.AddColumn add) {
        String name = add.column().name();
        if (!add.ifAbsent() || (before.indexOf(name) < 0 && find(name) < 0)) {
            insert(new Slot(resolve(add.column()), null), add.place());
        }
    }

    private void place(AlterClause.ChangeColumn change) {
        Column origin = before.column(change.name());
        if (origin == null && change.ifPresent()) {
            return;
        }
        for (int i = 0; i < slots.size(); i++) {
            if (origin != null && origin.equals(slots.get(i).origin())) {
                if (change.place().isGiven()) {
                    insert(slots.remove(i), change.place());
                }
                return;
            }
        }
        // MariaDB lets a statement change a column that it has just added.
        int added = require(change.name());
        if (!dialect.mariaDb() || slots.remove(added).origin() != null) {
            throw UnreadableStatementException.noColumn(change.name());
        }
        insert(new Slot(resolve(change.column()), null), change.place());
    }

    private void insert(Slot slot, AlterClause.Place place) {
        String after = place.after();
        slots.add(place.first() ? 0 : after == null ? slots.size() : require(after) + 1, slot);
    }

    private void setDefault(AlterClause.SetDefault set) {
        if (find(set.name()) >= 0) {
            Fill fill = set.defaulted() ? Fill.DEFAULT : Fill.NONE;
            update(
                    set.name(),
                    c -> c.fill() == Fill.NONE || c.fill() == Fill.DEFAULT ? c.withFill(fill) : c);
            update(set.name(), c -> c.withRemarks(c.remarks().withDefaultValue(set.constant())));
        }
    }

    private void update(String name, UnaryOperator<Column> change) {
        int index = require(name);
        Slot slot = slots.get(index);
        slots.set(index, new Slot(change.apply(slot.column()), slot.origin()));
    }

    private int find(String name) {
        return slots.stream().map(slot -> slot.column().key()).toList().indexOf(Column.key(name));
    }

    private int require(String name) {
        int index = find(name);
        if (index < 0) {
            throw UnreadableStatementException.noColumn(name);
        }
        return index;
    }

    private <T extends AlterClause> Stream<T> all(Class<T> type) {
        return alterations.stream().filter(type::isInstance).map(type::cast);
    }

    private <T extends AlterClause> Optional<T> last(Class<T> type) {
        return all(type).reduce((earlier, later) -> later);
    }
}

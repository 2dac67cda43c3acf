package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.conversion.ColumnConversion;
import io.github.flinkbinlog.schema.conversion.CopyRules;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The columns whose values DDL changed without logging a row, each with the reason. */
final class ValueChanges {
    /** The engines whose tables are copied by nearly every ALTER. */
    private static final Set<String> ALWAYS_COPIED = Set.of("myisam", "aria");

    /** For each changed column, the words that tell the user what the DDL did to it. */
    private final Map<String, String> changed = new TreeMap<>();

    /** The columns that keep their values, but that the server now prints another way. */
    private final Set<String> reprinted = new HashSet<>();

    /** Whether values may have changed in columns whose names are unknown. */
    private boolean anyColumn;

    private ValueChanges() {}

    static ValueChanges ofAlter(TableStructure before, TableEditor.Edited edited, CopyRules rules) {
        ValueChanges changes = new ValueChanges();
        changes.compare(before, edited.slots(), rules);
        return changes;
    }

    /** Online schema changes copy rows by column name, with INSERT IGNORE. */
    static ValueChanges ofCopy(TableStructure original, TableStructure copy, CopyRules rules) {
        List<TableEditor.Slot> slots =
                copy.columns().stream()
                        .filter(column -> !column.hidden())
                        .map(column -> new TableEditor.Slot(column, original.column(column.name())))
                        .toList();
        ValueChanges changes = new ValueChanges();
        changes.compare(original, slots, rules);
        if (original.columns().stream().anyMatch(c -> !c.hidden() && copy.indexOf(c.name()) < 0)) {
            // The tools can be told that a new column is an old one under another name.
            slots.stream()
                    .filter(slot -> slot.origin() == null)
                    .forEach(
                            slot ->
                                    changes.note(
                                            slot.column().name(), "may have renamed a column to"));
        }
        return changes;
    }

    /** Assumes the worst of clauses on a table whose definition is not known. */
    static ValueChanges guess(List<AlterClause> alterations, boolean strict) {
        ValueChanges changes = new ValueChanges();
        for (AlterClause alteration : alterations) {
            if (alteration instanceof AlterClause.AddColumn add
                    && add.column().shape().startsWithValues()) {
                changes.note(add.column().name(), "added, with values,");
            } else if (alteration instanceof AlterClause.DropColumn drop) {
                changes.note(drop.name(), "dropped");
            } else if (alteration instanceof AlterClause.ChangeColumn change) {
                changes.note(change.name(), "may have converted");
                changes.note(change.column().name(), "may have converted");
            } else if (alteration instanceof AlterClause.RenameColumn rename) {
                changes.rename(rename.name(), rename.to());
            } else if (alteration instanceof AlterClause.AddIndex add
                    && add.index().kind() == Index.Kind.PRIMARY
                    && !strict) {
                add.index()
                        .columns()
                        .forEach(name -> changes.note(name, "may have replaced NULL in"));
            } else if (alteration instanceof AlterClause.Convert convert) {
                String charset = convert.encoding().charset();
                changes.anyColumn |=
                        "binary".equals(charset) || !(strict || "utf8mb4".equals(charset));
            }
        }
        return changes;
    }

    private void compare(TableStructure before, List<TableEditor.Slot> slots, CopyRules rules) {
        Set<String> kept = new HashSet<>();
        Set<String> inputs = new HashSet<>();
        for (TableEditor.Slot slot : slots) {
            Column column = slot.column();
            Column origin = slot.origin();
            if (origin == null) {
                if (column.startsWithValues()) {
                    note(column.name(), "added, with values,");
                }
                continue;
            }
            kept.add(origin.key());
            rename(origin.name(), column.name());
            ColumnConversion conversion = ColumnConversion.of(origin, column, rules);
            if (conversion == ColumnConversion.CHANGED) {
                note(column.name(), "may have rounded, cut or replaced the values of");
            } else if (conversion == ColumnConversion.REPRINTED) {
                reprinted.add(column.key());
            }
            // A rebuild computes generated columns again, from a CHAR as the session pads it.
            boolean padded = rules.padsChars() && column.type().kind() == Kind.CHAR;
            if (conversion != ColumnConversion.SAME
                    || padded
                    || ColumnConversion.recodes(origin.type(), column.type())) {
                inputs.add(column.key());
            }
        }
        before.columns().stream()
                .filter(column -> !column.hidden() && !kept.contains(column.key()))
                .forEach(column -> note(column.name(), "dropped"));
        if (rules.zeroesPartialDates()
                && (ALWAYS_COPIED.contains(before.engine())
                        || slots.stream().anyMatch(ValueChanges::needsTableCopy))) {
            notePartialDates(slots, inputs);
        }
        noteDependants(slots, inputs);
    }

    /** A VARCHAR, an ENUM and a SET can grow in place. Any other new type copies every column. */
    private static boolean needsTableCopy(TableEditor.Slot slot) {
        Column origin = slot.origin();
        ColumnType type = slot.column().type();
        if (origin == null || origin.type().equals(type)) {
            return false;
        }
        Kind kind = type.kind();
        return kind != origin.type().kind() || !(kind == Kind.VARCHAR || kind.hasLabels());
    }

    /** Only its text tells a date with a zero month or day from 0000-00-00: both read as NULL. */
    private void notePartialDates(List<TableEditor.Slot> slots, Set<String> inputs) {
        for (TableEditor.Slot slot : slots) {
            Kind kind = slot.column().type().kind();
            if (slot.origin() != null && (kind == Kind.DATE || kind == Kind.DATETIME)) {
                reprinted.add(slot.column().key());
                inputs.add(slot.column().key());
            }
        }
    }

    private void noteDependants(List<TableEditor.Slot> slots, Set<String> inputs) {
        // A generated column can only use generated columns that come before it.
        for (TableEditor.Slot slot : slots) {
            if (slot.column().expression().stream()
                    .anyMatch(word -> inputs.contains(word) || changed.containsKey(word))) {
                note(slot.column().name(), "recomputed");
            }
        }
    }

    private void rename(String from, String to) {
        if (!Column.key(from).equals(Column.key(to))) {
            note(from, "renamed");
            note(to, "renamed a column to");
        }
    }

    private void note(String column, String what) {
        changed.putIfAbsent(Column.key(column), what + " " + column);
    }

    List<StatementEffect> effects(TableId table) {
        List<StatementEffect> effects = new ArrayList<>();
        effects.add(
                new StatementEffect(
                        table, StatementEffect.Kind.RESHAPED, reprinted, "ALTER TABLE"));
        if (!changed.isEmpty()) {
            String cause = "DDL that " + String.join(" and ", changed.values());
            effects.add(
                    new StatementEffect(
                            table, StatementEffect.Kind.VALUES_CHANGED, changed.keySet(), cause));
        }
        if (anyColumn) {
            effects.add(
                    new StatementEffect(
                            table,
                            StatementEffect.Kind.ROWS_CHANGED,
                            Set.of(),
                            "CONVERT TO CHARACTER SET"));
        }
        return effects;
    }
}

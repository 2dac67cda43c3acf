package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.Index;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.conversion.CopyRules;
import io.github.flinkbinlog.schema.sql.SqlDialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import javax.annotation.Nullable;

/** Judges what changes when the copy of an online schema change replaces its original. */
final class SwapComparison {
    private final TableId table;
    private final CopyRules rules;

    SwapComparison(TableId table, SqlDialect dialect) {
        this.table = table;
        this.rules = CopyRules.ofOnlineCopy(dialect);
    }

    /**
     * Returns the effects of a swap.
     *
     * @param history null if the copy was created before the oldest binlog that was read
     */
    List<StatementEffect> effects(
            @Nullable TableStructure original,
            @Nullable TableStructure copy,
            @Nullable CopyHistory history,
            boolean copyIsEmpty) {
        List<StatementEffect> effects = new ArrayList<>();
        List<String> risks = new ArrayList<>();
        if (original != null && copy != null) {
            CopyHistory ddl = history == null ? CopyHistory.start(null) : history;
            effects.addAll(valueEffects(original, copy, ddl));
            for (Index key : copy.indexes()) {
                if (key.kind() != Index.Kind.PLAIN && mayCollide(key, original, copy, effects)) {
                    risks.add("a new or changed unique key on " + key.columns());
                }
            }
        } else if (history != null && table.equals(history.source())) {
            effects.add(new StatementEffect(table, Kind.RESHAPED, Set.of(), "RENAME"));
            if (!history.changedIfUnknown().isEmpty()) {
                String cause = "an online schema change of a table whose definition is not known";
                effects.add(
                        new StatementEffect(
                                table, Kind.VALUES_CHANGED, history.changedIfUnknown(), cause));
            }
            risks.add("keys that cannot be compared with the table's");
        } else {
            return List.of(rowsChanged("RENAME of a copy that cannot be compared with the table"));
        }
        if (history == null) {
            risks.add("DDL that is no longer in the binlog, so only the definitions were compared");
        } else {
            risks.addAll(history.rowFilters());
            if (!history.rowsMovedBy().isEmpty()) {
                effects.add(rowsChanged(history.rowsMovedBy() + " on the copy"));
            }
        }
        if (copyIsEmpty) {
            risks.add("no logged rows");
        }
        if (!risks.isEmpty()) {
            effects.add(
                    new StatementEffect(
                            table, Kind.ROWS_AT_RISK, Set.of(), String.join(" and ", risks)));
        }
        return effects;
    }

    private StatementEffect rowsChanged(String cause) {
        return new StatementEffect(table, Kind.ROWS_CHANGED, Set.of(), cause);
    }

    /** Returns what copying the rows by column name does to their values. */
    List<StatementEffect> valueEffects(
            TableStructure original, TableStructure copy, CopyHistory history) {
        Map<String, String> reasons = new TreeMap<>();
        List<Column> copied = new ArrayList<>();
        for (Column column : original.columns()) {
            Column target = copy.column(column.name());
            if (history.isReplaced(column.key())) {
                reasons.put(column.key(), "dropped or renamed");
            } else if (isGenerated(column) && target != null && !isGenerated(target)) {
                // The tools leave the original's generated columns out of their INSERT.
                reasons.put(column.key(), "did not copy");
            } else {
                copied.add(column);
            }
        }
        for (Column column : copy.columns()) {
            String origin = history.origins().getOrDefault(column.key(), "");
            if (history.isReplaced(column.key()) && original.indexOf(origin) >= 0) {
                reasons.putIfAbsent(column.key(), "renamed a column to");
            } else if (history.changedWhileFilled().contains(column.key())) {
                reasons.putIfAbsent(column.key(), "may have changed the copied values of");
            } else if (column.expression().stream().anyMatch(reasons::containsKey)) {
                reasons.putIfAbsent(column.key(), "recomputed");
            }
        }
        List<StatementEffect> compared =
                ValueChanges.ofCopy(original.withColumns(copied), copy, rules).effects(table);
        return reasons.isEmpty() ? compared : merge(compared, reasons);
    }

    private static boolean isGenerated(Column column) {
        return column.fill() == Column.Fill.EXPRESSION;
    }

    private List<StatementEffect> merge(
            List<StatementEffect> compared, Map<String, String> reasons) {
        List<StatementEffect> effects = new ArrayList<>();
        Map<String, String> all = new TreeMap<>(reasons);
        for (StatementEffect effect : compared) {
            if (effect.kind() == Kind.VALUES_CHANGED) {
                effect.columns().forEach(column -> all.putIfAbsent(column, "filled or converted"));
            } else {
                effects.add(effect);
            }
        }
        List<String> phrases = new ArrayList<>();
        all.forEach((column, reason) -> phrases.add(reason + " " + column));
        String cause = "an online schema change that " + String.join(" and ", phrases);
        effects.add(new StatementEffect(table, Kind.VALUES_CHANGED, all.keySet(), cause));
        return effects;
    }

    /** Returns whether two rows of the original can be equal under a unique key of the copy. */
    private static boolean mayCollide(
            Index key,
            TableStructure original,
            TableStructure copy,
            List<StatementEffect> valueEffects) {
        List<String> changed = StatementEffect.changedColumns(valueEffects);
        List<Index.Part> intact = new ArrayList<>();
        for (Index.Part part : key.parts()) {
            Column before = original.column(part.column());
            Column after = copy.column(part.column());
            if (after == null) {
                // The part is an expression, whose text is not kept. Assume that it is unchanged if
                // the original has an equal key.
                if (original.indexes().contains(key)) {
                    intact.add(part);
                }
            } else if (before == null) {
                // A new column makes all rows distinct if it is AUTO_INCREMENT, or NULL in every
                // row.
                // If a column has gone, however, this one may be that column under another name.
                boolean numbersRows =
                        after.fill() == Column.Fill.AUTO_INCREMENT
                                && original.columns().stream()
                                        .allMatch(
                                                old ->
                                                        old.hidden()
                                                                || copy.indexOf(old.name()) >= 0);
                if (numbersRows || !changed.contains(part.column())) {
                    return false;
                }
            } else if (!changed.contains(part.column())
                    && Objects.equals(before.type().collation(), after.type().collation())) {
                intact.add(part);
            }
        }
        return original.indexes().stream()
                .filter(old -> old.kind() != Index.Kind.PLAIN && !old.parts().isEmpty())
                .noneMatch(old -> old.parts().stream().allMatch(part -> covers(intact, part)));
    }

    private static boolean covers(List<Index.Part> parts, Index.Part old) {
        return parts.stream()
                .filter(part -> part.column().equals(old.column()))
                .anyMatch(
                        part ->
                                part.prefix() == 0
                                        || (old.prefix() > 0 && part.prefix() >= old.prefix()));
    }
}

package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.OnlineSchemaChangeTables;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.sql.TokenCursor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Follows online schema changes through one statement. A tool creates a copy of a table, alters it,
 * fills it, takes the original away and renames the copy into its place. This class records the
 * first steps in {@link MutableSchemaState}, and has {@link SwapComparison} judge the last one.
 *
 * <p>All table names given to it are in the form of {@link MutableSchemaState#key(TableId)}.
 */
final class OnlineSwaps {
    private final MutableSchemaState known;
    private final Statement statement;

    OnlineSwaps(MutableSchemaState known, Statement statement) {
        this.known = known;
        this.statement = statement;
    }

    /** Starts the history of a new table, if it has the name of a copy. */
    void created(TableId table, ParsedStatement.Body body) {
        if (OnlineSchemaChangeTables.isReplacement(table) && !known.filter.matches(table)) {
            TableId source =
                    body instanceof ParsedStatement.Like like ? known.key(like.source()) : null;
            known.putCopy(table, CopyHistory.start(source));
        }
    }

    /**
     * Adds an ALTER TABLE to the history of a copy. Call it before the definition is replaced.
     *
     * @param ownEffects what the statement does to any rows that the copy has
     */
    void altering(TableId copy, List<AlterClause> alterations, List<StatementEffect> ownEffects) {
        CopyHistory history = known.copies.get(copy);
        if (history == null) {
            return;
        }
        TableStructure layout = known.layout(copy);
        Set<String> changed = new HashSet<>();
        // Rows that arrive later are converted straight to the copy's last definition.
        if (layout != null && !known.isEmpty(copy)) {
            changed.addAll(StatementEffect.changedColumns(ownEffects));
            for (TableDefinition original : known.captured.values()) {
                if (replaces(copy, original.id())) {
                    SwapComparison comparison =
                            new SwapComparison(original.id(), statement.dialect());
                    changed.addAll(
                            StatementEffect.changedColumns(
                                    comparison.valueEffects(original.layout(), layout, history)));
                }
            }
        }
        List<StatementEffect> guessed = ValueChanges.guess(alterations, false).effects(copy);
        history =
                history.after(
                        alterations,
                        changed,
                        StatementEffect.changedColumns(guessed),
                        rowFilters());
        known.putCopy(copy, history);
        if (layout == null) {
            guessed.stream()
                    .filter(effect -> effect.kind() == Kind.ROWS_CHANGED)
                    .forEach(effect -> rowsMoved(copy, effect.cause()));
        }
    }

    /** Notes that rows came to a table or left it without being logged, in case it is a copy. */
    void rowsMoved(TableId table, String cause) {
        known.copies.computeIfPresent(table, (id, history) -> history.withRowsMovedBy(cause));
    }

    /** The tools copy with INSERT IGNORE, which skips a row that one of these clauses refuses. */
    private List<String> rowFilters() {
        List<String> filters = new ArrayList<>();
        TokenCursor tokens = new TokenCursor(statement.sql(), statement.dialect(), "");
        while (!tokens.atEnd()) {
            if (tokens.at("CHECK", "(")) {
                filters.add("a new CHECK constraint");
            } else if (tokens.at("REFERENCES")) {
                filters.add("a new foreign key");
            } else if (tokens.at("PARTITION", "BY") || tokens.at("DROP", "PARTITION")) {
                filters.add("other partitions");
            }
            tokens.next();
        }
        return filters;
    }

    /**
     * Returns whether renaming a table is the first half of a swap, and remembers the table if so.
     * gh-ost and LHM may bring the copy in with the next statement.
     */
    boolean putsAside(TableId table, TableId aside) {
        boolean swapsAtOnce =
                statement.command() instanceof ParsedStatement.RenameTables rename
                        && OnlineSchemaChangeTables.isRetired(aside)
                        && rename.steps().stream()
                                .filter(step -> known.key(step.to()).equals(table))
                                .anyMatch(step -> replaces(known.key(step.from()), table));
        boolean putsAside =
                swapsAtOnce || (OnlineSchemaChangeTables.isRetired(aside, table) && hasCopy(table));
        if (putsAside) {
            vacate(table, aside);
        }
        return putsAside;
    }

    /** Remembers a table that is about to be dropped, as its copy may still take its place. */
    void dropping(TableId table) {
        if (known.presence(table) == MutableSchemaState.Presence.PRESENT && hasCopy(table)) {
            vacate(table, null);
        }
    }

    /** Returns the tables that were put aside under a name, and still wait for their copies. */
    List<TableId> waitingUnder(TableId aside) {
        return known.vacated.entrySet().stream()
                .filter(entry -> aside.equals(entry.getValue().aside()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /**
     * Gives up on a swap. Returns whether the original was renamed away with rows, whose loss has
     * not been reported yet.
     */
    boolean abandon(TableId table) {
        MutableSchemaState.Vacated original = known.vacated.remove(table);
        return original != null && original.aside() != null && !original.wasEmpty();
    }

    private void vacate(TableId table, @Nullable TableId aside) {
        known.vacated.put(
                table,
                new MutableSchemaState.Vacated(known.layout(table), known.isEmpty(table), aside));
    }

    boolean hasCopy(TableId table) {
        return known.filter.matches(table)
                && Stream.concat(known.others.keySet().stream(), known.copies.keySet().stream())
                        .anyMatch(copy -> replaces(copy, table));
    }

    /** With gh-ost's --force-table-names, only the copy's LIKE tells whose copy it is. */
    boolean replaces(TableId copy, TableId table) {
        CopyHistory history = known.copies.get(copy);
        return OnlineSchemaChangeTables.isReplacement(copy, table)
                || (history != null && table.equals(history.source()));
    }

    /** Returns the effects of renaming a table to a captured name, or null if it ends no swap. */
    @Nullable
    List<StatementEffect> bringIn(TableId copy, TableId table) {
        MutableSchemaState.Vacated original =
                known.vacated.getOrDefault(table, retiredEarlier(table));
        if (original == null) {
            return null;
        }
        // A tool that fails between its two renames puts the original back.
        boolean isUndone =
                copy.equals(original.aside())
                        && known.vacated.containsKey(table)
                        && Objects.equals(original.layout(), known.layout(copy));
        if (!isUndone && (original.wasEmpty() || !replaces(copy, table))) {
            return null;
        }
        known.vacated.remove(table);
        if (isUndone) {
            return List.of(new StatementEffect(table, Kind.RESHAPED, Set.of(), "RENAME"));
        }
        return new SwapComparison(table, statement.dialect())
                .effects(
                        original.layout(),
                        known.layout(copy),
                        known.copies.get(copy),
                        known.isEmpty(copy));
    }

    /** Finds the original by its name, if reading began between the two halves of a swap. */
    @Nullable
    private MutableSchemaState.Vacated retiredEarlier(TableId table) {
        // An earlier change may have left its retired table behind: the latest one counts.
        return known.others.values().stream()
                .filter(other -> OnlineSchemaChangeTables.isRetired(other.id(), table))
                .reduce((earlier, later) -> later)
                .map(other -> new MutableSchemaState.Vacated(other.layout(), false, other.id()))
                .orElse(null);
    }
}

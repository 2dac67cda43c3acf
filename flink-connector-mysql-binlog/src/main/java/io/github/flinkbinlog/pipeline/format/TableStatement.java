package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;

/**
 * What one statement did to one table.
 *
 * @param place where the statement is in the log
 * @param before null if the table did not exist, or its definition is unknown
 * @param after the same, for the table after the statement
 * @param wasEmpty whether the table is known to have had no rows, or to have arrived with none
 */
record TableStatement(
        Outcome outcome,
        List<StatementEffect> effects,
        String place,
        @Nullable TableDefinition before,
        @Nullable TableDefinition after,
        ColumnLineage lineage,
        boolean wasEmpty) {
    /** What became of the table as a whole. */
    enum Outcome {
        /** It was dropped, or renamed away. */
        REMOVED,
        /** The name belongs to another table now, which was created or renamed into place. */
        ARRIVED,
        /** It is the same table, or the copy that an online schema change made of it. */
        STAYED
    }

    static TableStatement of(
            LoggedStatement logged, TableId id, SchemaState before, SchemaState after) {
        List<StatementEffect> effects =
                logged.effects().stream().filter(effect -> effect.table().equals(id)).toList();
        List<Kind> kinds = effects.stream().map(StatementEffect::kind).toList();
        ParsedStatement command = logged.statement().command();
        List<TableId> renameTargets = command.renameTargets().stream().map(after::key).toList();
        boolean mayRemove =
                !renameTargets.isEmpty()
                        || command instanceof ParsedStatement.DropTables
                        || command instanceof ParsedStatement.DropDatabase
                        || command instanceof ParsedStatement.CreateDatabase;
        Outcome outcome = Outcome.STAYED;
        if (mayRemove && !after.exists(id)) {
            outcome = Outcome.REMOVED;
        } else if (kinds.contains(Kind.CREATED)
                || (renameTargets.contains(id) && kinds.contains(Kind.ROWS_CHANGED))) {
            outcome = Outcome.ARRIVED;
        }
        return new TableStatement(
                outcome,
                effects,
                logged.origin().file() + ":" + logged.origin().position(),
                before.definition(id),
                after.definition(id),
                outcome == Outcome.STAYED
                        ? before.lineage(logged.statement(), id)
                        : ColumnLineage.BY_NAME,
                outcome == Outcome.ARRIVED
                        ? after.isEmpty(id) || kinds.stream().allMatch(Kind.CREATED::equals)
                        : before.isEmpty(id));
    }

    /** Returns the first effect of one of these kinds. */
    Optional<StatementEffect> find(Kind... kinds) {
        return effects.stream()
                .filter(effect -> List.of(kinds).contains(effect.kind()))
                .findFirst();
    }

    /** Whether the rows that the table had under this name are gone. */
    boolean empties() {
        return outcome == Outcome.ARRIVED
                || find(Kind.TRUNCATED, Kind.TRUNCATED_WHILE_EMPTY).isPresent();
    }

    boolean leavesNoOldRows() {
        return empties() || wasEmpty;
    }

    /** Whether rows may have come, gone or changed in ways that neither DDL nor the log shows. */
    boolean changesUnloggedRows() {
        return outcome == Outcome.STAYED
                && find(Kind.ROWS_CHANGED, Kind.STATEMENT_DML, Kind.UNREADABLE).isPresent();
    }

    /** Returns whether an effect of this kind lists the server's column. */
    boolean lists(Kind kind, String column) {
        return effects.stream()
                .anyMatch(effect -> effect.kind() == kind && effect.columns().contains(column));
    }

    /** Returns whether the values in a column are not those of the column that it continues. */
    boolean changedValuesOf(String column) {
        return lists(Kind.VALUES_CHANGED, column) && !lineage.onlyRenamed().contains(column);
    }

    /** The statement in a few words. Its text is left out, since DDL can contain passwords. */
    String describe() {
        return effects.get(effects.size() - 1).cause() + " at " + place;
    }
}

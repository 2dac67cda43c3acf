package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.history.MutableSchemaState.Presence;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.CharsetClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Undoes statements in a {@link MutableSchemaState}. What a statement destroyed, such as the type
 * of a dropped column, cannot be restored, so that table becomes unknown.
 */
final class DdlReverter {
    private final MutableSchemaState known;

    private DdlReverter(MutableSchemaState known) {
        this.known = known;
    }

    static void undo(MutableSchemaState known, List<Statement> statements) {
        MutableSchemaState sessions = new MutableSchemaState(known.filter, known.nameCase);
        Deque<Runnable> steps = new ArrayDeque<>();
        DdlReverter rewind = new DdlReverter(known);
        for (Statement statement : statements) {
            ParsedStatement command = statement.command();
            TemporaryTables temporaries = new TemporaryTables(sessions, statement);
            if (!temporaries.absorb(command)) {
                steps.push(() -> rewind.undo(statement, command));
            }
        }
        steps.forEach(Runnable::run);
        known.temporaries.clear();
        known.copies.clear();
        known.vacated.clear();
        known.emptyTables.clear();
    }

    private void undo(Statement statement, ParsedStatement command) {
        if (command instanceof ParsedStatement.CreateTable create) {
            uncreate(statement, create);
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            unalter(alter);
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            for (int i = rename.steps().size() - 1; i >= 0; i--) {
                unrename(rename.steps().get(i).from(), rename.steps().get(i).to());
            }
        } else if (command instanceof ParsedStatement.DropTables drop) {
            drop.tables().forEach(this::forget);
        } else if (command instanceof ParsedStatement.Unreadable unreadable) {
            unreadable.tables().forEach(this::forget);
        } else if (command instanceof ParsedStatement.DropDatabase drop) {
            known.removeDatabase(drop.name());
        } else if (command instanceof ParsedStatement.CreateDatabase create) {
            if (create.ifTaken() != ParsedStatement.IfTaken.KEEP || statement.tookEffect()) {
                known.removeDatabase(create.name());
            }
        } else if (command instanceof ParsedStatement.AlterDatabase alter
                && !alter.encoding().equals(CharsetClause.UNSTATED)) {
            known.setCollation(alter.name(), null);
        }
    }

    private void uncreate(Statement statement, ParsedStatement.CreateTable create) {
        TableId table = create.table();
        if (create.ifTaken() == ParsedStatement.IfTaken.KEEP && !statement.tookEffect()) {
            // Either the table was there as it is now, or it has no earlier rows to be read.
            return;
        }
        TableStructure layout = known.layout(table);
        if (create.body() instanceof ParsedStatement.Like like
                && layout != null
                && !statement.session().usedTemporary()
                && known.layout(like.source()) == null) {
            // This recovers the table that an online schema change has since swapped out.
            known.put(like.source(), layout);
        }
        forget(table);
        if (create.ifTaken() != ParsedStatement.IfTaken.REPLACE) {
            known.mark(table, Presence.ABSENT);
        }
    }

    private void unalter(ParsedStatement.AlterTable alter) {
        TableId table = alter.table();
        if (!known.key(alter.target()).equals(known.key(table))) {
            unrename(table, alter.target());
        }
        known.doubtOtherSpellings(table);
        TableStructure after = known.layout(table);
        known.put(
                table, after == null ? null : AlterTableReverter.undo(after, alter.alterations()));
        for (AlterClause alteration : alter.alterations()) {
            if (alteration instanceof AlterClause.MoveRows move
                    && move.other() != null
                    && move.createsOrDropsOther()) {
                forget(move.other());
            }
        }
    }

    private void unrename(TableId from, TableId to) {
        known.doubtOtherSpellings(to);
        TableStructure layout = known.layout(to);
        known.mark(to, Presence.ABSENT);
        forget(from);
        if (layout != null) {
            known.put(from, layout);
        }
    }

    private void forget(TableId table) {
        known.doubtOtherSpellings(table);
        known.mark(table, Presence.UNSURE);
    }
}

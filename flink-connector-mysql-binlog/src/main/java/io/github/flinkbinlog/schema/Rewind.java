package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.schema.Knowledge.Presence;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Carries what is known backward over statements, forgetting whatever they destroyed. */
final class Rewind {
    private final Knowledge known;

    private Rewind(Knowledge known) {
        this.known = known;
    }

    static void undo(Knowledge known, List<Statement> statements) {
        Knowledge sessions = new Knowledge(known.filter, known.nameCase);
        Deque<Runnable> steps = new ArrayDeque<>();
        Rewind rewind = new Rewind(known);
        for (Statement statement : statements) {
            Command command = statement.command();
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

    private void undo(Statement statement, Command command) {
        if (command instanceof Command.CreateTable create) {
            uncreate(statement, create);
        } else if (command instanceof Command.AlterTable alter) {
            unalter(alter);
        } else if (command instanceof Command.RenameTables rename) {
            for (int i = rename.steps().size() - 1; i >= 0; i--) {
                unrename(rename.steps().get(i).from(), rename.steps().get(i).to());
            }
        } else if (command instanceof Command.DropTables drop) {
            drop.tables().forEach(this::forget);
        } else if (command instanceof Command.Unreadable unreadable) {
            unreadable.tables().forEach(this::forget);
        } else if (command instanceof Command.DropDatabase drop) {
            known.removeDatabase(drop.name());
        } else if (command instanceof Command.CreateDatabase create) {
            if (create.ifTaken() != Command.IfTaken.KEEP || statement.tookEffect()) {
                known.removeDatabase(create.name());
            }
        } else if (command instanceof Command.AlterDatabase alter
                && !alter.encoding().equals(Encoding.UNSTATED)) {
            known.setCollation(alter.name(), null);
        }
    }

    private void uncreate(Statement statement, Command.CreateTable create) {
        TableId table = create.table();
        if (create.ifTaken() == Command.IfTaken.KEEP && !statement.tookEffect()) {
            // Either the table was there as it is now, or it has no earlier rows to be read.
            return;
        }
        Layout layout = known.layout(table);
        if (create.body() instanceof Command.Like like
                && layout != null
                && !statement.session().usedTemporary()
                && known.layout(like.source()) == null) {
            // This recovers the table that an online schema change has since swapped out.
            known.put(like.source(), layout);
        }
        forget(table);
        if (create.ifTaken() != Command.IfTaken.REPLACE) {
            known.mark(table, Presence.ABSENT);
        }
    }

    private void unalter(Command.AlterTable alter) {
        TableId table = alter.table();
        if (!known.key(alter.target()).equals(known.key(table))) {
            unrename(table, alter.target());
        }
        known.doubtOtherSpellings(table);
        Layout after = known.layout(table);
        known.put(table, after == null ? null : AlterUndo.undo(after, alter.alterations()));
        for (Alteration alteration : alter.alterations()) {
            if (alteration instanceof Alteration.MoveRows move
                    && move.other() != null
                    && move.createsOrDropsOther()) {
                forget(move.other());
            }
        }
    }

    private void unrename(TableId from, TableId to) {
        known.doubtOtherSpellings(to);
        Layout layout = known.layout(to);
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

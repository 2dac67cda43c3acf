package io.github.flinkbinlog.schema;

import io.github.flinkbinlog.schema.Effect.Kind;
import io.github.flinkbinlog.schema.Knowledge.Presence;
import io.github.flinkbinlog.value.Collation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;

/** Carries what is known forward over one statement, and notes what it did to captured tables. */
final class Forward {
    private final Knowledge known;
    private final Statement statement;
    private final TemporaryTables temporaries;
    private final List<Effect> effects = new ArrayList<>();

    private Forward(Knowledge known, Statement statement) {
        this.known = known;
        this.statement = statement;
        this.temporaries = new TemporaryTables(known, statement);
    }

    static List<Effect> apply(Knowledge known, Statement statement, Command command) {
        Forward forward = new Forward(known, statement);
        if (!forward.temporaries.absorb(command)) {
            forward.run(command);
        }
        return forward.effects.stream().distinct().toList();
    }

    private void run(Command command) {
        if (command instanceof Command.CreateTable create) {
            create(create);
        } else if (command instanceof Command.AlterTable alter) {
            alter(alter);
        } else if (command instanceof Command.RenameTables rename) {
            rename.steps().forEach(step -> rename(step.from(), step.to()));
        } else if (command instanceof Command.DropTables drop) {
            drop.tables().forEach(table -> drop(table, drop.ifPresent(), "DROP TABLE"));
        } else if (command instanceof Command.Truncate truncate) {
            note(truncate.table(), Kind.TRUNCATED, "TRUNCATE");
        } else if (command instanceof Command.Write write) {
            write.targets().forEach(target -> write(target, write.verb()));
        } else if (command instanceof Command.Unreadable unreadable) {
            unreadable.tables().forEach(table -> lose(table, unreadable.reason()));
        } else if (command instanceof Command.CreateDatabase create) {
            createDatabase(create);
        } else if (command instanceof Command.DropDatabase drop) {
            dropDatabase(drop.name());
        } else if (command instanceof Command.AlterDatabase alter) {
            Collation old = known.collation(alter.name());
            known.setCollation(
                    alter.name(),
                    alter.encoding()
                            .resolve(
                                    old,
                                    statement.session().serverCollation(),
                                    statement.dialect()));
        }
    }

    private void create(Command.CreateTable create) {
        TableId table = create.table();
        if (create.ifTaken() == Command.IfTaken.REPLACE) {
            drop(table, true, "CREATE OR REPLACE TABLE");
        }
        if (create.ifTaken() == Command.IfTaken.KEEP && !statement.tookEffect()) {
            Presence presence = known.presence(table);
            if (presence != Presence.ABSENT) {
                known.put(table, known.layout(table));
                if (presence == Presence.UNSURE && create.body() instanceof Command.Selected) {
                    note(table, Kind.STATEMENT_DML, "CREATE TABLE ... SELECT");
                }
                return;
            }
        }
        TableId key = known.key(table);
        if (known.others.keySet().stream().anyMatch(aside -> retires(key, aside))) {
            note(table, Kind.ROWS_CHANGED, "RENAME away, with no copy swapped in");
        }
        note(table, Kind.CREATED, "CREATE TABLE");
        known.put(table, newLayout(table, create.body()));
    }

    /** A new table has no rows to misreport, so a layout that is not known harms nothing yet. */
    @Nullable
    private Layout newLayout(TableId table, Command.Body body) {
        if (body instanceof Command.Like like) {
            return temporaries.hides(like.source()) ? null : known.layout(like.source());
        } else if (body instanceof Command.Declared declared) {
            Collation collation = known.collation(table.database());
            try {
                return trusted(
                        TableEditor.edit(
                                        Layout.empty(collation),
                                        declared.parts(),
                                        collation,
                                        statement.dialect())
                                .layout());
            } catch (UnreadableException e) {
                return null;
            }
        } else if (body instanceof Command.Selected) {
            note(table, Kind.STATEMENT_DML, "CREATE TABLE ... SELECT");
        }
        return null;
    }

    /** With a server to ask, text of an unknown character set is not guessed at. */
    @Nullable
    private Layout trusted(Layout layout) {
        boolean guessed =
                layout.columns().stream()
                        .map(Column::type)
                        .anyMatch(type -> type.kind().isText() && type.collation() == null);
        return guessed && known.nameCase != Knowledge.NameCase.UNKNOWN ? null : layout;
    }

    private void alter(Command.AlterTable alter) {
        TableId table = alter.table();
        known.doubtOtherSpellings(table);
        Layout before = known.layout(table);
        CopyRules rules = CopyRules.ofAlter(statement.dialect(), alter.ignore());
        try {
            if (before == null) {
                known.put(table, null);
                effects(table, ValueChanges.guess(alter.alterations(), rules.strict()));
            } else {
                Collation collation = known.collation(table.database());
                TableEditor.Edited edited =
                        TableEditor.edit(
                                before, alter.alterations(), collation, statement.dialect());
                known.put(table, trusted(edited.layout()));
                effects(table, ValueChanges.ofAlter(before, edited, rules));
            }
        } catch (UnreadableException e) {
            lose(table, String.valueOf(e.getMessage()));
        }
        if (alter.ignore()) {
            note(table, Kind.ROWS_CHANGED, "ALTER IGNORE TABLE");
        }
        alter.alterations().forEach(alteration -> moveRows(table, alteration));
        if (!known.key(alter.target()).equals(known.key(table))) {
            rename(table, alter.target());
        }
    }

    private void moveRows(TableId table, Alteration alteration) {
        if (alteration instanceof Alteration.Engine engine && engine.name().equals("blackhole")) {
            note(table, Kind.ROWS_CHANGED, "ENGINE=BLACKHOLE");
        } else if (alteration instanceof Alteration.MoveRows move) {
            note(table, Kind.ROWS_CHANGED, move.clause());
            TableId other = move.other();
            if (other != null) {
                note(other, Kind.ROWS_CHANGED, move.clause());
                if (move.createsOrDropsOther()) {
                    known.mark(other, Presence.UNSURE);
                }
            }
        }
    }

    private void rename(TableId from, TableId to) {
        known.doubtOtherSpellings(from);
        Layout layout = known.layout(from);
        TableId source = known.key(from);
        TableId target = known.key(to);
        if (known.presence(from) == Presence.ABSENT) {
            // A view, or a table that RENAME IF EXISTS passed over.
            return;
        }
        if (!retires(source, target)) {
            note(from, Kind.ROWS_CHANGED, "RENAME TO " + to);
        }
        if (WorkingCopies.isReplacement(source, target)) {
            swap(target, layout);
        } else {
            note(to, Kind.ROWS_CHANGED, "RENAME FROM " + from);
        }
        known.mark(from, Presence.ABSENT);
        known.put(to, layout);
    }

    /** gh-ost may put the table aside in one statement and bring its copy in with the next. */
    private boolean retires(TableId table, TableId aside) {
        return WorkingCopies.isRetired(aside, table)
                && known.others.keySet().stream()
                        .anyMatch(copy -> WorkingCopies.isReplacement(copy, table));
    }

    private void swap(TableId table, @Nullable Layout replacement) {
        // An earlier change may have left its retired table behind: the latest one counts.
        Layout original =
                known.others.entrySet().stream()
                        .filter(entry -> WorkingCopies.isRetired(entry.getKey(), table))
                        .reduce((earlier, later) -> later)
                        .map(entry -> entry.getValue().layout())
                        .orElse(null);
        if (original == null || replacement == null) {
            note(
                    table,
                    Kind.ROWS_CHANGED,
                    "RENAME of a copy that cannot be compared with the table");
        } else {
            effects(
                    table,
                    ValueChanges.ofCopy(
                            original, replacement, CopyRules.ofOnlineCopy(statement.dialect())));
        }
    }

    /** A restored dump drops every table first. One that was never seen had no rows to retract. */
    private void drop(TableId table, boolean ifPresent, String cause) {
        known.doubtOtherSpellings(table);
        if (!ifPresent || known.presence(table) == Presence.PRESENT) {
            note(table, Kind.ROWS_CHANGED, cause);
        }
        known.mark(table, Presence.ABSENT);
    }

    private void write(Command.Target target, String verb) {
        Layout layout = known.layout(target.table());
        String column = target.ifColumn();
        boolean written = column == null || layout == null || layout.indexOf(column) >= 0;
        if (written && !temporaries.hides(target.table())) {
            note(target.table(), Kind.STATEMENT_DML, verb);
        }
    }

    private void createDatabase(Command.CreateDatabase create) {
        String name = create.name();
        if (create.ifTaken() == Command.IfTaken.KEEP && !statement.tookEffect()) {
            return;
        }
        if (create.ifTaken() == Command.IfTaken.REPLACE) {
            dropDatabase(name);
        }
        known.removeDatabase(name);
        Collation server = statement.session().serverCollation();
        known.databases.put(
                known.key(name),
                new Knowledge.Database(
                        create.encoding().resolve(server, server, statement.dialect()), true));
    }

    private void dropDatabase(String name) {
        known.removeDatabase(name).forEach(id -> note(id, Kind.ROWS_CHANGED, "DROP DATABASE"));
    }

    private void lose(TableId table, String reason) {
        if (!temporaries.hides(table)) {
            known.doubtOtherSpellings(table);
            // A table that was never seen has given no rows that the statement could belie.
            boolean seen = known.presence(table) == Presence.PRESENT;
            known.mark(table, seen ? Presence.PRESENT : Presence.UNSURE);
            note(
                    table,
                    seen ? Kind.UNREADABLE : Kind.RESHAPED,
                    "DDL that cannot be followed, as " + reason);
        }
    }

    private void effects(TableId table, ValueChanges changes) {
        if (known.filter.matches(table)) {
            effects.addAll(changes.effects(known.key(table)));
        }
    }

    private void note(TableId table, Kind kind, String cause) {
        if (known.filter.matches(table)) {
            effects.add(new Effect(known.key(table), kind, Set.of(), cause));
        }
    }
}

package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.TableStructure;
import io.github.flinkbinlog.schema.conversion.CopyRules;
import io.github.flinkbinlog.schema.history.MutableSchemaState.Presence;
import io.github.flinkbinlog.schema.sql.AlterClause;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.schema.sql.UnreadableStatementException;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Applies one statement to a {@link MutableSchemaState}, and records its effects on captured
 * tables.
 */
final class DdlApplier {
    /** Words without which DDL cannot bring rows into a table. */
    private static final Pattern MAY_BRING_ROWS =
            Pattern.compile("(?i)\\b(RENAME|EXCHANGE|IMPORT|SELECT|CONVERT\\s+TABLE)\\b");

    private final MutableSchemaState known;
    private final Statement statement;
    private final TemporaryTables temporaries;
    private final OnlineSwaps swaps;
    private final boolean rowsAreWatched;
    private final List<StatementEffect> effects = new ArrayList<>();

    private DdlApplier(MutableSchemaState known, Statement statement, boolean rowsAreWatched) {
        this.known = known;
        this.statement = statement;
        this.rowsAreWatched = rowsAreWatched;
        this.temporaries = new TemporaryTables(known, statement);
        this.swaps = new OnlineSwaps(known, statement);
    }

    /**
     * @param rowsAreWatched whether the caller reports every table that gets rows after this
     *     statement; only then can a new table be noted as empty
     */
    static List<StatementEffect> apply(
            MutableSchemaState known, Statement statement, boolean rowsAreWatched) {
        ParsedStatement command = statement.command();
        DdlApplier forward = new DdlApplier(known, statement, rowsAreWatched);
        if (!forward.temporaries.absorb(command)) {
            forward.run(command);
        }
        return forward.effects.stream().distinct().toList();
    }

    private void run(ParsedStatement command) {
        if (command instanceof ParsedStatement.CreateTable create) {
            create(create);
        } else if (command instanceof ParsedStatement.AlterTable alter) {
            alter(alter);
        } else if (command instanceof ParsedStatement.RenameTables rename) {
            rename.steps().forEach(step -> rename(step.from(), step.to()));
        } else if (command instanceof ParsedStatement.DropTables drop) {
            drop.tables().forEach(table -> drop(table, drop.ifPresent(), "DROP TABLE"));
        } else if (command instanceof ParsedStatement.Truncate truncate) {
            truncate(truncate.table());
        } else if (command instanceof ParsedStatement.Write write) {
            write.targets().forEach(target -> write(target, write.verb()));
        } else if (command instanceof ParsedStatement.Unreadable unreadable) {
            for (TableId table : unreadable.tables()) {
                if (MAY_BRING_ROWS.matcher(statement.sql()).find()) {
                    known.setEmpty(table, false);
                }
                lose(table, unreadable.reason());
            }
        } else if (command instanceof ParsedStatement.CreateDatabase create) {
            createDatabase(create);
        } else if (command instanceof ParsedStatement.DropDatabase drop) {
            dropDatabase(drop.name());
        } else if (command instanceof ParsedStatement.AlterDatabase alter) {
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

    private void create(ParsedStatement.CreateTable create) {
        TableId table = create.table();
        if (create.ifTaken() == ParsedStatement.IfTaken.REPLACE) {
            drop(table, true, "CREATE OR REPLACE TABLE");
        }
        if (create.ifTaken() == ParsedStatement.IfTaken.KEEP && !statement.tookEffect()) {
            Presence presence = known.presence(table);
            if (presence != Presence.ABSENT) {
                known.put(table, known.layout(table));
                if (presence == Presence.UNSURE
                        && create.body() instanceof ParsedStatement.Selected) {
                    note(table, Kind.STATEMENT_DML, "CREATE TABLE ... SELECT");
                }
                return;
            }
        }
        TableId key = known.key(table);
        abandonSwap(key);
        note(table, Kind.CREATED, "CREATE TABLE");
        known.put(table, newLayout(table, create.body()));
        swaps.created(key, create.body());
        known.setEmpty(table, rowsAreWatched && startsEmpty(create.body()));
    }

    private boolean startsEmpty(ParsedStatement.Body body) {
        return body instanceof ParsedStatement.UnreadableColumns
                ? !MAY_BRING_ROWS.matcher(statement.sql()).find()
                : !(body instanceof ParsedStatement.Selected);
    }

    private void truncate(TableId table) {
        note(table, known.isEmpty(table) ? Kind.TRUNCATED_WHILE_EMPTY : Kind.TRUNCATED, "TRUNCATE");
        known.setEmpty(table, rowsAreWatched);
    }

    /** A new table has no rows yet, so an unknown structure does no harm at this point. */
    @Nullable
    private TableStructure newLayout(TableId table, ParsedStatement.Body body) {
        if (body instanceof ParsedStatement.Like like) {
            return temporaries.hides(like.source()) ? null : known.layout(like.source());
        } else if (body instanceof ParsedStatement.Declared declared) {
            Collation collation = known.collation(table.database());
            try {
                return trusted(
                        TableEditor.edit(
                                        TableStructure.empty(collation),
                                        declared.parts(),
                                        collation,
                                        statement.dialect())
                                .layout());
            } catch (UnreadableStatementException e) {
                return null;
            }
        } else if (body instanceof ParsedStatement.Selected) {
            note(table, Kind.STATEMENT_DML, "CREATE TABLE ... SELECT");
        }
        return null;
    }

    /**
     * Returns null if a text column's character set is unknown and there is a server, which can be
     * asked. Only with files alone is it guessed.
     */
    @Nullable
    private TableStructure trusted(TableStructure layout) {
        boolean guessed =
                layout.columns().stream()
                        .map(Column::type)
                        .anyMatch(type -> type.kind().isText() && type.collation() == null);
        return guessed && known.nameCase != MutableSchemaState.NameCase.UNKNOWN ? null : layout;
    }

    private void alter(ParsedStatement.AlterTable alter) {
        TableId table = alter.table();
        known.doubtOtherSpellings(table);
        TableStructure before = known.layout(table);
        CopyRules rules = CopyRules.ofAlter(statement.dialect(), alter.ignore());
        try {
            if (before == null) {
                altered(alter, null, ValueChanges.guess(alter.alterations(), rules.strict()));
            } else {
                Collation collation = known.collation(table.database());
                TableEditor.Edited edited =
                        TableEditor.edit(
                                before, alter.alterations(), collation, statement.dialect());
                altered(
                        alter,
                        trusted(edited.layout()),
                        ValueChanges.ofAlter(before, edited, rules));
            }
        } catch (UnreadableStatementException e) {
            lose(table, String.valueOf(e.getMessage()));
        }
        if (alter.ignore()) {
            rowsLeave(table, "ALTER IGNORE TABLE");
        }
        alter.alterations().forEach(alteration -> moveRows(table, alteration));
        if (!known.key(alter.target()).equals(known.key(table))) {
            rename(table, alter.target());
        }
    }

    private void altered(
            ParsedStatement.AlterTable alter,
            @Nullable TableStructure after,
            ValueChanges changes) {
        TableId table = known.key(alter.table());
        swaps.altering(table, alter.alterations(), changes.effects(table));
        known.put(table, after);
        if (known.isEmpty(table)) {
            note(table, Kind.RESHAPED, "ALTER TABLE");
        } else if (known.filter.matches(table)) {
            effects.addAll(changes.effects(table));
        }
    }

    private void moveRows(TableId table, AlterClause alteration) {
        if (alteration instanceof AlterClause.Engine engine && engine.name().equals("blackhole")) {
            // Even if the table is empty now, the rows that are logged from here on are not kept.
            rowsChange(table, "ENGINE=BLACKHOLE");
        } else if (alteration instanceof AlterClause.MoveRows move) {
            TableId other = move.other();
            if (move.clause().startsWith("IMPORT")) {
                rowsChange(table, move.clause());
            } else if (other == null) {
                rowsLeave(table, move.clause());
            } else if (!known.isEmpty(table) || !known.isEmpty(other)) {
                rowsChange(table, move.clause());
                rowsChange(other, move.clause());
            }
            if (other != null && move.createsOrDropsOther()) {
                known.mark(other, Presence.UNSURE);
            }
        }
    }

    private void rename(TableId from, TableId to) {
        known.doubtOtherSpellings(from);
        if (known.presence(from) == Presence.ABSENT) {
            // A view, or a table that RENAME IF EXISTS skipped.
            return;
        }
        TableStructure layout = known.layout(from);
        boolean empty = known.isEmpty(from);
        TableId source = known.key(from);
        TableId target = known.key(to);
        if (known.filter.matches(from) && !swaps.putsAside(source, target)) {
            rowsLeave(from, "RENAME TO " + to);
        }
        List<StatementEffect> swapped =
                known.filter.matches(to) ? swaps.bringIn(source, target) : null;
        if (swapped != null) {
            effects.addAll(swapped);
        } else {
            abandonSwap(target);
            note(to, empty ? Kind.CREATED : Kind.ROWS_CHANGED, "RENAME FROM " + from);
        }
        known.mark(from, Presence.ABSENT);
        known.put(to, layout);
        known.setEmpty(to, empty);
    }

    private void abandonSwap(TableId table) {
        if (swaps.abandon(table)) {
            note(table, Kind.ROWS_CHANGED, "RENAME away, with no copy swapped in");
        }
    }

    /** A restored dump drops every table first. One that was never seen had no rows to retract. */
    private void drop(TableId table, boolean ifPresent, String cause) {
        known.doubtOtherSpellings(table);
        if (!ifPresent || known.presence(table) == Presence.PRESENT) {
            rowsLeave(table, cause);
        }
        swaps.waitingUnder(known.key(table)).forEach(this::abandonSwap);
        swaps.dropping(known.key(table));
        known.mark(table, Presence.ABSENT);
    }

    private void write(ParsedStatement.Target target, String verb) {
        TableStructure layout = known.layout(target.table());
        String column = target.ifColumn();
        boolean written = column == null || layout == null || layout.indexOf(column) >= 0;
        if (written && !temporaries.hides(target.table())) {
            note(target.table(), Kind.STATEMENT_DML, verb);
            known.setEmpty(target.table(), false);
        }
    }

    private void createDatabase(ParsedStatement.CreateDatabase create) {
        String name = create.name();
        if (create.ifTaken() == ParsedStatement.IfTaken.KEEP && !statement.tookEffect()) {
            return;
        }
        if (create.ifTaken() == ParsedStatement.IfTaken.REPLACE) {
            dropDatabase(name);
        }
        known.removeDatabase(name);
        Collation server = statement.session().serverCollation();
        known.databases.put(
                known.key(name),
                new MutableSchemaState.Database(
                        create.encoding().resolve(server, server, statement.dialect()), true));
    }

    private void dropDatabase(String name) {
        Set<TableId> empty = Set.copyOf(known.emptyTables.values());
        for (TableId table : known.removeDatabase(name)) {
            note(table, empty.contains(table) ? Kind.RESHAPED : Kind.ROWS_CHANGED, "DROP DATABASE");
        }
    }

    private void lose(TableId table, String reason) {
        if (!temporaries.hides(table)) {
            known.doubtOtherSpellings(table);
            // No rows were emitted for a table that was never seen, so the statement cannot make
            // any wrong.
            boolean seen = known.presence(table) == Presence.PRESENT;
            boolean hasRows = seen && !known.isEmpty(table);
            known.mark(table, seen ? Presence.PRESENT : Presence.UNSURE);
            swaps.rowsMoved(known.key(table), "DDL that cannot be followed");
            note(
                    table,
                    hasRows ? Kind.UNREADABLE : Kind.RESHAPED,
                    "DDL that cannot be followed, as " + reason);
        }
    }

    /** Notes a statement that takes rows out of a table, which is harmless if it has none. */
    private void rowsLeave(TableId table, String cause) {
        if (known.isEmpty(table)) {
            note(table, Kind.RESHAPED, cause);
        } else {
            rowsChange(table, cause);
        }
    }

    private void rowsChange(TableId table, String cause) {
        note(table, Kind.ROWS_CHANGED, cause);
        swaps.rowsMoved(known.key(table), cause);
        known.setEmpty(table, false);
    }

    private void note(TableId table, Kind kind, String cause) {
        if (known.filter.matches(table)) {
            effects.add(new StatementEffect(known.key(table), kind, Set.of(), cause));
        }
    }
}

package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;

/**
 * Keeps statements on temporary tables away from the real tables of the same names. Such statements
 * are logged only by sessions whose {@code binlog_format} is not ROW.
 */
final class TemporaryTables {
    private final MutableSchemaState known;
    private final Statement statement;

    TemporaryTables(MutableSchemaState known, Statement statement) {
        this.known = known;
        this.statement = statement;
    }

    /** Returns whether the name means a temporary table in this statement. */
    boolean hides(TableId table) {
        return statement.session().usedTemporary() && known.temporaries.contains(key(table));
    }

    /**
     * Applies a statement to the list of temporary tables, and returns whether it concerns only
     * those.
     */
    boolean absorb(ParsedStatement command) {
        if (command instanceof ParsedStatement.CreateTemporary create) {
            add(create.table());
        } else if (command instanceof ParsedStatement.DropTemporary drop) {
            drop.tables().forEach(table -> known.temporaries.remove(key(table)));
        } else if (command instanceof ParsedStatement.AlterTable alter && hides(alter.table())) {
            move(alter.table(), alter.target());
        } else if (command instanceof ParsedStatement.RenameTables rename
                && hides(rename.steps().get(0).from())) {
            rename.steps().forEach(step -> move(step.from(), step.to()));
        } else {
            return command instanceof ParsedStatement.Truncate truncate && hides(truncate.table());
        }
        return true;
    }

    private void move(TableId from, TableId to) {
        if (known.temporaries.remove(key(from))) {
            add(to);
        }
    }

    private void add(TableId table) {
        known.temporaries.add(key(table));
        if (known.temporaries.size() > MutableSchemaState.LIMIT) {
            known.temporaries.remove(known.temporaries.iterator().next());
        }
    }

    private MutableSchemaState.Temporary key(TableId table) {
        return new MutableSchemaState.Temporary(statement.session().threadId(), known.key(table));
    }
}

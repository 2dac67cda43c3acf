package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;

/** Passes on only the changes of the selected tables, which a {@link TableFilter} may exceed. */
record SelectionFilter(Predicate<TableId> selected, ChangeHandler next) implements ChangeHandler {
    @Override
    public boolean wants(TableId table, Transaction transaction) {
        return selected.test(table) && next.wants(table, transaction);
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        if (selected.test(table)) {
            next.hiddenTable(table, grant);
        }
    }

    @Override
    public void change(Change change, Transaction transaction) throws IOException {
        next.change(change, transaction);
    }

    @Override
    public void statement(LoggedStatement logged, Transaction transaction) throws IOException {
        List<StatementEffect> effects =
                logged.effects().stream().filter(effect -> selected.test(effect.table())).toList();
        if (!effects.isEmpty()) {
            next.statement(
                    new LoggedStatement(logged.statement(), effects, logged.origin()), transaction);
        }
    }

    @Override
    public void commit(Origin origin) throws IOException {
        next.commit(origin);
    }
}

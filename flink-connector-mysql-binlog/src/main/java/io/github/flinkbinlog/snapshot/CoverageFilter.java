package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.List;

/** Drops from the stream each change that the snapshot of its row already contains. */
@Internal
public final class CoverageFilter implements ChangeHandler {
    private final ContainingTables tables;
    private final ChangeHandler next;

    /**
     * @param connection compares text keys
     */
    public CoverageFilter(SnapshotCoverage coverage, Connection connection, ChangeHandler next) {
        this.tables = new ContainingTables(coverage, connection);
        this.next = next;
    }

    @Override
    public boolean wants(TableId table, Transaction transaction) {
        return !containsAll(table, transaction) && next.wants(table, transaction);
    }

    private boolean containsAll(TableId table, Transaction transaction) {
        ContainingKeys held = tables.keysAt(table, transaction);
        return held != null && held.isAll();
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        next.hiddenTable(table, grant);
    }

    @Override
    public void change(Change change, Transaction transaction) throws IOException {
        ContainingKeys held = tables.keysAt(change.table().id(), transaction);
        Change rest = held == null ? change : held.remainder(change);
        if (rest != null) {
            next.change(rest, transaction);
        }
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) throws IOException {
        List<StatementEffect> effects =
                statement.effects().stream()
                        .filter(effect -> !containsAll(effect.table(), transaction))
                        .toList();
        if (!effects.isEmpty()) {
            next.statement(
                    new LoggedStatement(statement.statement(), effects, statement.origin()),
                    transaction);
        }
    }

    @Override
    public void commit(Origin origin) throws IOException {
        next.commit(origin);
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.Set;
import javax.annotation.Nullable;

/**
 * Receives the changes that the snapshot already contains: those that {@link CoverageFilter} drops.
 */
abstract class ContainedChanges implements ChangeHandler {
    private final ContainingTables tables;
    private final Set<TableId> ignored;
    private @Nullable TableId lastTable;

    ContainedChanges(SnapshotCoverage coverage, Connection connection, Set<TableId> ignored) {
        this.ignored = ignored;
        tables = new ContainingTables(coverage, connection);
    }

    /** The table whose rows were wanted last, or null if the last rows were not wanted. */
    final @Nullable TableId lastTable() {
        return lastTable;
    }

    /** A delete or an update has taken this row away. */
    abstract void removed(Change change, Row row, Transaction transaction) throws IOException;

    /** An insert or an update has written this row. */
    void added(Change change, Row row) {}

    void containedStatement(LoggedStatement statement) {}

    @Override
    public final boolean wants(TableId table, Transaction transaction) {
        ContainingKeys held = tables.keysAt(table, transaction);
        lastTable = held == null || held.isNone() || ignored.contains(table) ? null : table;
        return lastTable != null;
    }

    @Override
    public final void change(Change change, Transaction transaction) throws IOException {
        ContainingKeys held = tables.keysAt(change.table().id(), transaction);
        Change rest = held == null ? change : held.remainder(change);
        Row before = change.before();
        Row after = change.after();
        if (before != null && (rest == null || rest.before() == null)) {
            removed(change, before, transaction);
        }
        if (after != null && (rest == null || rest.after() == null)) {
            added(change, after);
        }
    }

    @Override
    public final void statement(LoggedStatement statement, Transaction transaction) {
        if (statement.effects().stream().anyMatch(effect -> wants(effect.table(), transaction))) {
            containedStatement(statement);
        }
    }
}

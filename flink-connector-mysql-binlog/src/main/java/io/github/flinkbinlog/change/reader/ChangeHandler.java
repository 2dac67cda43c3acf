package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;

/**
 * Receives what a {@link ChangeReader} reads. If a call throws, its change does not count as
 * emitted.
 */
@Internal
public interface ChangeHandler {
    /** Whether a transaction's rows of a table matter. If not, the table needs no definition. */
    default boolean wants(TableId table, Transaction transaction) {
        return true;
    }

    /**
     * Called before the first rows of a table that existed when reading started, but that the
     * user's grants hid. A snapshot has missed such a table.
     *
     * @param grant the statement that lets the user read the table
     */
    default void hiddenTable(TableId table, String grant) {}

    void change(Change change, Transaction transaction) throws IOException;

    default void statement(LoggedStatement statement, Transaction transaction) throws IOException {}

    /** Ends a transaction that had rows or statements on captured tables. */
    default void commit(Origin origin) throws IOException {}
}

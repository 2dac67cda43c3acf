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
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * Drops from the stream the changes of those keys of a new table that its snapshot has not reached.
 * The chunk that reaches them will already contain these changes.
 */
@Internal
public final class UnreadKeyFilter implements ChangeHandler {

    /** The reader's side of the work. */
    public interface Listener {
        /** The table's snapshot, or null if it has none that is unfinished. */
        @Nullable
        Reread snapshotOf(TableId table);

        /** Whether {@link #droppedRemoval} is to be called for a table. */
        boolean wantsRemovals(TableId table);

        /** A delete or an update has removed a row that the snapshot has not reached. */
        void droppedRemoval(Change change, Row row, Transaction transaction);
    }

    private final Connection connection;
    private final Listener listener;
    private final ChangeHandler next;
    private @Nullable KeyReader keys;

    /**
     * @param connection compares text keys
     */
    public UnreadKeyFilter(Connection connection, Listener listener, ChangeHandler next) {
        this.connection = connection;
        this.listener = listener;
        this.next = next;
    }

    /** Whether an update gives its row another key. */
    public static boolean movesKey(Change update) {
        KeyReader reader = new KeyReader(TableKey.of(update.table()), update.table());
        Row before = Objects.requireNonNull(update.before());
        return !reader.read(before, null)
                .equals(reader.read(Objects.requireNonNull(update.after()), before));
    }

    @Override
    public boolean wants(TableId table, Transaction transaction) {
        Reread snapshot = listener.snapshotOf(table);
        return next.wants(table, transaction)
                && (snapshot == null || snapshot.rest() != null || listener.wantsRemovals(table));
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        next.hiddenTable(table, grant);
    }

    @Override
    public void change(Change change, Transaction transaction) throws IOException {
        Reread snapshot = listener.snapshotOf(change.table().id());
        Change rest = snapshot == null ? change : partIn(snapshot.rest(), change);
        Row before = change.before();
        if (before != null
                && (rest == null || rest.before() == null)
                && listener.wantsRemovals(change.table().id())) {
            listener.droppedRemoval(change, before, transaction);
        }
        if (rest != null) {
            next.change(rest, transaction);
        }
    }

    /** The part of a change that lies before the unread keys. A key that moves may cross over. */
    private @Nullable Change partIn(@Nullable KeyRange unread, Change change) throws IOException {
        RowKey last = unread == null ? null : unread.cursor();
        if (unread == null || last == null) {
            return null;
        }
        KeyReader reader = KeyReader.reuse(keys, unread.key(), change.table());
        keys = reader;
        Row before = change.before();
        Row after = change.after();
        RowKey oldKey = reader.read(before == null ? Objects.requireNonNull(after) : before, null);
        RowKey newKey = after == null ? oldKey : reader.read(after, before);
        int[] signs = new KeyOrder(unread.key(), connection).compare(List.of(oldKey, newKey), last);
        return change.keeping(signs[0] <= 0, signs[1] <= 0);
    }

    @Override
    public void statement(LoggedStatement statement, Transaction transaction) throws IOException {
        List<StatementEffect> effects =
                statement.effects().stream()
                        .filter(
                                effect ->
                                        next.wants(effect.table(), transaction)
                                                && hasEmittedRows(effect.table()))
                        .toList();
        if (!effects.isEmpty()) {
            next.statement(
                    new LoggedStatement(statement.statement(), effects, statement.origin()),
                    transaction);
        }
    }

    private boolean hasEmittedRows(TableId table) {
        Reread snapshot = listener.snapshotOf(table);
        return snapshot == null || snapshot.rest() != null;
    }

    @Override
    public void commit(Origin origin) throws IOException {
        next.commit(origin);
    }
}

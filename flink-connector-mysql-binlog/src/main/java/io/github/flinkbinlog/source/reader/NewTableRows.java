package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.PlainChange;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.UnreadKeyFilter;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.value.Row;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * Tells an {@link UnreadKeyFilter} how far the snapshots of new tables have come, and clears a sink
 * of the rows that an interrupted one may have left in it.
 *
 * <p>A sink such as JDBC keeps the rows that it got after the last checkpoint. If such a row is
 * deleted before its chunk is read again, nothing else would mention it. So it is emitted and
 * retracted at once, which leaves checkpointed state as it was. If the key gets a new row, its
 * chunk brings that one later.
 */
final class NewTableRows<T> implements UnreadKeyFilter.Listener {
    private final Channel channel;
    private final Batcher<T> batcher;
    private final RereadQueue queue;
    private final Predicate<TableId> isDefined;
    private final Set<TableId> unreadable = new HashSet<>();

    /**
     * @param isDefined whether a table's definition at the stream's offset is known
     */
    NewTableRows(
            Channel channel, Batcher<T> batcher, RereadQueue queue, Predicate<TableId> isDefined) {
        this.channel = channel;
        this.batcher = batcher;
        this.queue = queue;
        this.isDefined = isDefined;
    }

    @Override
    public @Nullable Reread snapshotOf(TableId table) {
        return queue.snapshotOf(table);
    }

    @Override
    public boolean wantsRemovals(TableId table) {
        return channel.format().retracts() && !unreadable.contains(table) && isDefined.test(table);
    }

    @Override
    public void droppedRemoval(Change change, Row row, Transaction transaction) {
        TableDefinition table = change.table();
        int before = batcher.size();
        try {
            if (leavesSink(change, row)) {
                batcher.snapshotChange(
                        new PlainChange(Operation.INSERT, table, null, row, change.origin()),
                        transaction.commitMillis());
                batcher.snapshotChange(
                        new PlainChange(Operation.DELETE, table, row, null, change.origin()),
                        transaction.commitMillis());
            }
        } catch (BinlogException e) {
            // The snapshot does not need this row, so it is no reason to stop.
            batcher.truncate(before);
            unreadable.add(table.id());
            StaleRowOutput.warnOfUnreadable(channel, table.id(), e);
        }
    }

    /** Behind a filter, any update can take a row out of the sink. */
    private boolean leavesSink(Change change, Row before) {
        Row after = change.after();
        if (after == null || channel.source().query().filtered()) {
            return true;
        }
        Object key = batcher.converter().declaredKey(change, before, null);
        return key == null
                ? UnreadKeyFilter.movesKey(change)
                : !key.equals(batcher.converter().declaredKey(change, after, before));
    }
}

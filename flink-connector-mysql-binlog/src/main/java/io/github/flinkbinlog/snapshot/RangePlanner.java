package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.value.row.ResultRow;
import java.io.IOException;
import javax.annotation.Nullable;

/** Cuts tables into ranges, one at a time, so that reading starts before any table is scanned. */
@Internal
public final class RangePlanner {
    private final SnapshotSession session;
    private final ServerCatalog catalog;

    public RangePlanner(Connection connection) throws IOException {
        this.session = new SnapshotSession(connection);
        this.catalog = new ServerCatalog(connection);
    }

    /** All of a table as one range. */
    public static KeyRange whole(TableDefinition table) {
        return KeyRange.unread(table.id(), TableKey.of(table), null, null);
    }

    /**
     * The next range of a table. It is the table's last if it has no upper limit.
     *
     * @param previous the table's range before, or null for the first
     * @param cut false to take all the rest, where no other reader could share the work
     */
    public KeyRange next(
            TableId id, @Nullable KeyRange previous, boolean cut, SnapshotSettings settings)
            throws IOException {
        TableDefinition table = catalog.definition(id);
        TableKey present =
                table == null || !settings.followedByStream() ? TableKey.NONE : TableKey.of(table);
        TableKey key = previous == null ? present : previous.key();
        RowKey after = previous == null ? null : previous.upTo();
        TableStatus status =
                cut && !key.isNone() && key.equals(present) ? catalog.status(id) : null;
        return KeyRange.unread(
                id,
                key,
                after,
                table == null || status == null
                        ? null
                        : lastKey(table, key, after, settings.rowsPerRange(status)));
    }

    /**
     * Finds the key that lies {@code rows} rows further on, by LIMIT and OFFSET on the index. That
     * works for any type of key, however sparse or skewed.
     */
    private @Nullable RowKey lastKey(
            TableDefinition table, TableKey key, @Nullable RowKey after, long rows)
            throws IOException {
        SelectedColumns selection = new SelectedColumns(table, key, column -> false);
        ResultRow row = selection.newRow();
        RowKey last = null;
        try {
            SelectedRows found =
                    session.select(new RangeQuery(selection, after, null, null, 1, rows - 1));
            for (ByteCursor packet = found.next(); packet != null; packet = found.next()) {
                row.wrap(packet.array(), packet.position(), packet.remaining());
                last = new KeyReader(key, table).read(row, null);
            }
        } catch (ServerException e) {
            if (!e.isMissingTable()) {
                throw e;
            }
        }
        return last;
    }
}

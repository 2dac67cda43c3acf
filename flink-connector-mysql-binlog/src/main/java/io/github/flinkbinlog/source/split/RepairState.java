package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import java.util.List;

/**
 * What a stream keeps under {@code 'scan.unlogged-changes' = 'repair'}. A split has it only if the
 * job has had the option from its start, so that the keyed operator has seen every row.
 *
 * @param generation the number of the latest comparison, which every record since has carried
 * @param lastScheduledMillis when the interval to the next scheduled comparison began, or 0
 * @param listedTables the tables that the server had when all were last compared. One may have had
 *     rows and gone again with no sign of those rows in the binlog.
 * @param foreignKeys the cascades that the stream is watching for
 */
@Internal
public record RepairState(
        long generation,
        long lastScheduledMillis,
        List<TableId> listedTables,
        List<CascadingForeignKey> foreignKeys) {
    public static final RepairState INITIAL = new RepairState(0, 0, List.of(), List.of());

    /** The error for a restore that would turn repair on. */
    public static BinlogException missing() {
        return new BinlogException(
                "The state was stored without 'scan.unlogged-changes' = 'repair', so the rows that were emitted until then were not kept, and could never be retracted. Start again without state, or restore with 'fail' or 'warn'.");
    }

    void writeTo(ByteBuilder out) {
        out.i64(generation)
                .i64(lastScheduledMillis)
                .list(listedTables, TableId::writeTo)
                .list(foreignKeys, CascadingForeignKey::writeTo);
    }

    static RepairState readFrom(ByteCursor in) {
        return new RepairState(
                in.i64(),
                in.i64(),
                in.list(TableId::readFrom),
                in.list(CascadingForeignKey::readFrom));
    }
}

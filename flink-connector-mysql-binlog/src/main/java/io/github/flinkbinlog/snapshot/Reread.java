package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * A table that the stream's reader reads again, in chunks between the stream's batches, and how far
 * it has come. A chunk is emitted when the stream stands at the chunk's offset, so the offsets of
 * emitted chunks need not be kept.
 *
 * @param cause a short phrase for the log, such as {@code DROP PARTITION at binlog.000007:1204}
 * @param generation under repair, the rows that this read has seen carry at least this number
 * @param rest the keys that are still to be read, or null before the first chunk
 * @param keys the only rows to read, or none for the whole table
 */
@Internal
public record Reread(
        TableId table,
        Purpose purpose,
        String cause,
        long generation,
        @Nullable KeyRange rest,
        List<RowKey> keys) {

    /**
     * Why a table is read. Of two requests for one table, the earlier constant wins. Stored by
     * name.
     */
    public enum Purpose {
        /** None of its rows was emitted yet, so the stream drops the changes of the unread keys. */
        NEW_TABLE,
        /** Rows that were emitted are known to be out of date. */
        AT_ONCE,
        /** The interval between two comparisons has passed. */
        SCHEDULED,
        /** The cause may recur all the time, so such reads get a limited share of the time. */
        RATIONED,
        /** The binlog has only some columns of these rows. */
        SOME_ROWS
    }

    public static Reread of(TableId table, Purpose purpose, String cause) {
        return new Reread(table, purpose, cause, 0, null, List.of());
    }

    /** Goes on with a new table's snapshot after the rows that it has emitted. */
    public static Reread ofNewTable(KeyRange begun) {
        Reread unread = ofNewTable(begun.table());
        return begun.isUnread() ? unread : unread.at(begun);
    }

    public static Reread ofNewTable(TableId table) {
        return of(table, Purpose.NEW_TABLE, "it matches since the restore");
    }

    public Reread withGeneration(long number) {
        return new Reread(table, purpose, cause, number, rest, keys);
    }

    /** This read, after the rows that bring its range to the given state. */
    public Reread at(KeyRange progress) {
        return new Reread(
                table,
                purpose,
                cause,
                generation,
                progress.withoutEmitted(),
                keysUnder(progress.key()));
    }

    /** The keys mean nothing once the table has another key. Then all of its rows are read. */
    List<RowKey> keysUnder(TableKey present) {
        return rest != null && rest.key().equals(present) ? keys : List.of();
    }

    /**
     * The range to read next. Where rows may be emitted twice, a read that cannot go on exactly
     * starts over.
     *
     * @param present null if the table is gone
     */
    KeyRange rangeIn(@Nullable TableDefinition present) {
        TableKey key = present == null ? TableKey.NONE : TableKey.of(present);
        boolean goesOn =
                rest != null
                        && (purpose == Purpose.NEW_TABLE
                                || (!key.isNone() && key.equals(rest.key())));
        return goesOn ? Objects.requireNonNull(rest) : KeyRange.unread(table, key, null, null);
    }

    public void writeTo(ByteBuilder out) {
        table.writeTo(out);
        out.lenencString(purpose.name())
                .lenencString(cause)
                .i64(generation)
                .optional(rest, KeyRange::writeTo)
                .list(keys, RowKey::write);
    }

    public static Reread readFrom(ByteCursor in) {
        return new Reread(
                TableId.readFrom(in),
                Purpose.valueOf(in.lenencString()),
                in.lenencString(),
                in.i64(),
                in.optional(KeyRange::readFrom),
                in.list(from -> Objects.requireNonNull(RowKey.read(from))));
    }
}

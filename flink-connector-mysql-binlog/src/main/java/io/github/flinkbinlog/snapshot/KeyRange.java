package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import javax.annotation.Nullable;

/**
 * A range of a table's keys, and how much of it has been emitted. Reading it may take several read
 * views, each of which adds an {@link EmittedRange}.
 *
 * @param after the key after which the range starts, or null for the table's start
 * @param upTo the range's last key, or null for the table's end
 * @param pieces the parts that have been emitted, in key order
 * @param rows for a table with no key, how many rows have been emitted
 * @param rowsHash a hash of those rows, to check that a new view starts with the same ones
 */
@Internal
public record KeyRange(
        TableId table,
        TableKey key,
        @Nullable RowKey after,
        @Nullable RowKey upTo,
        List<EmittedRange> pieces,
        long rows,
        long rowsHash,
        boolean done) {

    static KeyRange unread(
            TableId table, TableKey key, @Nullable RowKey after, @Nullable RowKey upTo) {
        return new KeyRange(table, key, after, upTo, List.of(), 0, 0, false);
    }

    public boolean isWholeTable() {
        return after == null && upTo == null;
    }

    /** Whether reading would start at the table's first row. */
    public boolean isUnread() {
        return cursor() == null && rows == 0 && !done;
    }

    /** The keys that are still to be read. */
    KeyRange withoutEmitted() {
        return new KeyRange(table, key, cursor(), upTo, List.of(), rows, rowsHash, done);
    }

    /** The key after which reading goes on. */
    @Nullable
    RowKey cursor() {
        return pieces.isEmpty() ? after : pieces.get(pieces.size() - 1).upTo();
    }

    KeyRange readUpTo(RowKey last, LogOffset offset) {
        return new KeyRange(
                table, key, after, upTo, with(new EmittedRange(last, offset)), 0, 0, false);
    }

    KeyRange readRows(long count, long hash) {
        return new KeyRange(table, key, after, upTo, pieces, count, hash, false);
    }

    public KeyRange finished(LogOffset offset) {
        return new KeyRange(
                table, key, after, upTo, with(new EmittedRange(upTo, offset)), 0, 0, true);
    }

    private List<EmittedRange> with(EmittedRange piece) {
        List<EmittedRange> all = new ArrayList<>(pieces);
        append(all, piece);
        return all;
    }

    /** Adds a part, merging it with the previous one if both were read at the same offset. */
    static void append(List<EmittedRange> pieces, EmittedRange piece) {
        if (!pieces.isEmpty() && pieces.get(pieces.size() - 1).offset().equals(piece.offset())) {
            pieces.remove(pieces.size() - 1);
        }
        pieces.add(piece);
    }

    /** The latest offset on each server that it was read from. */
    public Collection<LogOffset> offsets() {
        return SnapshotCoverage.latest(pieces.stream());
    }

    public void writeTo(ByteBuilder out) {
        table.writeTo(out);
        key.writeTo(out);
        RowKey.write(after, out);
        RowKey.write(upTo, out);
        out.list(pieces, EmittedRange::writeTo).lenenc(rows).i64(rowsHash).bool(done);
    }

    public static KeyRange readFrom(ByteCursor in) {
        return new KeyRange(
                TableId.readFrom(in),
                TableKey.readFrom(in),
                RowKey.read(in),
                RowKey.read(in),
                in.list(EmittedRange::readFrom),
                in.lenenc(),
                in.i64(),
                in.bool());
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Operation;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.PlainChange;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import javax.annotation.Nullable;

/**
 * Clears a sink of the rows that an interrupted snapshot may have left in it.
 *
 * <p>A sink such as JDBC keeps the rows that it got after the last checkpoint. If one of them is
 * deleted before its range is read again, the new read does not mention it, and the stream drops
 * the delete because the snapshot already contains it. So before the stream starts, each such row
 * is emitted once more and retracted at once. Checkpointed state ends as it was, and the sink loses
 * the row.
 *
 * <p>The log is read twice, from the stream's offset to the snapshot's end. The first pass finds
 * the keys whose row is gone, since a key that was inserted again must stay. The second emits each
 * former row of those keys. If the keys do not fit in memory, they are divided by their hash, and
 * each part gets its own two passes.
 *
 * <p>Behind a filter, an update can take a row out of the sink too. There the row that stands is
 * changed to each of its former versions and back.
 */
@Internal
public final class StaleRows {
    private static final int BYTES_PER_KEY = 200;
    private static final int PARTS_PER_DIVISION = 8;

    /** The source's side of the work. */
    public interface Output {
        /** The row's declared primary key, which may span tables, or null if there is none. */
        @Nullable
        Object declaredKey(Change change, Row image, @Nullable Row unchanged);

        /** Whether the rows of the tables that a statement touches are still what the log says. */
        boolean keepsRows(LoggedStatement statement);

        /** A table is left out, because some of its former rows cannot be read. */
        void leftOut(TableId table, BinlogException cause);

        /** Emits two changes that cancel each other, with no checkpoint between them. */
        void emit(Change first, Change second, Transaction transaction) throws IOException;
    }

    /** What the snapshot has under a key that lost a row: another row, or with null none. */
    private record Successor(TableDefinition table, @Nullable Row row) {}

    private final SnapshotCoverage coverage;
    private final boolean updatesToo;
    private final long maxBytes;
    private final Output output;
    private final Map<TableId, KeyReader> keyReaders = new HashMap<>();
    private final Map<Object, Successor> successors = new HashMap<>();
    private final Set<TableId> unreadable = new HashSet<>();
    private long bytes;

    /**
     * @param updatesToo whether the former versions of updated rows are retracted as well
     * @param maxBytes roughly the most heap to use
     */
    public StaleRows(SnapshotCoverage coverage, boolean updatesToo, long maxBytes, Output output) {
        this.coverage = coverage;
        this.updatesToo = updatesToo;
        this.maxBytes = maxBytes;
        this.output = output;
    }

    /**
     * Emits the retractions. After a failure it may be run again, as repeating them is harmless.
     */
    public void retract(Binlog log, ResumeState stream) throws IOException {
        retract(log, stream, 1, 0);
    }

    private void retract(Binlog log, ResumeState stream, long parts, long part) throws IOException {
        successors.clear();
        bytes = 0;
        BooleanSupplier isTooLarge = () -> bytes > maxBytes && successors.size() > 1;
        ContainedChanges pass = new FindSuccessors(log, parts, part);
        try {
            read(log, stream, pass, isTooLarge);
            if (isTooLarge.getAsBoolean()) {
                for (int i = 0; i < PARTS_PER_DIVISION; i++) {
                    retract(log, stream, parts * PARTS_PER_DIVISION, part + i * parts);
                }
            } else if (!successors.isEmpty()) {
                pass = new RetractFormerRows(log);
                read(log, stream, pass, () -> false);
            }
        } catch (BinlogException e) {
            // The stream skips these rows without decoding them, so they may be from before DDL,
            // and are no reason to stop.
            TableId table = pass.lastTable();
            if (table == null || !unreadable.add(table)) {
                throw e;
            }
            output.leftOut(table, e);
            retract(log, stream, parts, part);
        }
    }

    private void read(Binlog log, ResumeState from, ChangeHandler pass, BooleanSupplier giveUp)
            throws IOException {
        try (ChangeReader reader =
                new ChangeReader(log, from, from.schemas().filter(), coverage.end(), true)) {
            ChangeReader.Step step;
            do {
                step = reader.step(pass);
            } while (step != ChangeReader.Step.ENDED && !giveUp.getAsBoolean());
        }
    }

    /** Null for a row of a table with no key, which no sink can keep by key. */
    private @Nullable Object keyOf(Change change, Row image, @Nullable Row unchanged) {
        Object declared = output.declaredKey(change, image, unchanged);
        TableId id = change.table().id();
        TableKey key = Objects.requireNonNull(coverage.table(id)).key();
        if (declared != null || key.isNone()) {
            return declared;
        }
        KeyReader reader = KeyReader.reuse(keyReaders.get(id), key, change.table());
        keyReaders.put(id, reader);
        return List.of(id, reader.read(image, unchanged));
    }

    private final class FindSuccessors extends ContainedChanges {
        private final long parts;
        private final long part;

        FindSuccessors(Binlog log, long parts, long part) {
            super(coverage, log.connection(), unreadable);
            this.parts = parts;
            this.part = part;
        }

        @Override
        void removed(Change change, Row row, Transaction transaction) {
            Object key = keyOf(change, row, null);
            if (key != null && Math.floorMod(key.hashCode(), parts) == part) {
                set(key, new Successor(change.table(), null));
            }
        }

        @Override
        void added(Change change, Row row) {
            Object key = keyOf(change, row, change.before());
            if (key != null && successors.containsKey(key)) {
                set(key, updatesToo ? new Successor(change.table(), row.copy()) : null);
            }
        }

        /** After changes that logged no rows, what the snapshot has under a key is not known. */
        @Override
        void containedStatement(LoggedStatement statement) {
            if (!output.keepsRows(statement)) {
                List<TableId> tables = statement.effects().stream().map(e -> e.table()).toList();
                successors.values().removeIf(successor -> tables.contains(successor.table().id()));
            }
        }

        private void set(Object key, @Nullable Successor successor) {
            Successor former =
                    successor == null ? successors.remove(key) : successors.put(key, successor);
            bytes += sizeOf(successor) - sizeOf(former);
        }

        private static long sizeOf(@Nullable Successor successor) {
            Row row = successor == null ? null : successor.row();
            return successor == null ? 0 : BYTES_PER_KEY + (row == null ? 0 : row.size());
        }
    }

    private final class RetractFormerRows extends ContainedChanges {
        RetractFormerRows(Binlog log) {
            super(coverage, log.connection(), unreadable);
        }

        @Override
        void removed(Change change, Row row, Transaction transaction) throws IOException {
            Successor successor = successors.get(keyOf(change, row, null));
            if (successor == null) {
                return;
            }
            TableDefinition table = change.table();
            Origin logged = change.origin();
            Origin snapshot = new SnapshotOrigin(logged.file(), logged.position());
            Row present = successor.row();
            if (present == null) {
                output.emit(
                        new PlainChange(Operation.INSERT, table, null, row, snapshot),
                        new PlainChange(Operation.DELETE, table, row, null, logged),
                        transaction);
            } else if (successor.table().equals(table)) {
                output.emit(
                        new PlainChange(Operation.UPDATE, table, present, row, snapshot),
                        new PlainChange(Operation.UPDATE, table, row, present, snapshot),
                        transaction);
            }
        }
    }
}

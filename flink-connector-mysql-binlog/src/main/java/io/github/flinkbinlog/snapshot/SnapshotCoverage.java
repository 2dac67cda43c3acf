package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** What the snapshot has emitted: for each table, the offset at which each of its keys was read. */
@Internal
public final class SnapshotCoverage {
    public static final SnapshotCoverage NONE = new SnapshotCoverage(Map.of());

    /** The emitted parts of one table, in key order. */
    record Table(TableId id, TableKey key, List<EmittedRange> pieces) {}

    private final Map<TableId, Table> tables;
    private final Collection<LogOffset> offsets;

    private SnapshotCoverage(Map<TableId, Table> tables) {
        this.tables = tables;
        offsets = latest(tables.values().stream().flatMap(table -> table.pieces().stream()));
    }

    static Collection<LogOffset> latest(Stream<EmittedRange> pieces) {
        return pieces.map(EmittedRange::offset)
                .collect(
                        Collectors.toMap(
                                LogOffset::server,
                                offset -> offset,
                                (a, b) -> a.hasReached(b) ? a : b))
                .values();
    }

    /**
     * @param ranges finished ranges that make up whole tables, those of each table in key order
     */
    public SnapshotCoverage with(Collection<KeyRange> ranges) {
        Map<TableId, Table> added = new LinkedHashMap<>();
        for (KeyRange range : ranges) {
            Table table =
                    added.computeIfAbsent(
                            range.table(), id -> new Table(id, range.key(), new ArrayList<>()));
            range.pieces().forEach(piece -> KeyRange.append(table.pieces(), piece));
        }
        Map<TableId, Table> all = new LinkedHashMap<>(tables);
        all.putAll(added);
        return new SnapshotCoverage(all);
    }

    @Nullable
    Table table(TableId id) {
        return tables.get(id);
    }

    /** The latest offset on each server that was read from. */
    public Collection<LogOffset> offsets() {
        return offsets;
    }

    /**
     * Whether the stream has passed the snapshot at this offset, so that the snapshot contains no
     * later change.
     */
    public boolean isPassedAt(LogOffset offset) {
        return offsets.stream().allMatch(offset::hasReached);
    }

    /**
     * Stops a read once it has passed all of the snapshot's offsets, where the changelog equals the
     * tables.
     */
    public StopCondition end() {
        return new StopCondition() {
            @Override
            public boolean isReached(Supplier<LogOffset> offset) {
                return SnapshotCoverage.this.isPassedAt(offset.get());
            }
        };
    }

    /** Whether some of a table's rows were read after a transaction. */
    public boolean containsInPart(TableId id, Transaction transaction) {
        return offsetsOf(id).anyMatch(offset -> offset.includes(transaction));
    }

    /** Whether none of a table's rows was read before a transaction. */
    public boolean containsInWhole(TableId id, Transaction transaction) {
        return offsetsOf(id).allMatch(offset -> offset.includes(transaction));
    }

    private Stream<LogOffset> offsetsOf(TableId id) {
        return Stream.ofNullable(tables.get(id))
                .flatMap(table -> table.pieces().stream())
                .map(EmittedRange::offset);
    }

    public void writeTo(ByteBuilder out) {
        out.list(
                tables.values(),
                (table, to) -> {
                    table.id().writeTo(to);
                    table.key().writeTo(to);
                    to.list(table.pieces(), EmittedRange::writeTo);
                });
    }

    public static SnapshotCoverage readFrom(ByteCursor in) {
        Map<TableId, Table> tables = new LinkedHashMap<>();
        for (Table table :
                in.list(
                        from ->
                                new Table(
                                        TableId.readFrom(from),
                                        TableKey.readFrom(from),
                                        from.list(EmittedRange::readFrom)))) {
            tables.put(table.id(), table);
        }
        return tables.isEmpty() ? NONE : new SnapshotCoverage(tables);
    }
}

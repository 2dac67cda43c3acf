package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/** The tables that one channel's pipeline knows, and their stored form. */
@Internal
public final class AnnouncedTables {
    private static final int VERSION = 1;

    private final Map<TableId, AnnouncedTable> tables = new TreeMap<>();
    private final Map<TableId, LogOffset> ahead = new TreeMap<>();
    private final boolean lowerCase;
    private boolean allCreated;
    private @Nullable byte[] encoded;

    private AnnouncedTables(boolean lowerCase) {
        this.lowerCase = lowerCase;
    }

    public static AnnouncedTables of(SchemaState schemas, TypeMapping types) {
        AnnouncedTables all = new AnnouncedTables(schemas.foldsNames());
        schemas.captured()
                .forEach(table -> all.put(table.id(), types.describe(table, all.lowerCase)));
        return all;
    }

    /** Whether the server ignores the case of table names, so that all names are in lower case. */
    public boolean isLowerCase() {
        return lowerCase;
    }

    /**
     * Whether the sink was told of the tables that existed at the start, also of the empty ones.
     */
    public boolean areAllCreated() {
        return allCreated;
    }

    public void markAllCreated() {
        allCreated = true;
        encoded = null;
    }

    public List<TableId> ids() {
        return List.copyOf(tables.keySet());
    }

    /** Returns a name in the form in which the pipeline knows it. */
    public TableId key(TableId id) {
        return lowerCase ? id.lowerCase() : id;
    }

    public @Nullable AnnouncedTable get(TableId id) {
        return tables.get(key(id));
    }

    public void put(TableId id, AnnouncedTable table) {
        if (!table.equals(tables.put(key(id), table))) {
            encoded = null;
        }
    }

    /** Returns the offset of a table's announced schema while the stream has not reached it. */
    public @Nullable LogOffset aheadUntil(TableId id) {
        return ahead.isEmpty() ? null : ahead.get(key(id));
    }

    public void putAhead(TableId id, LogOffset offset) {
        ahead.put(key(id), offset);
        encoded = null;
    }

    /** Forgets the offsets that the stream has reached, and returns whether there were any. */
    public boolean reach(Predicate<LogOffset> isReached) {
        boolean any = !ahead.isEmpty() && ahead.values().removeIf(isReached);
        encoded = any ? null : encoded;
        return any;
    }

    /** Returns the same array for as long as nothing changes. */
    public byte[] encode() {
        if (encoded == null) {
            ByteBuilder out =
                    new ByteBuilder()
                            .u8(VERSION)
                            .bool(lowerCase)
                            .bool(allCreated)
                            .lenenc(tables.size());
            tables.forEach(
                    (id, table) -> {
                        id.writeTo(out);
                        table.writeTo(out);
                    });
            out.lenenc(ahead.size());
            ahead.forEach(
                    (id, offset) -> {
                        id.writeTo(out);
                        offset.writeTo(out);
                    });
            encoded = out.toByteArray();
        }
        return encoded;
    }

    public static AnnouncedTables decode(byte[] bytes) {
        ByteCursor in = new ByteCursor(bytes);
        if (bytes.length == 0 || in.u8() != VERSION) {
            throw new BinlogException(
                    "The state was not written by a pipeline with this version of mysql-binlog. Restore it with the job that wrote it, or start without state.");
        }
        AnnouncedTables all = new AnnouncedTables(in.bool());
        all.allCreated = in.bool();
        for (int n = in.count(); n > 0; n--) {
            all.tables.put(TableId.readFrom(in), AnnouncedTable.readFrom(in));
        }
        for (int n = in.count(); n > 0; n--) {
            all.ahead.put(TableId.readFrom(in), LogOffset.readFrom(in));
        }
        all.encoded = bytes;
        return all;
    }
}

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
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** The tables that one channel's pipeline knows, and their stored form. */
@Internal
public final class AnnouncedTables {
    private static final int VERSION = 1;

    /** Each table as of the stream's place in the log. */
    private final Map<TableId, AnnouncedTable> tables = new TreeMap<>();

    /** The first version of each table that has had another since. */
    private final Map<TableId, AnnouncedTable> firstVersions = new TreeMap<>();

    private final Map<TableId, LaterSchema> later = new TreeMap<>();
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
        return Stream.concat(tables.keySet().stream(), later.keySet().stream()).distinct().toList();
    }

    /** Returns a name in the form in which the pipeline knows it. */
    public TableId key(TableId id) {
        return lowerCase ? id.lowerCase() : id;
    }

    /** Returns a table as of the stream's place in the log. */
    public @Nullable AnnouncedTable get(TableId id) {
        return tables.get(key(id));
    }

    public void put(TableId id, AnnouncedTable table) {
        AnnouncedTable former = tables.put(key(id), table);
        if (!table.equals(former)) {
            if (former != null) {
                firstVersions.putIfAbsent(key(id), former);
            }
            encoded = null;
        }
    }

    /** Returns a known table as it was first announced. */
    public AnnouncedTable asCreated(TableId id) {
        return Objects.requireNonNull(firstVersions.getOrDefault(key(id), get(id)));
    }

    /** Returns a table as the operators after the source know it. */
    public @Nullable AnnouncedTable inPipeline(TableId id) {
        LaterSchema schema = laterSchema(id);
        return schema == null ? get(id) : schema.table();
    }

    public @Nullable LaterSchema laterSchema(TableId id) {
        return later.isEmpty() ? null : later.get(key(id));
    }

    /**
     * @param created the table's first version, which the stream may not have reached again
     */
    public void putLaterSchema(TableId id, LaterSchema schema, AnnouncedTable created) {
        firstVersions.putIfAbsent(key(id), created);
        later.put(key(id), schema);
        encoded = null;
    }

    /** Adopts the later schemas that the stream has reached, and returns whether there were any. */
    public boolean reach(Predicate<LogOffset> isReached) {
        if (later.isEmpty()) {
            return false;
        }
        boolean any = false;
        for (Map.Entry<TableId, LaterSchema> entry : Map.copyOf(later).entrySet()) {
            if (isReached.test(entry.getValue().offset())) {
                tables.put(entry.getKey(), entry.getValue().table());
                later.remove(entry.getKey());
                encoded = null;
                any = true;
            }
        }
        return any;
    }

    /** Returns the same array for as long as nothing changes. */
    public byte[] encode() {
        if (encoded == null) {
            ByteBuilder out = new ByteBuilder().u8(VERSION).bool(lowerCase).bool(allCreated);
            write(tables, AnnouncedTable::writeTo, out);
            write(firstVersions, AnnouncedTable::writeTo, out);
            write(later, LaterSchema::writeTo, out);
            encoded = out.toByteArray();
        }
        return encoded;
    }

    private static <V> void write(
            Map<TableId, V> values, BiConsumer<V, ByteBuilder> writer, ByteBuilder out) {
        out.list(
                values.entrySet(),
                (entry, to) -> {
                    entry.getKey().writeTo(to);
                    writer.accept(entry.getValue(), to);
                });
    }

    public static AnnouncedTables decode(byte[] bytes) {
        ByteCursor in = new ByteCursor(bytes);
        if (bytes.length == 0 || in.u8() != VERSION) {
            throw new BinlogException(
                    "The state was not written by a pipeline with this version of mysql-binlog. Restore it with the job that wrote it, or start without state.");
        }
        AnnouncedTables all = new AnnouncedTables(in.bool());
        all.allCreated = in.bool();
        read(in, AnnouncedTable::readFrom, all.tables);
        read(in, AnnouncedTable::readFrom, all.firstVersions);
        read(in, LaterSchema::readFrom, all.later);
        all.encoded = bytes;
        return all;
    }

    private static <V> void read(
            ByteCursor in, Function<ByteCursor, V> reader, Map<TableId, V> values) {
        for (int n = in.count(); n > 0; n--) {
            values.put(TableId.readFrom(in), reader.apply(in));
        }
    }
}

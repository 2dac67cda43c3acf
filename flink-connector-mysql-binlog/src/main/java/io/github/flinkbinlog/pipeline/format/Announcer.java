package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.pipeline.schema.LaterSchema;
import io.github.flinkbinlog.pipeline.schema.SchemaEvents;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.CreateTableEvent;
import org.apache.flink.cdc.common.event.DropTableEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.event.SchemaChangeEvent;
import org.apache.flink.cdc.common.event.TruncateTableEvent;
import org.apache.flink.util.Collector;

/**
 * Keeps the tables as the pipeline knows them, and emits the events that change them.
 *
 * <p>The operators that follow a reader forget every schema when they restart. So a table's
 * creation precedes its first other event in each run, whether or not the sink has the table.
 *
 * <p>While a table has a {@link LaterSchema}, the pipeline already has the events for its columns
 * and for its drop. They are then only noted here.
 */
final class Announcer {

    private final PipelineSettings settings;
    private final String channel;
    private final OtherChannels otherChannels;

    /** The tables that this reader has announced in this run. */
    private final Set<TableId> announced = new HashSet<>();

    /** Those of them whose events a lost connection would discard. */
    private final List<TableId> announcedInBatch = new ArrayList<>();

    private @Nullable AnnouncedTables tables;
    private long version;

    Announcer(PipelineSettings settings, String channel) {
        this.settings = settings;
        this.channel = channel;
        otherChannels = new OtherChannels(settings, channel);
    }

    String channel() {
        return channel;
    }

    /** Changes whenever a table's next row may need an event first, or other fields. */
    long version() {
        return version;
    }

    void invalidate() {
        version++;
    }

    void restore(byte[] state) {
        tables = AnnouncedTables.decode(state);
        invalidate();
    }

    AnnouncedTables tables() {
        return Objects.requireNonNull(tables);
    }

    org.apache.flink.cdc.common.event.TableId nameOf(TableId id) {
        return settings.tableId(channel, tables().key(id));
    }

    /** Returns a table as it would be announced if it were new. */
    AnnouncedTable describe(TableDefinition definition) {
        if (!definition.named()) {
            throw new BinlogException(
                    "The log does not name the columns of "
                            + definition.id()
                            + ", which a pipeline needs. Read a log that has the table's CREATE TABLE, or that was written with binlog_row_metadata=FULL.");
        }
        return settings.types().describe(definition, tables().isLowerCase());
    }

    void batchEnded(boolean handedOver) {
        if (!handedOver) {
            announcedInBatch.forEach(announced::remove);
            invalidate();
        }
        announcedInBatch.clear();
    }

    /** Emits a table's creation, unless this run already has. Returns whether it did. */
    boolean announce(TableId id, Collector<Event> out) {
        return !hasAnnounced(id)
                && announce(id, Objects.requireNonNull(tables().inPipeline(id)), out);
    }

    private boolean announce(TableId id, AnnouncedTable table, Collector<Event> out) {
        boolean first = announced.add(tables().key(id));
        if (first) {
            announcedInBatch.add(tables().key(id));
            out.collect(new CreateTableEvent(nameOf(id), table.toSchema()));
        }
        return first;
    }

    boolean hasAnnounced(TableId id) {
        return announced.contains(tables().key(id));
    }

    void announceAll(Collector<Event> out) {
        if (announced.isEmpty()) {
            tables().ids().forEach(id -> announce(id, out));
        }
    }

    void create(TableId id, AnnouncedTable table, Collector<Event> out) throws IOException {
        otherChannels.requireAlike(id, table, tables().isLowerCase());
        put(id, table);
        announce(id, out);
    }

    /** Emits the events that lead to another version of a table. Returns whether it needs any. */
    boolean alter(TableId id, AnnouncedTable next, Collector<Event> out) throws IOException {
        List<SchemaChangeEvent> events = SchemaEvents.between(nameOf(id), get(id), next);
        if (!events.isEmpty() && tables().laterSchema(id) == null) {
            emit(id, events, out);
        }
        put(id, next.reachedBy(events));
        return !events.isEmpty();
    }

    void truncate(TableId id, Collector<Event> out) throws IOException {
        LaterSchema later = tables().laterSchema(id);
        if (later == null || !later.table().dropped()) {
            emit(id, List.of(new TruncateTableEvent(nameOf(id))), out);
        }
    }

    void drop(TableId id, Collector<Event> out) throws IOException {
        AnnouncedTable table = get(id);
        if (tables().laterSchema(id) == null) {
            otherChannels.requireUnshared(id);
            emitDrop(id, table, out);
        }
        put(id, table.afterDrop());
    }

    /** Emits a drop, and does not note it. */
    void emitDrop(TableId id, AnnouncedTable table, Collector<Event> out) {
        emitFrom(id, table, List.of(new DropTableEvent(nameOf(id))), out);
        // A transform forgets a dropped table.
        announced.remove(tables().key(id));
    }

    /** Emits the events that follow a version of a table, and does not note them. */
    void emitFrom(
            TableId id,
            AnnouncedTable version,
            List<SchemaChangeEvent> events,
            Collector<Event> out) {
        announce(id, version, out);
        events.forEach(out::collect);
    }

    private void emit(TableId id, List<SchemaChangeEvent> events, Collector<Event> out)
            throws IOException {
        otherChannels.requireUnshared(id);
        announce(id, out);
        events.forEach(out::collect);
    }

    private AnnouncedTable get(TableId id) {
        return Objects.requireNonNull(tables().get(id));
    }

    private void put(TableId id, AnnouncedTable table) {
        if (!table.equals(tables().get(id))) {
            tables().put(id, table);
            invalidate();
        }
    }
}

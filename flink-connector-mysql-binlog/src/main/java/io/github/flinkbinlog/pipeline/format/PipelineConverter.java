package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.LaterSchema;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.format.RecordConverter;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.format.row.PlanCache;
import java.io.IOException;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.data.RecordData;
import org.apache.flink.cdc.common.data.binary.BinaryRecordData;
import org.apache.flink.cdc.common.event.DataChangeEvent;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.util.Collector;

/** Turns each change into a pipeline's data events, after the schema events that they need. */
final class PipelineConverter implements RecordConverter<Event> {
    /** What is known of one definition, as of one version of the announcements. */
    private static final class Plan {
        private @Nullable DataEventWriter writer;
        private long version = -1;
        private @Nullable LaterSchema later;
    }

    private final PipelineSettings settings;
    private final Announcer announcer;
    private final PipelineFollower follower;
    private final PlanCache<Plan> plans = new PlanCache<>(table -> new Plan());

    PipelineConverter(PipelineSettings settings, String channel) {
        this.settings = settings;
        announcer = new Announcer(settings, channel);
        follower = new PipelineFollower(settings, announcer);
    }

    @Override
    public SchemaFollower<Event> schemaFollower() {
        return follower;
    }

    @Override
    public void change(Change change, Collector<Event> out) throws IOException {
        Plan plan = plans.of(change.table());
        DataEventWriter writer = writerOf(plan, change.table(), out);
        LaterSchema later = plan.later;
        if (later != null && later.skipsRows()) {
            emitRemoval(writer, change, out);
            return;
        }
        DataChangeEvent event = writer.event(change);
        announce(plan, change.table(), out);
        if (writer.movesKey(change)) {
            // The runtime sends an update to the writer of its new key.
            out.collect(DataChangeEvent.deleteEvent(event.tableId(), event.before(), event.meta()));
            out.collect(DataChangeEvent.insertEvent(event.tableId(), event.after(), event.meta()));
        } else {
            out.collect(event);
        }
    }

    /** See {@link RestoredSchemas}. */
    private void emitRemoval(DataEventWriter writer, Change change, Collector<Event> out) {
        if (!writer.table().dropped() && (change.after() == null || writer.movesKey(change))) {
            DataChangeEvent event =
                    writer.event(Objects.requireNonNull(change.keeping(true, false)));
            announcer.announce(change.table().id(), out);
            out.collect(event);
        }
    }

    /**
     * A row that replaces one in the sink is an update of the row to itself. Flink CDC's own
     * REPLACE fails in its transforms, and in its Kafka and Paimon sinks.
     */
    @Override
    public void rereadRow(Change insert, Collector<Event> out) throws IOException {
        // Such a row is as of the log's present end.
        follower.reach(offset -> true);
        Plan plan = plans.of(insert.table());
        DataEventWriter writer = writerOf(plan, insert.table(), out);
        boolean asNew = follower.isReadAsNew(insert.table().id());
        if (!asNew && writer.table().key().isEmpty()) {
            throw new BinlogException(
                    "The table "
                            + insert.table().id()
                            + " was altered during its snapshot, and has no key by which to replace the rows that were emitted. Start again without state.");
        }
        DataChangeEvent event = writer.event(insert);
        announce(plan, insert.table(), out);
        out.collect(
                asNew
                        ? event
                        : DataChangeEvent.updateEvent(
                                event.tableId(), event.after(), event.after(), event.meta()));
    }

    private DataEventWriter writerOf(Plan plan, TableDefinition definition, Collector<Event> out)
            throws IOException {
        DataEventWriter writer = plan.writer;
        if (writer == null || plan.version != announcer.version()) {
            AnnouncedTable table = follower.tableFor(definition, out);
            LaterSchema later = announcer.tables().laterSchema(definition.id());
            if (later != null) {
                table = later.filledFrom(table);
                if (later.skipsRows()) {
                    // No event may follow, which would otherwise bring the plan up to date.
                    plan.version = announcer.version();
                }
            }
            if (writer == null
                    || !writer.table().equals(table)
                    || !Objects.equals(later, plan.later)) {
                BinaryKeys.check(settings, definition.id(), table);
                writer =
                        new DataEventWriter(
                                settings,
                                announcer.nameOf(definition.id()),
                                table,
                                definition,
                                later);
                plan.later = later;
                plan.writer = writer;
            }
        }
        return writer;
    }

    /** Comes after the row's encoding, since a caller may pass over a row that fails. */
    private void announce(Plan plan, TableDefinition definition, Collector<Event> out) {
        if (plan.version != announcer.version()) {
            if (settings.isBatch()) {
                announcer.announceAll(out);
            }
            announcer.announce(definition.id(), out);
            plan.version = announcer.version();
        }
    }

    @Override
    public int sizeOf(Event record) {
        return record instanceof DataChangeEvent change
                ? sizeOf(change.before()) + sizeOf(change.after())
                : 0;
    }

    private static int sizeOf(@Nullable RecordData image) {
        return image == null ? 0 : ((BinaryRecordData) image).getSizeInBytes();
    }
}

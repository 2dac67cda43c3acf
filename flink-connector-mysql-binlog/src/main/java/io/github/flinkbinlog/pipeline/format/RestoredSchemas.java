package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.pipeline.schema.LaterSchema;
import io.github.flinkbinlog.pipeline.schema.RepeatedEvents;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.io.IOException;
import java.util.Objects;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.util.Collector;

/**
 * Brings a restored stream in line with the runtime's schema coordinator, which does not go back to
 * the checkpoint with it. The coordinator passes over an event whose effect it already has, and
 * applies any other.
 *
 * <ul>
 *   <li>It may be <em>behind</em>, because its part of a checkpoint is taken first. It would ignore
 *       a creation with the new columns, and lose their values. So the last events are repeated.
 *   <li>After a task's failure it is <em>ahead</em>, because it is not reset. A column can simply
 *       be added again. But another old event could now add a column twice, and an old row would
 *       put NULL into a renamed column. So such a table takes its latest schema at once, as a
 *       {@link LaterSchema}, and the stream follows the old DDL without events for columns.
 * </ul>
 *
 * <p>Until the stream reaches a later schema, a table that can be read again emits only its
 * deletes. Any other table emits every row, fitted to that schema, and a row that does not fit
 * stops the job.
 */
final class RestoredSchemas {
    private static final String FAILURE = "DDL between the last checkpoint and a failure";

    private final PipelineSettings settings;
    private final Announcer announcer;
    private final SchemaFollower.Stream stream;
    private final Collector<Event> out;

    RestoredSchemas(
            PipelineSettings settings,
            Announcer announcer,
            SchemaFollower.Stream stream,
            Collector<Event> out) {
        this.settings = settings;
        this.announcer = announcer;
        this.stream = stream;
        this.out = out;
    }

    /**
     * Handles a coordinator that is ahead. Call it first, as it has the later knowledge.
     *
     * @param confirmed what {@link #repeatSince} will be given
     */
    void skipTo(SchemaFollower.EarlierAttempt attempt, AnnouncedTables confirmed)
            throws IOException {
        AnnouncedTables latest = AnnouncedTables.decode(attempt.state().current());
        AnnouncedTables previous = AnnouncedTables.decode(attempt.state().confirmed());
        for (TableId id : latest.ids()) {
            AnnouncedTable table = Objects.requireNonNull(latest.inPipeline(id));
            AnnouncedTable stored = announcer.tables().inPipeline(id);
            if (!canReplay(versionIn(confirmed, id, latest), stored, table)) {
                // If this run's snapshot has announced the table, the events must start from there.
                AnnouncedTables start = announcer.hasAnnounced(id) ? announcer.tables() : previous;
                repeat(id, versionIn(start, id, latest), table);
                LaterSchema unreached = latest.laterSchema(id);
                LaterSchema later =
                        new LaterSchema(
                                table,
                                unreached == null ? attempt.offset() : unreached.offset(),
                                canReadAgain(table));
                announcer.tables().putLaterSchema(id, later, latest.asCreated(id));
                announcer.invalidate();
                mendRows(id, later);
            }
        }
    }

    /**
     * Whether a coordinator with a table's latest version takes no harm from the old events. Since
     * the checkpoint, columns may only have been added. And none may have a name that the events
     * since the confirmed version took from another column, or those events would now apply to it.
     */
    private static boolean canReplay(
            AnnouncedTable confirmed, @Nullable AnnouncedTable stored, AnnouncedTable latest) {
        if (stored == null) {
            return latest.alterations() == 0;
        }
        boolean hasNewColumns = latest.nextColumnId() > stored.nextColumnId();
        return latest.alterations() <= stored.alterations()
                && !(hasNewColumns && confirmed.givesNameAway(latest));
    }

    /** Returns a table's version in an earlier state, or its first one if it was created since. */
    private static AnnouncedTable versionIn(
            AnnouncedTables earlier, TableId id, AnnouncedTables now) {
        return Objects.requireNonNullElseGet(earlier.inPipeline(id), () -> now.asCreated(id));
    }

    private void mendRows(TableId id, LaterSchema later) throws IOException {
        if (later.table().dropped()) {
            return;
        } else if (later.isReadAgain()) {
            stream.readAgain(id, FAILURE);
        } else {
            // With a new copy, no row is left that might not fit.
            rows(id, FAILURE).copyIfAllowed();
        }
    }

    /** Handles a coordinator that is behind. */
    void repeatSince(AnnouncedTables confirmed) throws IOException {
        for (TableId id : announcer.tables().ids()) {
            AnnouncedTable now = Objects.requireNonNull(announcer.tables().inPipeline(id));
            AnnouncedTable before = versionIn(confirmed, id, announcer.tables());
            if (!now.dropped()
                    && !now.equals(before)
                    && !announcer.hasAnnounced(id)
                    && settings.source().tables().matches(id)) {
                repeat(id, before, now);
            }
        }
    }

    /** Leads the coordinator to {@code now}, however many of the events for that it has applied. */
    private void repeat(TableId id, AnnouncedTable before, AnnouncedTable now) throws IOException {
        if (now.dropped()) {
            if (!before.dropped()) {
                announcer.emitDrop(id, before, out);
            }
            return;
        }
        RepeatedEvents repeated =
                RepeatedEvents.between(announcer.nameOf(id), before, now, settings.evolution());
        announcer.emitFrom(id, before, repeated.events(), out);
        String cause = "a restart just after DDL that used a column or its name twice";
        if (repeated.effect() == RepeatedEvents.Effect.LOSES_VALUES && canReadAgain(now)) {
            stream.readAgain(id, cause);
        } else if (repeated.effect() != RepeatedEvents.Effect.NONE) {
            rows(id, cause).copyAgain("the sink may have only a part of that DDL");
        }
    }

    private SinkRows rows(TableId id, String cause) {
        return new SinkRows(settings, announcer, stream, id, cause, out);
    }

    private boolean canReadAgain(AnnouncedTable table) {
        return !table.key().isEmpty() && stream.canRead();
    }
}

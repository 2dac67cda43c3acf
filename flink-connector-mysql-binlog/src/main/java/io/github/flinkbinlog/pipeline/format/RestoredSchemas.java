package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.io.IOException;
import java.util.Objects;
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
 *   <li>After a task's failure it is <em>ahead</em>, because it is not reset. Added columns can
 *       simply be sent again. But an old event could now add a column twice, and an old row would
 *       put NULL into a renamed column. So any other table takes its latest schema at once. Up to
 *       the place of that schema only its deletes are emitted, and then it is read again.
 * </ul>
 */
final class RestoredSchemas {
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

    /** Call it first, as it has the later knowledge. */
    void skipTo(SchemaFollower.EarlierAttempt attempt) throws IOException {
        AnnouncedTables latest = AnnouncedTables.decode(attempt.state().current());
        AnnouncedTables previous = AnnouncedTables.decode(attempt.state().confirmed());
        for (TableId id : latest.ids()) {
            AnnouncedTable table = Objects.requireNonNull(latest.get(id));
            AnnouncedTable stored = announcer.tables().get(id);
            boolean altered = table.alterations() > (stored == null ? 0 : stored.alterations());
            if (altered && (table.dropped() || canReadAgain(table))) {
                repeat(id, Objects.requireNonNullElse(previous.get(id), table), table);
                announcer
                        .tables()
                        .putAhead(
                                id,
                                Objects.requireNonNullElse(
                                        latest.aheadUntil(id), attempt.offset()));
                if (!table.dropped()) {
                    stream.readAgain(id, "DDL between the last checkpoint and a failure");
                }
            } else if (altered && stored != null && stored.hasRenamedColumnIn(table)) {
                new TableUpdate(settings, announcer, stream, id, out).replayIsUnsafe();
            }
        }
    }

    void repeatSince(AnnouncedTables confirmed) throws IOException {
        for (TableId id : confirmed.ids()) {
            AnnouncedTable before = Objects.requireNonNull(confirmed.get(id));
            AnnouncedTable now = Objects.requireNonNull(announcer.tables().get(id));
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
        announcer.tables().put(id, before);
        AnnouncedTable target = now;
        if (now.dropped()) {
            if (!before.dropped()) {
                announcer.drop(id, out);
            }
        } else if (!before.givesNameAway(now)) {
            announcer.announce(id, out);
            announcer.alter(id, now, out);
        } else if (canReadAgain(now)) {
            // The coordinator knows columns only by name, so it cannot tell whether it has such an
            // event.
            announcer.rebuild(id, now, out);
            stream.readAgain(
                    id, "a restart in the middle of DDL that gave a column's name to another");
        } else {
            // This keeps all values, and is right if the coordinator has all of the events or none.
            target = TableEvolver.evolve(before, now, ColumnLineage.BY_NAME, settings.evolution());
            announcer.announce(id, out);
            announcer.alter(id, target, out);
        }
        announcer.tables().put(id, target.withAlterations(now.alterations()));
    }

    private boolean canReadAgain(AnnouncedTable table) {
        return !table.key().isEmpty() && stream.canRead();
    }
}

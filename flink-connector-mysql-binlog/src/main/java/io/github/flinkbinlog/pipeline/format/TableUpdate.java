package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.io.IOException;
import java.util.List;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.util.Collector;

/**
 * Brings one table in the sink up to date after one change on the server: first its columns, with
 * schema events, and then, through {@link SinkRows}, the rows that those events leave wrong.
 */
final class TableUpdate {
    private final PipelineSettings settings;
    private final Announcer announcer;
    private final SchemaFollower.Stream stream;
    private final TableId id;
    private final Collector<Event> out;
    private final PipelineLimits limits;
    private final SinkRows rows;

    /**
     * @param cause the change, in a few words for messages
     */
    TableUpdate(
            PipelineSettings settings,
            Announcer announcer,
            SchemaFollower.Stream stream,
            TableId id,
            String cause,
            Collector<Event> out) {
        this.settings = settings;
        this.announcer = announcer;
        this.stream = stream;
        this.id = announcer.tables().key(id);
        this.out = out;
        limits = new PipelineLimits(settings, this.id, cause);
        rows = new SinkRows(settings, announcer, stream, this.id, cause, out);
    }

    /** Follows a definition that came with no statement. */
    void followDefinition(TableDefinition definition) throws IOException {
        AnnouncedTable old = announcer.tables().get(id);
        if (old == null) {
            create(definition);
            return;
        }
        AnnouncedTable next = evolve(old, definition, ColumnLineage.BY_NAME);
        if (!next.equals(old)) {
            limits.checkEvolution(old, next, null, definition);
            announcer.alter(id, next, out);
            rows.mendColumns(next, StaleColumns.afterUnknownChange(old, next));
        }
    }

    void followStatement(TableStatement statement) throws IOException {
        AnnouncedTable old = announcer.tables().get(id);
        if (statement.outcome() == TableStatement.Outcome.REMOVED) {
            remove(old);
            return;
        }
        boolean arrived = statement.outcome() == TableStatement.Outcome.ARRIVED;
        TableDefinition before = arrived ? null : statement.before();
        TableDefinition after = statement.after();
        if (old != null) {
            alter(statement, old, before);
        } else if (before != null) {
            alter(statement, create(before), before);
        } else if (after != null) {
            create(after);
        }
        if (arrived && !statement.wasEmpty()) {
            rows.readArrived();
        }
    }

    private AnnouncedTable create(TableDefinition definition) throws IOException {
        AnnouncedTable table = announcer.describe(definition);
        announcer.create(id, table, out);
        return table;
    }

    private void alter(
            TableStatement statement, AnnouncedTable old, @Nullable TableDefinition before)
            throws IOException {
        AnnouncedTable next = old;
        TableDefinition after = statement.after();
        if (after != null) {
            next = evolve(old, after, statement.lineage());
            limits.checkEvolution(old, next, before, after);
        }
        statement.find(Kind.ROWS_AT_RISK).ifPresent(limits::warnOfRowsAtRisk);
        if (statement.empties()) {
            rows.empty(old);
        }
        boolean altered = announcer.alter(id, next, out);
        List<AnnouncedColumn> stale =
                StaleColumns.afterStatement(
                        statement, old, next, settings.behavior() != SchemaChangeBehavior.IGNORE);
        rows.mendAfter(statement, next, stale, altered);
    }

    private AnnouncedTable evolve(
            AnnouncedTable old, TableDefinition definition, ColumnLineage lineage) {
        return TableEvolver.evolve(
                old, announcer.describe(definition), lineage, settings.evolution());
    }

    /** Flink CDC cannot create a table twice, so one that comes back is only emptied. */
    private void remove(@Nullable AnnouncedTable old) throws IOException {
        if (old == null || old.dropped() || !settings.sendsSchemaChanges()) {
            return;
        }
        if (stream.isCreatedAgain(id)) {
            rows.empty(old);
        } else {
            announcer.drop(id, out);
        }
    }
}

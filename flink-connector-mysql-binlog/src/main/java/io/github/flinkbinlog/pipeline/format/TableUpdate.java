package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.TableEvolver;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.ColumnLineage;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.format.SchemaFollower.EmittedRows;
import java.io.IOException;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.cdc.common.pipeline.SchemaChangeBehavior;
import org.apache.flink.util.Collector;

/**
 * Brings one table in the sink up to date after it has changed on the server: first its columns,
 * with schema events, and then its rows, by having the table read where events leave them wrong.
 */
final class TableUpdate {
    private final PipelineSettings settings;
    private final Announcer announcer;
    private final SchemaFollower.Stream stream;
    private final TableId id;
    private final Collector<Event> out;

    private String cause = "a change of its definition or of the options for types";

    /** Whether the sink is known to have none of the table's rows. */
    private boolean sinkIsEmpty;

    TableUpdate(
            PipelineSettings settings,
            Announcer announcer,
            SchemaFollower.Stream stream,
            TableId id,
            Collector<Event> out) {
        this.settings = settings;
        this.announcer = announcer;
        this.stream = stream;
        this.id = announcer.tables().key(id);
        this.out = out;
    }

    /** Follows a definition that came with no statement, so any column that differs is suspect. */
    void followDefinition(TableDefinition definition) throws IOException {
        AnnouncedTable old = announcer.tables().get(id);
        AnnouncedTable wanted = announcer.describe(definition);
        if (old == null) {
            announcer.create(id, wanted, out);
            return;
        }
        AnnouncedTable next =
                TableEvolver.evolve(old, wanted, ColumnLineage.BY_NAME, settings.evolution());
        if (!next.equals(old)) {
            limits().checkEvolution(old, next, null, definition);
            announcer.alter(id, next, out);
            if (next.columns().stream().anyMatch(column -> !keepsValues(old, column))) {
                sendAgain(next);
            }
        }
    }

    void followStatement(TableStatement statement) throws IOException {
        cause = statement.describe();
        AnnouncedTable old = announcer.tables().get(id);
        if (old != null && announcer.tables().aheadUntil(id) != null) {
            replay(statement, old);
            return;
        } else if (statement.outcome() == TableStatement.Outcome.REMOVED) {
            remove(old);
            return;
        }
        boolean arrived = statement.outcome() == TableStatement.Outcome.ARRIVED;
        TableDefinition before = arrived ? null : statement.before();
        if (old == null && before != null) {
            old = announcer.describe(before);
            announcer.create(id, old, out);
        }
        boolean emptied =
                arrived || statement.find(Kind.TRUNCATED, Kind.TRUNCATED_WHILE_EMPTY).isPresent();
        TableDefinition after = statement.after();
        sinkIsEmpty = emittedRows() == EmittedRows.CURRENT && (emptied || statement.wasEmpty());
        if (old == null) {
            if (after != null) {
                announcer.create(id, announcer.describe(after), out);
            }
        } else {
            AnnouncedTable next =
                    after == null
                            ? old
                            : TableEvolver.evolve(
                                    old,
                                    announcer.describe(after),
                                    statement.lineage(),
                                    settings.evolution());
            if (after != null) {
                limits().checkEvolution(old, next, before, after);
            }
            if (emptied) {
                empty(old);
            }
            boolean altered = announcer.alter(id, next, out);
            mendRows(statement, old, next, altered);
        }
        if (arrived && !statement.wasEmpty() && emittedRows() != EmittedRows.AHEAD) {
            readArrivedRows();
        }
    }

    /**
     * The sink has this statement's columns, and the table will be read. Only removals are left.
     */
    private void replay(TableStatement statement, AnnouncedTable table) throws IOException {
        boolean emptied =
                statement.outcome() != TableStatement.Outcome.STAYED
                        || statement.find(Kind.TRUNCATED, Kind.TRUNCATED_WHILE_EMPTY).isPresent();
        boolean losesRows =
                statement.find(Kind.ROWS_CHANGED, Kind.STATEMENT_DML, Kind.UNREADABLE).isPresent()
                        || table.keyColumns().stream()
                                .anyMatch(
                                        column ->
                                                statement.lists(
                                                        Kind.VALUES_CHANGED, column.source()));
        if (!table.dropped()
                && (emptied
                        || (losesRows
                                && settings.onUnloggedChange()
                                        == PipelineSettings.OnUnloggedChange.REPAIR))) {
            truncateAndRead();
        }
    }

    /** Rows that are emitted a second time would have NULL in a column that was renamed since. */
    void replayIsUnsafe() throws IOException {
        cause = "a failure that came before a checkpoint had the renaming of a column";
        copyAgain(
                "rows that are sent a second time would lack that column, and cannot be replaced");
    }

    /** Flink CDC cannot create a table twice, so one that comes back is only emptied. */
    private void remove(@Nullable AnnouncedTable old) throws IOException {
        if (old == null || old.dropped() || !settings.sendsSchemaChanges()) {
            return;
        }
        if (stream.isCreatedAgain(id)) {
            empty(old);
        } else {
            announcer.drop(id, out);
        }
    }

    private void empty(AnnouncedTable table) throws IOException {
        EmittedRows rows = emittedRows();
        boolean mayHaveOlderRows = stream.snapshotWasInterrupted() && !table.key().isEmpty();
        if (!settings.sendsSchemaChanges() || (rows == EmittedRows.AHEAD && !mayHaveOlderRows)) {
            return;
        }
        announcer.truncate(id, out);
        if (rows == EmittedRows.AHEAD || rows == EmittedRows.PARTLY_AHEAD) {
            stream.readAsNew(id, cause);
        }
    }

    private void readArrivedRows() {
        if (stream.canRead()) {
            stream.readAsNew(id, cause);
        } else {
            limits().refuseStaleRows(
                            "it came with rows that the binlog does not have, and "
                                    + whyUnreadable(),
                            false);
        }
    }

    private void mendRows(
            TableStatement statement, AnnouncedTable old, AnnouncedTable next, boolean altered)
            throws IOException {
        EmittedRows rows = emittedRows();
        statement
                .find(Kind.ROWS_AT_RISK)
                .ifPresent(
                        effect ->
                                limits().warn(
                                                "its new copy has "
                                                        + effect.cause()
                                                        + ", and the binlog does not show rows that were left out of it"));
        boolean unlogged =
                statement.outcome() == TableStatement.Outcome.STAYED
                        && statement
                                .find(Kind.ROWS_CHANGED, Kind.STATEMENT_DML, Kind.UNREADABLE)
                                .isPresent();
        boolean newKeys =
                !sinkIsEmpty
                        && next.keyColumns().stream()
                                .anyMatch(column -> hasOtherValues(statement, old, column));
        if (rows == EmittedRows.NONE) {
            return;
        } else if (rows != EmittedRows.AHEAD && (unlogged || newKeys)) {
            copyAgain(
                    unlogged
                            ? "rows may have changed or gone that the binlog does not have"
                                    + (statement.find(Kind.STATEMENT_DML).isPresent()
                                            ? " (every session needs binlog_format=ROW)"
                                            : "")
                            : "the values of its key may have changed");
        } else if (rows != EmittedRows.CURRENT && altered) {
            // The snapshot's rows were cut down to the old columns. A table with no key never is.
            if (!next.key().isEmpty()) {
                sendAgain(next);
            } else if (settings.sinkDeletesTables()) {
                truncateAndRead();
            }
        } else if (rows != EmittedRows.AHEAD
                && next.columns().stream().anyMatch(column -> isStale(statement, old, column))) {
            sendAgain(next);
        }
    }

    /** Whether the sink's old rows lack a column's values once the events are applied. */
    private boolean isStale(TableStatement statement, AnnouncedTable old, AnnouncedColumn column) {
        AnnouncedColumn former = old.withId(column.id()).orElse(null);
        if (former == null) {
            return settings.behavior() != SchemaChangeBehavior.IGNORE
                    && (statement.lists(Kind.VALUES_CHANGED, column.source())
                            || old.hadName(column.name()));
        }
        return !column.source().isEmpty()
                && (hasOtherValues(statement, old, column)
                        || !former.type().widensTo(column.type())
                        || (column.type().isText()
                                && statement.lists(Kind.RESHAPED, column.source()))
                        || (settings.behavior() == SchemaChangeBehavior.LENIENT
                                && !former.name().equals(column.name())));
    }

    private static boolean hasOtherValues(
            TableStatement statement, AnnouncedTable old, AnnouncedColumn column) {
        String formerSource = old.withId(column.id()).orElseThrow().source();
        return statement.changedValuesOf(column.source())
                || !statement.lineage().originOf(column.source()).equals(formerSource);
    }

    private static boolean keepsValues(AnnouncedTable old, AnnouncedColumn column) {
        return old.withId(column.id())
                .filter(former -> former.type().widensTo(column.type()))
                .isPresent();
    }

    /** Replaces each of the sink's rows by its key. */
    private void sendAgain(AnnouncedTable table) throws IOException {
        if (sinkIsEmpty || emittedRows() == EmittedRows.NONE) {
            return;
        } else if (!stream.canRead()) {
            limits().refuseStaleRows(
                            "the values of its old rows have changed, and " + whyUnreadable(),
                            false);
        } else if (table.key().isEmpty()) {
            copyAgain(
                    "the values of its old rows have changed, and it has no key by which to replace them");
        } else {
            stream.readAgain(id, cause);
        }
    }

    /**
     * Emptying a table takes the user's consent, because a route or the sink may withhold the
     * event.
     */
    private void copyAgain(String reason) throws IOException {
        boolean repairable = stream.canRead() && settings.sinkDeletesTables();
        if (repairable && settings.onUnloggedChange() == PipelineSettings.OnUnloggedChange.REPAIR) {
            truncateAndRead();
        } else {
            limits().refuseStaleRows(reason, repairable);
        }
    }

    private void truncateAndRead() throws IOException {
        announcer.truncate(id, out);
        stream.readAsNew(id, cause);
    }

    private static String whyUnreadable() {
        return "it cannot be read again from files, or before an end that 'scan.bounded.mode' names";
    }

    private EmittedRows emittedRows() {
        return stream.emittedRows(id);
    }

    private PipelineLimits limits() {
        return new PipelineLimits(settings, id, cause);
    }
}

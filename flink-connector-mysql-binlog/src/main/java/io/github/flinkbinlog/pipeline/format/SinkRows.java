package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.pipeline.schema.AnnouncedColumn;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.schema.StatementEffect.Kind;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.format.SchemaFollower.EmittedRows;
import java.io.IOException;
import java.util.List;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.util.Collector;

/**
 * Mends one table's rows in the sink, after a change that logged none. There are two ways:
 *
 * <ul>
 *   <li><em>Replacing</em> reads the table again, and each row overwrites the one with its key.
 *   <li><em>Copying</em> empties the sink's table first. It is needed if rows have gone or have no
 *       key to be found by. It takes the user's consent, because a route or the sink may withhold
 *       the truncation.
 * </ul>
 */
final class SinkRows {
    private static final String UNREADABLE =
            "it cannot be read again from files, or before an end that 'scan.bounded.mode' names";

    private final PipelineSettings settings;
    private final Announcer announcer;
    private final SchemaFollower.Stream stream;
    private final TableId id;
    private final String cause;
    private final Collector<Event> out;
    private final PipelineLimits limits;

    /**
     * @param cause the change, in a few words for messages
     */
    SinkRows(
            PipelineSettings settings,
            Announcer announcer,
            SchemaFollower.Stream stream,
            TableId id,
            String cause,
            Collector<Event> out) {
        this.settings = settings;
        this.announcer = announcer;
        this.stream = stream;
        this.id = id;
        this.cause = cause;
        this.out = out;
        limits = new PipelineLimits(settings, id, cause);
    }

    /**
     * Does the least that makes the rows right after a statement's schema events.
     *
     * @param table the table after those events
     * @param stale the columns whose old values the events have left wrong
     * @param altered whether there were any events
     */
    void mendAfter(
            TableStatement statement,
            AnnouncedTable table,
            List<AnnouncedColumn> stale,
            boolean altered)
            throws IOException {
        if (statement.changesUnloggedRows() && hasRowsFromBefore()) {
            copyAgain(
                    "rows may have changed or gone that the binlog does not have"
                            + (statement.find(Kind.STATEMENT_DML).isPresent()
                                    ? " (every session needs binlog_format=ROW)"
                                    : ""));
        } else if (!statement.leavesNoOldRows()) {
            mendColumns(table, stale);
        }
        if (altered && hasRowsFromAfter()) {
            completeSnapshotRows(table);
        }
    }

    /** Gives the rows from before the change their present values in these columns. */
    void mendColumns(AnnouncedTable table, List<AnnouncedColumn> stale) throws IOException {
        if (stale.isEmpty() || !hasRowsFromBefore()) {
            return;
        } else if (stale.stream().anyMatch(table::isKey)) {
            copyAgain("the values of its key may have changed");
        } else if (!stream.canRead()) {
            limits.refuseStaleRows(
                    "the values of its old rows have changed, and " + UNREADABLE, false);
        } else if (table.key().isEmpty()) {
            copyAgain(
                    "the values of its old rows have changed, and it has no key by which to replace them");
        } else {
            stream.readAgain(id, cause);
        }
    }

    /**
     * Mends the rows that a snapshot read after the statement, but emitted with the columns from
     * before it. A table with no key has such rows only if later DDL gave it those columns back:
     * otherwise the snapshot leaves it to the stream.
     */
    private void completeSnapshotRows(AnnouncedTable table) throws IOException {
        if (table.key().isEmpty()) {
            if (settings.sinkDeletesTables()) {
                truncateAndRead();
            }
        } else if (stream.canRead()) {
            stream.readAgain(id, cause);
        } else {
            limits.refuseStaleRows("its snapshot lacks the new columns, and " + UNREADABLE, false);
        }
    }

    /** Follows a statement that removed all rows. A snapshot's later rows have to be read again. */
    void empty(AnnouncedTable table) throws IOException {
        boolean isInSnapshot = emittedRows() == EmittedRows.AHEAD;
        boolean mayHaveOlderRows = stream.snapshotWasInterrupted() && !table.key().isEmpty();
        if (!settings.sendsSchemaChanges() || (isInSnapshot && !mayHaveOlderRows)) {
            return;
        }
        announcer.truncate(id, out);
        if (hasRowsFromAfter()) {
            stream.readAsNew(id, cause);
        }
    }

    /** Reads the rows with which a table was renamed into place, unless the snapshot has them. */
    void readArrived() {
        if (emittedRows() == EmittedRows.AHEAD) {
            return;
        } else if (stream.canRead()) {
            stream.readAsNew(id, cause);
        } else {
            limits.refuseStaleRows(
                    "it came with rows that the binlog does not have, and " + UNREADABLE, false);
        }
    }

    /** Copies the table, or else stops or warns with this reason. */
    void copyAgain(String reason) throws IOException {
        if (!copyIfAllowed()) {
            limits.refuseStaleRows(reason, canCopy());
        }
    }

    /** Copies the table if that is possible and the user has agreed. Returns whether it did. */
    boolean copyIfAllowed() throws IOException {
        boolean allowed =
                canCopy()
                        && settings.onUnloggedChange() == PipelineSettings.OnUnloggedChange.REPAIR;
        if (allowed) {
            truncateAndRead();
        }
        return allowed;
    }

    private boolean canCopy() {
        return stream.canRead() && settings.sinkDeletesTables();
    }

    private void truncateAndRead() throws IOException {
        announcer.truncate(id, out);
        stream.readAsNew(id, cause);
    }

    /** Whether the sink may have rows as they were before the change. */
    private boolean hasRowsFromBefore() {
        return emittedRows() == EmittedRows.CURRENT || emittedRows() == EmittedRows.PARTLY_AHEAD;
    }

    /** Whether the sink may have rows that a snapshot read after the change. */
    private boolean hasRowsFromAfter() {
        return emittedRows() == EmittedRows.AHEAD || emittedRows() == EmittedRows.PARTLY_AHEAD;
    }

    private EmittedRows emittedRows() {
        return stream.emittedRows(id);
    }
}

package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.transaction.PartialTransaction;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.transaction.TransactionBuffer;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import javax.annotation.Nullable;

/**
 * Decodes one committed transaction a row at a time, skipping the rows that were emitted before a
 * restart.
 */
final class TransactionDecoder {
    private static final Log LOG = Log.of(TransactionDecoder.class);

    private final Transaction transaction;
    private final Origin commit;
    private final TransactionBuffer.Reader events;

    /** The part to skip, which is usually {@link PartialTransaction#NOTHING}. */
    private final PartialTransaction given;

    private final TableMapCache maps;
    private final SchemaTracker definitions;
    private final LogCursor cursor;

    /** For each table, the rows passed in events before the current one. */
    private final Map<TableId, Long> passed = new HashMap<>(2);

    /** The event with the SQL text that caused the next rows, if the server logs that. */
    private @Nullable Event query;

    private @Nullable LoggedChange change;
    private long rowsOfEvent;
    private long rowsToSkip;

    /** Whether the user's {@code skip-rows}, which applies to one event, is still to be used. */
    private boolean skipRowsDue = true;

    /** Whether the transaction has concerned a captured table, so that its commit is emitted. */
    private boolean relevant;

    TransactionDecoder(
            Transaction transaction,
            Origin commit,
            TransactionBuffer buffer,
            PartialTransaction given,
            TableMapCache maps,
            SchemaTracker definitions,
            LogCursor cursor) {
        this.transaction = transaction;
        this.commit = commit;
        this.events = buffer.reader();
        this.given = given;
        this.maps = maps;
        this.definitions = definitions;
        this.cursor = cursor;
    }

    /**
     * Emits the next row, and any statements before it. Returns false once it has emitted the
     * commit.
     */
    boolean next(ChangeHandler handler) throws IOException {
        while (!nextRow(handler)) {
            Event event = events.next();
            if (event == null) {
                if (relevant) {
                    handler.commit(commit);
                }
                return false;
            }
            open(event, handler);
        }
        return true;
    }

    private boolean nextRow(ChangeHandler handler) throws IOException {
        LoggedChange row = change;
        if (row == null) {
            return false;
        }
        try {
            while (row.next()) {
                if (rowsOfEvent >= rowsToSkip) {
                    Change visible = row.visible();
                    if (visible != null) {
                        handler.change(visible, transaction);
                    }
                    rowsOfEvent++;
                    return true;
                }
                rowsOfEvent++;
            }
        } catch (CorruptDataException e) {
            throw new BinlogException(
                    "The rows of "
                            + row.table().id()
                            + " at "
                            + row.file()
                            + ":"
                            + row.position()
                            + " cannot be read: "
                            + e.getMessage(),
                    e);
        }
        passed.merge(row.table().id(), rowsOfEvent, Long::sum);
        change = null;
        return false;
    }

    private void open(Event event, ChangeHandler handler) throws IOException {
        if (event.type() == EventType.TABLE_MAP) {
            maps.register(event);
        } else if (event.type().isRows()) {
            openRows(event, handler);
        } else if (TransactionBuffer.isStatement(event)) {
            statement(event, handler);
        } else {
            query = event.copy();
        }
    }

    private void openRows(Event event, ChangeHandler handler) throws IOException {
        MappedTable table = maps.tableOf(event);
        if (table == null || !handler.wants(table.id(), transaction)) {
            return;
        }
        MappedTable.Layout layout = definitions.layout(table, cursor, handler);
        if (layout == null) {
            return;
        }
        relevant = true;
        change = new LoggedChange(transaction, event, query, layout);
        rowsOfEvent = 0;
        rowsToSkip = 0;
        if (given != PartialTransaction.NOTHING) {
            rowsToSkip =
                    Math.max(
                            skippedByUser(),
                            given.rows().getOrDefault(table.id(), 0L)
                                    - passed.getOrDefault(table.id(), 0L));
        }
    }

    private long skippedByUser() {
        if (events.index() < given.skipEvents()) {
            return Long.MAX_VALUE;
        }
        long rows = skipRowsDue ? given.skipRows() : 0;
        skipRowsDue = false;
        return rows;
    }

    private void statement(Event event, ChangeHandler handler) throws IOException {
        Statement statement = Statement.of(event);
        List<StatementEffect> effects = definitions.apply(statement, cursor.offset(), handler);
        // Decoding pauses only after a row, so a statement was emitted if a later row was.
        boolean givenBefore =
                events.index() < given.skipEvents()
                        || given.rows().entrySet().stream()
                                .anyMatch(
                                        rows ->
                                                passed.getOrDefault(rows.getKey(), 0L)
                                                        < rows.getValue());
        if (!effects.isEmpty()) {
            relevant = true;
            if (!givenBefore) {
                if (statement.isDdl()) {
                    // The statement's text is left out, since options such as CONNECTION contain
                    // passwords.
                    LOG.info(
                            "Applied the DDL at {} to the definition of {}.",
                            transaction.start(),
                            effects.stream()
                                    .map(effect -> effect.table().toString())
                                    .distinct()
                                    .collect(Collectors.joining(", ")));
                }
                handler.statement(
                        new LoggedStatement(
                                statement, effects, new EventOrigin(transaction, event)),
                        transaction);
            }
        }
    }

    /** The part that has been emitted so far. */
    PartialTransaction progress() {
        Map<TableId, Long> rows = new HashMap<>(passed);
        if (change != null) {
            rows.merge(change.table().id(), rowsOfEvent, Long::sum);
        }
        given.rows().forEach((table, count) -> rows.merge(table, count, Math::max));
        return new PartialTransaction(
                transaction.gtid(),
                transaction.server(),
                transaction.fingerprint(),
                rows,
                given.skipEvents(),
                given.skipRows());
    }
}

package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.start.DeferredLookup;
import io.github.flinkbinlog.change.start.DefinitionLookup;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.history.LaterDefinitions;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.StatementNeeds;
import io.github.flinkbinlog.schema.sql.ParsedStatement;
import io.github.flinkbinlog.schema.sql.Statement;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;

/**
 * Keeps the table definitions at the reader's offset. It applies DDL, and looks up unknown tables
 * when they are needed.
 */
final class SchemaTracker implements AutoCloseable {
    private static final Log LOG = Log.of(SchemaTracker.class);

    private final Binlog log;
    private final TableFilter tables;
    private final boolean requireNames;

    /** Tables known from table maps alone. DDL on one makes it worth another look-up. */
    private final Set<TableId> noted = new HashSet<>();

    private SchemaState beforeTransaction;
    private SchemaState current;
    private boolean transactionHasRows;

    /** Not null while the start's look-up of the definitions is put off. */
    private @Nullable DeferredLookup deferred;

    SchemaTracker(Binlog log, SchemaState schemas, TableFilter tables, boolean requireNames) {
        this.log = log;
        this.tables = tables;
        this.requireNames = requireNames;
        beforeTransaction = schemas;
        current = schemas;
        LaterDefinitions later = schemas.later();
        deferred = later == null ? null : new DeferredLookup(log, later);
    }

    /** What belongs with the reader's offset, which moves only at the end of a transaction. */
    SchemaState at(LogOffset offset) {
        if (deferred != null && deferred.isReachedAt(offset)) {
            settle(deferred.adopt(current));
        }
        return beforeTransaction;
    }

    SchemaState current() {
        return current;
    }

    void transactionEnded() {
        beforeTransaction = current;
        transactionHasRows = false;
    }

    /** Notes a table map. Every one that the reader meets must come here, captured or not. */
    void rowsLogged(TableId table) {
        transactionHasRows = true;
        current = current.withRowsIn(table);
    }

    /** Skips an event of a transaction that was read before, or that the start leaves out. */
    void passOver(@Nullable Statement ddl) {
        current = (ddl == null ? current : current.apply(ddl).schemas()).withoutEmptyTables();
    }

    /**
     * Applies a statement, and returns what it did to captured tables.
     *
     * @param offset the place before the statement's transaction
     */
    List<StatementEffect> apply(Statement statement, LogOffset offset, ChangeHandler handler)
            throws IOException {

        if (deferred != null) {
            if (!deferred.isReachedAt(offset)
                    && !current.needsOf(statement).concernsCapturedTables()) {
                return List.of();
            }
            settle(deferred.settle(current, offset));
        }
        if (statement.command() instanceof ParsedStatement.AlterTable alter) {
            reportIfHidden(alter.table(), handler);
        }
        StatementNeeds needs = current.needsOf(statement);
        if (log.hasCatalog() && needs.swapsInUnknownCopy()) {
            fillFrom(DefinitionLookup.searchWholeLog(log, offset, tables));
        } else if (log.hasCatalog() && needs.unknownTemplate() != null) {
            fillFrom(DefinitionLookup.definitionsAt(log, offset, tables, false));
        }
        TableId dropped = needs.droppedTableWithCopy();
        boolean startsSwap =
                dropped != null && DropSwapLookahead.findsRename(log, offset, needs, dropped);
        // The table map of CREATE TABLE ... SELECT has passed before the statement is applied.
        SchemaState.Applied applied =
                transactionHasRows
                        ? current.apply(statement)
                        : current.applyWatchingRows(statement);
        current = applied.schemas();
        applied.effects().forEach(effect -> noted.remove(effect.table()));
        return startsSwap ? List.of() : applied.effects();
    }

    /** The decoders for a table's rows, or null if they are a MariaDB sequence's. */
    @Nullable
    MappedTable.Layout layout(MappedTable table, LogCursor cursor, ChangeHandler handler)
            throws IOException {

        if (deferred != null) {
            TableDefinition confirmed = deferred.confirmedBy(table);
            if (confirmed != null) {
                return table.layout(confirmed);
            }
            settle(deferred.settle(current, cursor.offset()));
        }
        TableDefinition known = current.definition(table.id());
        if (known == null && table.isSequence(current)) {
            return null;
        }
        if (known == null && log.hasCatalog()) {
            reportIfHidden(table.id(), handler);
            known = lookUp(table, cursor.offset());
        } else if (known == null && !noted.contains(table.id())) {
            known = lookUpSupplied(table, cursor.offset());
        }
        MappedTable.Layout layout = table.layout(known);
        if (known == null && noted.add(table.id())) {
            // Keep what the table map says, so that later DDL can be compared with it.
            boolean unchanged = current == beforeTransaction;
            current = current.with(layout.definition());
            beforeTransaction = unchanged ? current : beforeTransaction;
        }
        return layout;
    }

    /**
     * Reports a table that was neither listed at the start nor created since. That the user can see
     * it by now changes nothing, as a job restarts by itself once the missing grant is given.
     */
    private void reportIfHidden(TableId table, ChangeHandler handler) throws IOException {
        if (!log.hasCatalog() || !tables.matches(table) || !current.mayHide(table)) {
            return;
        }
        SelectGrants grants = new SelectGrants(log.connection());
        if (!grants.isKnownAbsent(table)) {
            handler.hiddenTable(table, grants.grantOn(table));
        }
    }

    private @Nullable TableDefinition lookUp(MappedTable table, LogOffset offset)
            throws IOException {
        if (!noted.contains(table.id())) {
            fillFrom(DefinitionLookup.definitionsAt(log, offset, tables, false));
            if (current.definition(table.id()) == null
                    && requireNames
                    && !table.isNamed()
                    && log.hasCatalog()) {
                fillFrom(DefinitionLookup.searchWholeLog(log, offset, tables));
            }
        }
        TableDefinition known = current.definition(table.id());
        if (known == null && requireNames && !table.isNamed()) {
            new SelectGrants(log.connection()).requireTable(table.id());
            throw DefinitionLookup.unknown(table.id(), offset.position());
        }
        return known;
    }

    private @Nullable TableDefinition lookUpSupplied(MappedTable table, LogOffset offset)
            throws IOException {
        TableDefinition supplied = log.suppliedDefinition(table.id(), offset.position());
        if (supplied != null) {
            fillFrom(SchemaState.empty(tables).with(supplied));
        } else if (!table.isNamed()) {
            LOG.warn(
                    "The files have no definition of {} at {}, so its columns bind by position, and an unsigned integer, an ENUM or a character set may be misread. Supply it with 'schema.path' or 'schema.hostname'.",
                    table.id(),
                    offset.position());
        }
        return current.definition(table.id());
    }

    private void fillFrom(SchemaState found) {
        current = current.fillFrom(found);
        beforeTransaction = beforeTransaction.fillFrom(found);
    }

    /** Ends the deferral. No statement has changed the definitions during it. */
    private void settle(SchemaState settled) {
        current = settled;
        beforeTransaction = settled;
        close();
    }

    @Override
    public void close() {
        if (deferred != null) {
            deferred.close();
            deferred = null;
        }
    }
}

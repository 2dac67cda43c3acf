package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.CascadingForeignKey;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangePlanner;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Finds where the tool's snapshot starts, and tells what would keep it from being complete. */
final class SnapshotStart {
    private SnapshotStart() {}

    static FeedState find(
            ServerBinlog log, TableFilter filter, TableSelection selection, Terminal terminal)
            throws IOException {
        SelectGrants grants = new SelectGrants(log.connection());
        grants.requireTables(filter);
        String hiddenTables = grants.hiddenTablesWarning(filter);
        if (hiddenTables != null) {
            terminal.warn(hiddenTables);
        }
        ResumeState start = StartLocator.beforeSnapshot(log, filter);
        // A table whose DDL was in flight is missing from one of the two lists.
        Map<TableId, TableDefinition> tables = new TreeMap<>();
        start.schemas().captured().forEach(table -> tables.put(table.id(), table));
        log.presentTables(filter).forEach(table -> tables.put(table.id(), table));
        tables.keySet().removeIf(selection.toPredicate().negate());
        warnOfUnloggedDatabases(log, tables.values(), selection, terminal);
        warnOfCascades(log, filter, selection, terminal);
        if (tables.isEmpty()) {
            terminal.warn("the snapshot has no rows, as no table that the user sees is selected.");
        }
        List<KeyRange> ranges = tables.values().stream().map(RangePlanner::whole).toList();
        return new FeedState(start, null, new SnapshotState(ranges, SnapshotCoverage.NONE, false));
    }

    static void warnOfCascades(
            ServerBinlog log, TableFilter filter, TableSelection selection, Terminal terminal)
            throws IOException {
        Predicate<TableId> selected = selection.toPredicate();
        for (CascadingForeignKey key : new ServerCatalog(log.connection()).cascades(filter)) {
            if (selected.test(key.table())) {
                terminal.warn(
                        "the foreign key %s of %s changes rows by CASCADE or SET NULL. The server does not log those changes, so they are not shown. Their cause is in the changes of %s."
                                .formatted(key.name(), key.table(), key.parent()));
            }
        }
    }

    static void warnOfUnloggedDatabases(
            ServerBinlog log,
            Collection<TableDefinition> tables,
            TableSelection selection,
            Terminal terminal)
            throws IOException {
        List<String> databases =
                tables.stream()
                        .map(TableDefinition::id)
                        .filter(selection.toPredicate())
                        .map(TableId::database)
                        .distinct()
                        .toList();
        for (String database : databases) {
            if (!log.server().logsDatabase(database)) {
                terminal.warn(
                        "the server leaves the database "
                                + database
                                + " out of its binlog, so it has no changes to show. See binlog-do-db and binlog-ignore-db in the server's configuration.");
            }
        }
    }
}

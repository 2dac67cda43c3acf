package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.DescribedFileBinlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.SharedStarts;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.VirtualColumn;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.LaterDefinitions;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.split.RepairState;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.transport.Server;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/** Finds where a channel with no state starts, and checks that its tables fit the declaration. */
final class FreshStart {
    private sealed interface Outcome {}

    private record Planned(ChannelPlan plan) implements Outcome {}

    private record ScanFirst(SharedStarts.LongScan scan) implements Outcome {}

    private final Channel channel;
    private final TableFilter tables;

    FreshStart(Channel channel) {
        this.channel = channel;
        this.tables = channel.source().tables();
    }

    /**
     * A long scan for DDL runs between two steps, so that it keeps no other table from the pool.
     */
    ChannelPlan onServer(PlanningPool pool) throws IOException {
        long asked = System.nanoTime();
        try (SharedStarts starts = new SharedStarts(channel.server())) {
            Outcome first = pool.forStart(channel, asked, log -> begin(log, starts));
            if (first instanceof Planned planned) {
                return planned.plan();
            }
            ((ScanFirst) first).scan().run();
            return pool.forStart(channel, asked, log -> withoutSnapshot(log, starts));
        }
    }

    ChannelPlan inFiles() throws IOException {
        try (Binlog log = channel.open()) {
            checkEnd(log);
            ResumeState start = new StartLocator(log).locate(channel.own().start(), tables);
            if (log instanceof DescribedFileBinlog described) {
                start = described.complete(start);
            }
            validateAgainstFiles(log, start);
            return streamOnly(start, null);
        }
    }

    private void checkEnd(Binlog log) throws IOException {
        if (channel.own().end() instanceof LogBoundary.AtPosition end) {
            end.requireIn(log.files().get(0));
        }
    }

    private Outcome begin(ServerBinlog log, SharedStarts starts) throws IOException {
        checkEnd(log);
        checkGrants(log.server());
        if (channel.own().snapshot() != ChannelSettings.Snapshot.NONE) {
            return new Planned(withSnapshot(log, starts));
        }
        // Files that are read in parallel each need the definitions at their start, and so does a
        // format that announces them.
        ResumeState unscanned =
                channel.source().parallelFiles() || channel.format().followsSchemas()
                        ? null
                        : starts.locateWithoutScan(log, channel.own().start(), tables);
        LaterDefinitions later = unscanned == null ? null : unscanned.schemas().later();
        if (unscanned != null && later != null && fits(later.schemas().captured())) {
            checkLogging(log, later.schemas());
            return new Planned(
                    streamOnly(unscanned, channel.endsAtServersEnd() ? starts.end(log) : null));
        }
        SharedStarts.LongScan scan = starts.longScanFor(log, channel.own().start());
        return scan == null ? new Planned(withoutSnapshot(log, starts)) : new ScanFirst(scan);
    }

    private ChannelPlan withoutSnapshot(ServerBinlog log, SharedStarts starts) throws IOException {
        ResumeState start = starts.locate(log, channel.own().start(), tables);
        List<TableDefinition> atStart = start.schemas().captured();
        // With thousands of tables, another look at the catalog takes seconds.
        if (!fits(atStart)) {
            validate(log, log.presentTables(tables), atStart);
        }
        checkLogging(log, start.schemas());
        return streamOnly(start, channel.endsAtServersEnd() ? starts.end(log) : null);
    }

    private ChannelPlan withSnapshot(ServerBinlog log, SharedStarts starts) throws IOException {
        ResumeState start = starts.beforeSnapshot(log, tables);
        // A table whose DDL was in flight is missing from one of the two lists.
        List<TableDefinition> present = log.presentTables(tables);
        validate(log, present, start.schemas().captured());
        checkLogging(log, start.schemas());
        List<TableId> ids =
                Stream.concat(start.schemas().captured().stream(), present.stream())
                        .map(TableDefinition::id)
                        .distinct()
                        .sorted()
                        .toList();
        StreamSplit stream =
                StreamSplit.last(channel.name(), start, null)
                        .withRepair(channel.repairs() ? RepairState.INITIAL : null);
        return new ChannelPlan(stream, ids, null, false, 0);
    }

    /** Checks that the server logs the changes of these tables. */
    private void checkLogging(ServerBinlog log, SchemaState schemas) throws IOException {
        if (channel.own().snapshot() != ChannelSettings.Snapshot.ONLY) {
            warnOfGapsInLog(log.server(), new ServerCatalog(log.connection()), schemas.captured());
        }
        for (TableId copy : schemas.workingCopies()) {
            channel.warn(
                    "The table "
                            + copy
                            + " is not read, as its name is that of an online schema change's copy. To read it, give it a 'table-name' that does not match the original's name.");
        }
        requireLogged(log, schemas.captured());
    }

    /** A job needs no SELECT if it takes no snapshot and the binlog names the columns. */
    private void checkGrants(Server server) throws IOException {
        boolean snapshot = channel.own().snapshot() != ChannelSettings.Snapshot.NONE;
        SelectGrants grants = new SelectGrants(server.connection());
        if (snapshot || !"FULL".equals(server.variable("binlog_row_metadata"))) {
            grants.requireTables(tables);
        }
        String hiddenTables = snapshot ? grants.hiddenTablesWarning(tables) : null;
        if (hiddenTables != null) {
            channel.warn(hiddenTables);
        }
    }

    /** Warns of the changes that this server would log wrongly, or not at all. */
    private void warnOfGapsInLog(
            Server server, ServerCatalog catalog, List<TableDefinition> captured)
            throws IOException {
        if (!channel.repairs()) {
            catalog.cascadeWarnings(tables).forEach(channel::warn);
        }
        String unloggedDdl = server.unloggedDdlWarning();
        if (unloggedDdl != null) {
            channel.warn(unloggedDdl);
        }
        for (VirtualColumn virtual : catalog.virtualColumns(captured)) {
            if (channel.format().reads(virtual.column().name())) {
                virtual.warnings(server.connection().version()).forEach(channel::warn);
            }
        }
    }

    private static void requireLogged(ServerBinlog log, List<TableDefinition> captured)
            throws IOException {
        for (String database :
                captured.stream().map(table -> table.id().database()).distinct().toList()) {
            if (!log.server().logsDatabase(database)) {
                throw new BinlogException(
                        "The server leaves the database "
                                + database
                                + " out of its binlog, so its changes cannot be read. Change binlog-do-db or binlog-ignore-db in the server's configuration.");
            }
        }
    }

    private ChannelPlan streamOnly(ResumeState start, @Nullable LogOffset end) {
        return new ChannelPlan(
                StreamSplit.last(channel.name(), start, end),
                List.of(),
                null,
                channel.source().parallelFiles(),
                0);
    }

    /**
     * The declaration may describe the tables as they are now, as they were at the start, or both.
     */
    private void validate(
            ServerBinlog log, List<TableDefinition> present, List<TableDefinition> atStart)
            throws IOException {
        if (present.isEmpty() && atStart.isEmpty() && channel.format().needsTableAtStart()) {
            throw new BinlogException(UnmatchedPatterns.onServer(tables, log.connection()));
        }
        RuntimeException misfit = present.isEmpty() ? misfit(atStart) : misfit(present);
        if (misfit == null || fits(atStart)) {
            return;
        }
        List<TableDefinition> all = new ArrayList<>(present);
        all.addAll(atStart);
        all.addAll(channel.tablesOfOtherChannels());
        if (misfit(all) != null) {
            throw misfit;
        }
    }

    /**
     * Files reveal their tables only as they are read, so this reads until it has seen tables that
     * fit the declared columns.
     */
    private void validateAgainstFiles(Binlog log, ResumeState start) throws IOException {
        Set<TableDefinition> seen = new LinkedHashSet<>();
        Set<TableDefinition> instances = Collections.newSetFromMap(new IdentityHashMap<>());
        ChangeHandler collector =
                (change, transaction) -> {
                    if (instances.add(change.table())) {
                        seen.add(change.table());
                    }
                };
        RuntimeException misfit = null;
        try (ChangeReader reader =
                new ChangeReader(log, start, tables, StopCondition.LOG_END, true)) {
            int checked = 0;
            while (reader.step(collector) != ChangeReader.Step.ENDED) {
                if (seen.size() > checked) {
                    checked = seen.size();
                    misfit = misfit(List.copyOf(seen));
                    if (misfit == null) {
                        return;
                    }
                }
            }
        }
        if (misfit == null) {
            channel.warn(UnmatchedPatterns.inFiles(tables, log));
            return;
        }
        seen.addAll(channel.tablesOfOtherChannels());
        if (misfit(List.copyOf(seen)) != null) {
            throw misfit;
        }
    }

    private boolean fits(List<TableDefinition> definitions) {
        return !definitions.isEmpty() && misfit(definitions) == null;
    }

    private @Nullable RuntimeException misfit(List<TableDefinition> definitions) {
        try {
            channel.format().validate(definitions);
            return null;
        } catch (RuntimeException e) {
            return e;
        }
    }
}

package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.visibility.CommitHorizon;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.history.StatementNeeds;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.LogFile;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.annotation.Nullable;

/**
 * Finds the definitions at a past offset. It takes the server's present ones and undoes the DDL
 * that was logged since. Where that is not exact, it replays the DDL of the earlier files.
 */
@Internal
public final class DefinitionLookup implements AutoCloseable {
    private static final Log LOG = Log.of(DefinitionLookup.class);

    private static final int ATTEMPTS = 5;

    /** How much of the earlier log is searched for a table's CREATE. */
    private static final long SEARCH_LIMIT_BYTES = 8L << 30;

    private final Binlog log;
    private final ServerBinlog live;
    private final LogOffset offset;
    private final TableFilter tables;
    private final List<Statement> since = new ArrayList<>();

    /** Uncaptured tables that captured ones have been created LIKE since the offset. */
    private final Set<TableId> templates = new HashSet<>();

    private List<TableDefinition> existing = List.of();
    private SchemaState present;
    private FilePosition end;

    /** Whether all before the offset is known to be visible. */
    private boolean visibleUpToOffset;

    /** When the caller's work began, which says how old a shared scan may be without a check. */
    private long sinceNanos = System.nanoTime();

    private @Nullable Share<DdlIndex> index;

    /**
     * @param log the log that the offset lies in: the server's own, or an archive that leads to it
     * @param live the server's own log
     */
    private DefinitionLookup(Binlog log, ServerBinlog live, LogOffset offset, TableFilter tables) {
        this.log = log;
        this.live = live;
        this.offset = offset;
        this.tables = tables;
        present = SchemaState.empty(tables);
        end = offset.position();
    }

    /** A look-up at an offset before which all is known to be visible. */
    static DefinitionLookup afterVisible(
            ServerBinlog log, LogOffset offset, TableFilter tables, long sinceNanos) {
        DefinitionLookup lookup = new DefinitionLookup(log, log, offset, tables);
        lookup.visibleUpToOffset = true;
        lookup.sinceNanos = sinceNanos;
        return lookup;
    }

    /**
     * The definitions at an offset, as far as they can be known exactly. With no server, those are
     * the ones that the DDL before the offset gives.
     *
     * @param complete whether to refuse now if later rows will need one that cannot be known
     */
    public static SchemaState definitionsAt(
            Binlog log, LogOffset offset, TableFilter tables, boolean complete) throws IOException {
        return definitionsAt(log, offset, tables, complete, System.nanoTime());
    }

    static SchemaState definitionsAt(
            Binlog log, LogOffset offset, TableFilter tables, boolean complete, long sinceNanos)
            throws IOException {
        ServerBinlog live = log.live();
        if (live == null) {
            return log.replayDdl(SchemaState.empty(tables), log.files().get(0), offset.position());
        }
        try (DefinitionLookup lookup = new DefinitionLookup(log, live, offset, tables)) {
            lookup.sinceNanos = sinceNanos;
            return lookup.find(complete);
        }
    }

    /**
     * As {@link #definitionsAt}, with all that the DDL of the earlier files tells. That is slow.
     */
    public static SchemaState searchWholeLog(Binlog log, LogOffset offset, TableFilter tables)
            throws IOException {
        ServerBinlog live = log.live();
        if (live == null) {
            return definitionsAt(log, offset, tables, false);
        }
        try (DefinitionLookup lookup = new DefinitionLookup(log, live, offset, tables)) {
            return lookup.findInWholeLog();
        }
    }

    /**
     * @param complete whether to refuse if rows after the offset need a definition that is lost
     */
    SchemaState find(boolean complete) throws IOException {
        Set<TableId> unsure = load();
        if (findTemplates()) {
            unsure = load();
        }
        for (int attempt = 1; attempt < ATTEMPTS && !unsure.isEmpty(); attempt++) {
            LOG.info("Waiting for recent DDL on {} to become visible on {}.", unsure, live.host());
            Interrupts.sleep(100L << attempt);
            unsure = load();
        }
        existing = present.captured();
        for (TableId table : unsure) {
            present = present.without(table);
        }
        SchemaState past = present.rewind(since);
        // A lost definition is missed by its rows, and by the DDL that has to be judged against it.
        if (!complete
                || since.isEmpty()
                || (!changesTables(past) && firstUnreadable(past) == null)) {
            return past;
        }
        past = past.fillFrom(fromEarlierFiles(past));
        TableId unreadable = firstUnreadable(past);
        if (unreadable != null) {
            new SelectGrants(live.connection()).requireTable(unreadable);
            throw unknown(unreadable, offset.position());
        }
        return past;
    }

    /** Finds the definitions, and adds all that the DDL of the earlier files tells. */
    private SchemaState findInWholeLog() throws IOException {
        SchemaState past = find(false);
        return past.fillFrom(fromEarlierFiles(past));
    }

    private boolean findTemplates() throws IOException {
        for (Statement statement : since) {
            TableId template = present.needsOf(statement).unknownTemplate();
            // A definition is of use only while the log shows the DDL that changes it.
            if (template != null && live.server().logsDatabase(template.database())) {
                templates.add(template);
            }
        }
        return !templates.isEmpty();
    }

    /** Whether what {@link #find} gave lacks the definition of a table that the server has. */
    boolean losesAny(SchemaState past) {
        return existing.stream().anyMatch(table -> past.definition(table.id()) == null);
    }

    public static BinlogException unknown(TableId table, FilePosition place) {
        return ServerSettingException.needsFullRowMetadata(
                "The columns that "
                        + table
                        + " had at "
                        + place
                        + " cannot be known: the binlog does not name them, and later DDL changed or dropped the table. Start after that DDL, or with ",
                Term.START_WITH_SNAPSHOT,
                ". With SET GLOBAL binlog_row_metadata = FULL, the server names the columns in what it logs from then on.");
    }

    /** Reads the definitions and the DDL, and returns the tables whose DDL they may not show. */
    private Set<TableId> load() throws IOException {
        CommitHorizon horizon = CommitHorizon.read(live.server());
        ServerCatalog catalog = new ServerCatalog(live.server().connection());
        present = catalog.load(tables);
        for (TableId template : templates) {
            TableDefinition definition = catalog.definition(template);
            present = definition == null ? present : present.with(definition);
        }
        end = live.server().endPosition();
        visibleUpToOffset |= horizon.coversDdlBefore(offset);
        LogOffset from =
                visibleUpToOffset || !log.identity().equals(live.identity())
                        ? offset
                        : log.startOf(offset.position().file());
        DdlScan scan = scanToEnd(from);
        scan.witnesses().stream().filter(this::isServers).forEach(horizon::observe);
        scan.repeats().forEach(this::requireNoEarlierRows);
        since.clear();
        Set<TableId> unsure = new HashSet<>();
        for (DdlScan.Logged logged : scan.statements()) {
            if (!offset.includes(logged.transaction())) {
                since.add(logged.statement());
            }
            if (isServers(logged.transaction()) && !horizon.covers(logged.transaction())) {
                present.apply(logged.statement())
                        .effects()
                        .forEach(effect -> unsure.add(effect.table()));
            }
        }
        return unsure;
    }

    /**
     * What a scan of an archive or after a GTID set with gaps finds depends on its start, so it is
     * not shared.
     */
    private DdlScan scanToEnd(LogOffset from) throws IOException {
        if (log == live && !from.ahead()) {
            return index().read(live, from.position(), end);
        }
        if (!from.position().file().equals(end.file())) {
            LOG.info(
                    "Scanning the binlog from {} to {} for DDL, to find the table definitions at {}.",
                    from.position(),
                    end,
                    offset.position());
        }
        try (LogCursor cursor = log.scanToServer(from, end)) {
            return DdlScan.read(cursor, from);
        }
    }

    private DdlIndex index() throws IOException {
        if (index == null) {
            index = DdlIndex.join(live, sinceNanos);
        }
        return index.get();
    }

    /** If not, it is from an archive, and the server applied it long ago. */
    private boolean isServers(Transaction transaction) {
        return transaction.server().equals(live.identity());
    }

    /** DDL in the offset's GTID set counts as done, so it must not follow rows that are not. */
    private void requireNoEarlierRows(DdlScan.Repeat repeat) {
        DdlScan.Logged done = repeat.ddl();
        for (StatementEffect effect : present.apply(done.statement()).effects()) {
            if (repeat.unreadBefore().contains(effect.table())) {
                throw new BinlogException(
                        "The GTID set to start after holds "
                                + done.transaction().gtid()
                                + ", which is DDL on "
                                + effect.table()
                                + ", but not all earlier changes to that table. Take the DDL out of the set, or add those changes to it.");
            }
        }
    }

    /** Whether any DDL since the offset is on a captured table whose definition is lost. */
    private boolean changesTables(SchemaState past) {
        SchemaState schemas = past;
        for (Statement statement : since) {
            SchemaState.Applied applied = schemas.apply(statement);
            for (StatementEffect effect : applied.effects()) {
                if (effect.kind() != StatementEffect.Kind.CREATED
                        && schemas.definition(effect.table()) == null) {
                    return true;
                }
            }
            schemas = applied.schemas();
        }
        return false;
    }

    /** Whether some captured table may have no definition at some place after the offset. */
    private boolean losesDefinition(SchemaState past) {
        SchemaState schemas = past;
        for (Statement statement : since) {
            StatementNeeds needs = schemas.needsOf(statement);
            SchemaState next = schemas.apply(statement).schemas();
            if (needs.dropsCapturedDatabase()
                    || (needs.concernsCapturedTables()
                            && !(schemas.knowsAllCaptured() && next.knowsAllCaptured()))) {
                return true;
            }
            schemas = next;
        }
        return false;
    }

    /** Goes through the log as the reader will, and finds a table whose rows it could not read. */
    private @Nullable TableId firstUnreadable(SchemaState past) throws IOException {
        if (!losesDefinition(past)) {
            return null;
        }
        SchemaState schemas = past;
        int passed = 0;
        TableMapCache maps = new TableMapCache(tables::matches);
        try (LogCursor cursor = log.scanToServer(offset, end)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Transaction transaction = cursor.transaction();
                if (transaction == null || cursor.isRepeat(transaction)) {
                    continue;
                }
                Statement ddl = cursor.ddl(event);
                if (ddl != null) {
                    schemas = schemas.apply(ddl).schemas();
                    passed++;
                } else if (event.type() == EventType.TABLE_MAP) {
                    MappedTable map = maps.register(event);
                    if (map.isCaptured()
                            && !map.isNamed()
                            && schemas.definition(map.id()) == null
                            && !map.isSequence(schemas)) {
                        schemas =
                                schemas.fillFrom(
                                        present.rewind(since.subList(passed, since.size())));
                        if (schemas.definition(map.id()) == null) {
                            return map.id();
                        }
                    }
                }
            }
        }
        return null;
    }

    /** What the DDL before the offset defines, if carrying that on leads to the server's answer. */
    private SchemaState fromEarlierFiles(SchemaState atOffset) throws IOException {
        SchemaState past = replayEarlierDdl(atOffset.withOnlyDatabaseDefaults());
        SchemaState carried = past;
        for (Statement statement : since) {
            carried = carried.apply(statement).schemas();
        }
        for (TableDefinition definition : carried.captured()) {
            if (!definition.readsAlike(present.definition(definition.id()))) {
                past = past.without(definition.id());
            }
        }
        return past;
    }

    /**
     * A CREATE TABLE that names no character set took its database's default. That is the default
     * at the offset, unless an ALTER DATABASE lies between the two. If the files turn out to have
     * one, their DDL is replayed without that default.
     */
    private SchemaState replayEarlierDdl(SchemaState defaults) throws IOException {
        List<Statement> earlier = earlierDdl();
        SchemaState schemas = defaults;
        for (Statement ddl : earlier) {
            schemas = schemas.withoutDefaultSetBy(ddl);
        }
        for (Statement ddl : earlier) {
            schemas = schemas.apply(ddl).schemas();
        }
        return schemas;
    }

    private List<Statement> earlierDdl() throws IOException {
        LogOffset from = log.startOf(firstFileToSearch());
        LOG.info(
                "Searching the binlog from {} to {} for the DDL that created the captured tables.",
                from.position().file(),
                offset.position());
        DdlScan scan;
        if (log == live) {
            scan = index().read(live, from.position(), offset.position());
        } else {
            try (LogCursor cursor = log.scan(from, offset.position())) {
                scan = DdlScan.read(cursor, from);
            }
        }
        return scan.statements().stream().map(DdlScan.Logged::statement).toList();
    }

    private String firstFileToSearch() throws IOException {
        List<LogFile> files = log.listFiles();
        String first = offset.position().file();
        long bytes = 0;
        for (int i = files.size() - 1; i >= 0 && bytes < SEARCH_LIMIT_BYTES; i--) {
            if (FilePosition.compareFiles(files.get(i).name(), first) <= 0) {
                first = files.get(i).name();
                bytes += files.get(i).size();
            }
        }
        return first;
    }

    @Override
    public void close() {
        if (index != null) {
            index.close();
        }
    }
}

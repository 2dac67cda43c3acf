package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.MappedTable;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.visibility.CommitHorizon;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.TableMapEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.SelectGrants;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.LogFile;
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
public final class DefinitionLookup {
    private static final Log LOG = Log.of(DefinitionLookup.class);

    private static final int ATTEMPTS = 5;

    /** How much of the earlier log is searched for a table's CREATE. */
    private static final long SEARCH_LIMIT_BYTES = 8L << 30;

    private record Logged(Statement statement, Transaction transaction) {}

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

    DefinitionLookup(ServerBinlog log, LogOffset offset, TableFilter tables) {
        this(log, log, offset, tables);
    }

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

    /**
     * The definitions at an offset, as far as they can be known exactly. With no server, those are
     * the ones that the DDL before the offset gives.
     *
     * @param complete whether to refuse now if later rows will need one that cannot be known
     */
    public static SchemaState definitionsAt(
            Binlog log, LogOffset offset, TableFilter tables, boolean complete) throws IOException {
        ServerBinlog live = log.live();
        return live == null
                ? log.replayDdl(SchemaState.empty(tables), log.files().get(0), offset.position())
                : new DefinitionLookup(log, live, offset, tables).find(complete);
    }

    /**
     * As {@link #definitionsAt}, with all that the DDL of the earlier files tells. That is slow.
     */
    public static SchemaState searchWholeLog(Binlog log, LogOffset offset, TableFilter tables)
            throws IOException {
        ServerBinlog live = log.live();
        return live == null
                ? definitionsAt(log, offset, tables, false)
                : new DefinitionLookup(log, live, offset, tables).findInWholeLog();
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
            RetryPolicy.sleep(100L << attempt);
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
        boolean visibleUpToOffset =
                horizon.isSettled()
                        ? horizon.position().compareTo(offset.position()) >= 0
                        : !horizon.position().file().equals(offset.position().file());
        LogOffset from =
                visibleUpToOffset || !log.identity().equals(live.identity())
                        ? offset
                        : log.startOf(offset.position().file());
        if (!from.position().file().equals(end.file())) {
            LOG.info(
                    "Scanning the binlog from {} to {} for DDL, to find the table definitions at {}.",
                    from.position(),
                    end,
                    offset.position());
        }
        List<Logged> statements = new ArrayList<>();
        Set<TableId> toBeRead = new HashSet<>();
        try (LogCursor cursor = log.scanToServer(from, end)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Transaction transaction = cursor.transaction();
                if (transaction != null && transaction.hasEnded() && isServers(transaction)) {
                    horizon.observe(transaction);
                }
                Statement ddl = cursor.ddl(event);
                if (transaction == null) {
                    continue;
                }
                if (ddl != null && cursor.isRepeat(transaction)) {
                    requireNoEarlierRows(new Logged(ddl, transaction), toBeRead);
                } else if (ddl != null) {
                    statements.add(new Logged(ddl, transaction));
                } else if (offset.ahead()
                        && event.type() == EventType.TABLE_MAP
                        && !offset.includes(transaction)) {
                    TableMapEvent map = (TableMapEvent) event.body();
                    toBeRead.add(new TableId(map.database(), map.table()));
                }
            }
        }
        since.clear();
        Set<TableId> unsure = new HashSet<>();
        for (Logged logged : statements) {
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

    /** If not, it is from an archive, and the server applied it long ago. */
    private boolean isServers(Transaction transaction) {
        return transaction.server().equals(live.identity());
    }

    /** DDL in the offset's GTID set counts as done, so it must not follow rows that are not. */
    private void requireNoEarlierRows(Logged done, Set<TableId> toBeRead) {
        for (StatementEffect effect : present.apply(done.statement()).effects()) {
            if (toBeRead.contains(effect.table())) {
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

    /** Goes through the log as the reader will, and finds a table whose rows it could not read. */
    private @Nullable TableId firstUnreadable(SchemaState past) throws IOException {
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
     * one, they are read again without that default.
     */
    private SchemaState replayEarlierDdl(SchemaState defaults) throws IOException {
        SchemaState unaltered = defaults;
        SchemaState schemas = defaults;
        String file = firstFileToSearch();
        LOG.info(
                "Scanning the binlog from {} to {} for the DDL that created the captured tables.",
                file,
                offset.position());
        try (LogCursor cursor = log.scan(file, offset.position())) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Statement ddl = cursor.ddl(event);
                if (ddl != null) {
                    schemas = schemas.apply(ddl).schemas();
                    unaltered = unaltered.withoutDefaultSetBy(ddl);
                }
            }
        }
        return unaltered.equals(defaults)
                ? schemas
                : log.replayDdl(unaltered, file, offset.position());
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
}

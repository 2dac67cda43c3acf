package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.start.DefinitionLookup;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.CascadeGraph;
import io.github.flinkbinlog.reread.CascadeWatcher;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ForeignKeyReader;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.format.RepairConverter;
import io.github.flinkbinlog.source.format.RepairFormat;
import io.github.flinkbinlog.source.split.RepairState;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The policy of {@code 'scan.unlogged-changes' = 'repair'}: it has a table compared whenever the
 * binlog shows that its rows may have changed unseen, and on a schedule for what no log shows.
 *
 * <p>In the order of calls that {@link RereadPolicy} describes, it does this:
 *
 * <ol>
 *   <li>{@link #restore} goes back to the split's generation and foreign keys. After a gap, {@link
 *       #skipGap} queues every table. {@link #prepare} reads the present foreign keys and adds
 *       their parent tables to the stream's filter, since a cascade shows only as a parent's
 *       change.
 *   <li>{@link #watch} adds a {@link CascadeWatcher}. It stands before the filters, because a
 *       change that one range of the snapshot already contains may have cascaded into an earlier
 *       range.
 *   <li>{@link #admits} queues the rows or tables that a change does not fully describe, and {@link
 *       #statement} the tables that a statement has changed without logging rows. A TRUNCATE
 *       usually needs no read, and gets its marker at once. The watcher reports DDL to {@link
 *       #altered}, which has the batch end at the commit.
 *   <li>{@link #batchEnds} then checks the declared columns and reloads the altered tables' foreign
 *       keys. If the parent tables are other ones now, the stream goes back to step 1. It also
 *       queues all tables when {@code scan.repair.interval} has passed.
 *   <li>{@link #starting} raises the generation before a comparison's first row. The marker after
 *       its last row retracts the rows that have not been seen since.
 * </ol>
 */
final class RepairPolicy implements RereadPolicy, CascadeWatcher.Context {
    private static final Logger LOG = LoggerFactory.getLogger(RepairPolicy.class);

    private final Channel channel;
    private final RepairFormat format;
    private final TableFilter tables;
    private final Batcher<?> batcher;
    private final RepairConverter converter;
    private final RereadQueue queue;
    private final UnloggedChanges unlogged;
    private final DeclaredColumns columns;

    /** The tables that DDL has touched since the last batch. */
    private final Set<TableId> altered = new LinkedHashSet<>();

    private SchemaState schemas;
    private CascadeGraph graph;
    private long generation;
    private long lastScheduledMillis;
    private List<TableId> listedTables = List.of();
    private boolean prepared;

    RepairPolicy(Channel channel, RepairFormat format, Batcher<?> batcher, RereadQueue queue) {
        this.channel = channel;
        this.format = format;
        this.batcher = batcher;
        this.queue = queue;
        tables = channel.source().tables();
        converter = (RepairConverter) batcher.converter();
        unlogged = new UnloggedChanges(false, format::reads, format::readsAsText, channel::warn);
        columns = new DeclaredColumns(channel, format);
        schemas = SchemaState.empty(tables);
        graph = new CascadeGraph(tables, List.of());
    }

    @Override
    public void restore(StreamSplit split) {
        RepairState state = split.repair();
        if (state == null) {
            throw RepairState.missing();
        }
        schemas = split.progress().schemas();
        graph = new CascadeGraph(tables, state.foreignKeys());
        lastScheduledMillis = state.lastScheduledMillis();
        listedTables = state.listedTables();
        generation = state.generation();
        converter.generation(generation);
    }

    @Override
    public StreamSplit save(StreamSplit split) {
        return split.withRepair(
                new RepairState(generation, lastScheduledMillis, listedTables, graph.keys()));
    }

    @Override
    public boolean needsPreparing() {
        return !prepared;
    }

    /** Reads the foreign keys, and has the stream show the changes of their parent tables too. */
    @Override
    public ResumeState prepare(Binlog log, ResumeState progress) throws IOException {
        schemas = progress.schemas();
        columns.require(log, schemas);
        useGraph(CascadeGraph.load(new ForeignKeyReader(log.connection(), channel::warn), tables));
        TableFilter watching = tables.watching(graph.uncapturedParents());
        if (!watching.equals(schemas.filter())) {
            LOG.info(
                    "Channel {} watches {} for cascades.",
                    channel.name(),
                    new TreeSet<>(graph.uncapturedParents()));
            schemas = schemas.withFilter(watching);
            if (log.hasSamePositions()) {
                schemas =
                        schemas.fillFrom(
                                DefinitionLookup.definitionsAt(
                                        log, progress.offset(), watching, false));
            }
        }
        prepared = true;
        return progress.withSchemas(schemas);
    }

    /** A key that is gone by now may have acted in the part of the log that is still to be read. */
    private void useGraph(CascadeGraph present) {
        graph.reachedByKeysMissingFrom(present)
                .forEach(
                        table ->
                                queue.request(
                                        table,
                                        Reread.Purpose.RATIONED,
                                        "a foreign key was changed"));
        graph = present;
    }

    @Override
    public ChangeHandler watch(ChangeHandler next) {
        return new CascadeWatcher(tables, this, queue, next);
    }

    @Override
    public CascadeGraph graph() {
        return graph;
    }

    @Override
    public boolean isDefined(TableId table) {
        return schemas.definition(table) != null;
    }

    @Override
    public void altered(TableId table) {
        altered.add(table);
    }

    @Override
    public boolean endsBatchAtCommit() {
        return !altered.isEmpty();
    }

    @Override
    public boolean admits(Change change, StreamSplit before) {
        TableId table = change.table().id();
        if (!converter.fits(change.table())) {
            // A migration may be under way. If the table still does not fit, its read will fail.
            queue.request(
                    table, Reread.Purpose.AT_ONCE, "rows that do not fit the declared columns");
            return false;
        }
        RepairConverter.Lack lack = converter.lackOf(change);
        if (lack == RepairConverter.Lack.TABLE) {
            queue.request(
                    table, Reread.Purpose.RATIONED, "row images without the declared primary key");
            return false;
        } else if (lack == RepairConverter.Lack.ROW) {
            queue.requestRow(change);
        }
        if (before.coverage() != SnapshotCoverage.NONE && converter.freesKeyForOtherRows(change)) {
            // A range that was read later may have the key's next row, which this change removes.
            queue.request(
                    table, Reread.Purpose.RATIONED, "a declared key was freed during the snapshot");
        }
        return true;
    }

    @Override
    public void statement(LoggedStatement statement, StreamSplit before, Transaction transaction) {
        for (StatementEffect effect : statement.effects()) {
            // Until the stream has passed the first snapshot, some of the kept rows are later ones.
            if (effect.kind().isTruncation() && before.coverage() == SnapshotCoverage.NONE) {
                LOG.info(
                        "Channel {} retracts all rows of {}. The cause: {}.",
                        channel.name(),
                        effect.table(),
                        statement.describe(effect));
                batcher.rereadFinished(
                        starting(
                                Reread.of(
                                        effect.table(),
                                        Reread.Purpose.AT_ONCE,
                                        statement.describe(effect))),
                        transaction.commitMillis());
            } else if (needsComparison(effect)) {
                queue.request(effect.table(), Reread.Purpose.AT_ONCE, statement.describe(effect));
            }
        }
    }

    /** A comparison between the two halves of a swap has found no table, and retracted its rows. */
    private boolean needsComparison(StatementEffect effect) {
        return unlogged.isHarmful(effect)
                || effect.kind() == StatementEffect.Kind.ROWS_AT_RISK
                || schemas.awaitsSwap(effect.table());
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        queue.request(table, Reread.Purpose.AT_ONCE, "the first snapshot could not see it");
    }

    @Override
    public void batchEnds(Binlog log, ResumeState progress) throws IOException {
        schemas = progress.schemas();
        if (!altered.isEmpty()) {
            columns.require(log, schemas);
            useGraph(graph.reload(new ForeignKeyReader(log.connection(), channel::warn), altered));
            prepared = tables.watching(graph.uncapturedParents()).equals(schemas.filter());
            altered.clear();
        }
        Duration interval = format.settings().interval();
        if (interval == null) {
            return;
        }
        long now = System.currentTimeMillis();
        if (lastScheduledMillis == 0 || queue.has(Reread.Purpose.SCHEDULED)) {
            lastScheduledMillis = now;
        } else if (now - lastScheduledMillis >= interval.toMillis()) {
            compareAll(
                    log.presentTables(tables),
                    log,
                    Reread.Purpose.SCHEDULED,
                    "'scan.repair.interval' has passed");
            lastScheduledMillis = now;
        }
    }

    /** Gives up on the log that has been read, and has every table compared. */
    @Override
    public ResumeState skipGap(ServerBinlog log, BinlogException gap) throws IOException {
        ResumeState start = StartLocator.beforeSnapshot(log, tables);
        List<TableDefinition> present = log.presentTables(tables);
        if (present.isEmpty() && !schemas.captured().isEmpty()) {
            throw new BinlogException(
                    gap.getMessage()
                            + " The tables are not repaired, because "
                            + log.host()
                            + " has none that match, and so may be the wrong server.",
                    gap);
        }
        // Comparisons that have begun start over, as their rows so far are from before the gap.
        Set<TableId> unfinished =
                queue.state().stream().map(Reread::table).collect(Collectors.toSet());
        queue.restore(List.of());
        String cause = "a gap in the binlog before " + start.offset().position();
        compareAll(present, log, Reread.Purpose.AT_ONCE, cause);
        Stream.concat(unfinished.stream(), start.schemas().capturedNames().stream())
                .forEach(table -> queue.request(table, Reread.Purpose.AT_ONCE, cause));
        prepared = false;
        return start;
    }

    /** Has the tables compared that are on the server, and those that may have gone from it. */
    private void compareAll(
            List<TableDefinition> present, Binlog log, Reread.Purpose purpose, String cause)
            throws IOException {
        columns.require(log, present);
        List<TableId> listed = present.stream().map(TableDefinition::id).toList();
        Stream.of(listed, schemas.capturedNames(), listedTables)
                .flatMap(Collection::stream)
                .filter(tables::matches)
                .forEach(table -> queue.request(table, purpose, cause));
        listedTables = listed;
    }

    /**
     * The clock keeps the numbers rising even if the source's state is dropped and the rows' is
     * not.
     */
    @Override
    public Reread starting(Reread reread) {
        generation = Math.max(generation + 1, System.currentTimeMillis());
        converter.generation(generation);
        return reread.withGeneration(generation);
    }
}

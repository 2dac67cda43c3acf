package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTable;
import io.github.flinkbinlog.pipeline.schema.AnnouncedTables;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import javax.annotation.Nullable;
import org.apache.flink.cdc.common.event.Event;
import org.apache.flink.util.Collector;

/** Keeps a pipeline's schemas in step with the server's, through snapshots, DDL and restores. */
final class PipelineFollower implements SchemaFollower<Event> {
    /** Each creation makes the task wait for the sink, and a checkpoint waits for the batch. */
    private static final int CREATIONS_PER_BATCH = 16;

    private final PipelineSettings settings;
    private final Announcer announcer;

    private @Nullable SchemaFollower.Stream stream;

    /**
     * Whether rows come in the order of the log, so that their definitions are the present ones.
     */
    private boolean inLogOrder;

    PipelineFollower(PipelineSettings settings, Announcer announcer) {
        this.settings = settings;
        this.announcer = announcer;
    }

    @Override
    public void startSnapshot(byte[] state) {
        announcer.restore(state);
    }

    /**
     * Rows with further columns are emitted without them, and are read again once the stream has
     * added those. That needs a key. A batch job has no stream, so its rows keep the first columns.
     */
    @Override
    public boolean takes(TableDefinition definition) {
        AnnouncedTable table = announcer.tables().get(definition.id());
        AnnouncedTable present = announcer.describe(definition);
        return table != null
                && table.isPartOf(present)
                && (settings.isBatch() || !table.key().isEmpty() || present.isPartOf(table));
    }

    /**
     * Returns a row's table as of the stream's place, after any events that bring it up to date.
     */
    AnnouncedTable tableFor(TableDefinition definition, Collector<Event> out) throws IOException {
        if (inLogOrder) {
            followDefinition(definition, out);
        } else if (!takes(definition)) {
            throw new BinlogException(
                    "The table " + definition.id() + " was altered during its snapshot.");
        }
        return Objects.requireNonNull(announcer.tables().get(definition.id()));
    }

    @Override
    public void passing(Transaction transaction) {
        reach(offset -> !offset.includes(transaction));
    }

    void reach(Predicate<LogOffset> isReached) {
        if (announcer.tables().reach(isReached)) {
            announcer.invalidate();
        }
    }

    boolean isReadAsNew(TableId table) {
        return stream().isReadAsNew(table);
    }

    @Override
    public void resume(
            FormatState stored,
            @Nullable SchemaState schemas,
            SchemaFollower.Stream newStream,
            Collector<Event> out)
            throws IOException {
        stream = newStream;
        inLogOrder = false;
        announcer.restore(stored.current());
        RestoredSchemas restored = new RestoredSchemas(settings, announcer, newStream, out);
        EarlierAttempt attempt = newStream.earlierAttempt();
        if (attempt != null) {
            restored.skipTo(attempt, AnnouncedTables.decode(stored.confirmed()));
        }
        if (!stored.isConfirmed()) {
            restored.repeatSince(AnnouncedTables.decode(stored.confirmed()));
        }
        if (!announcer.tables().areAllCreated()) {
            while (announceMoreTables(out)) {
                newStream.flush();
            }
            announcer.tables().markAllCreated();
        }
        // A restore may have changed the options for types, the parallelism or the tables.
        for (TableDefinition definition :
                schemas == null ? List.<TableDefinition>of() : schemas.captured()) {
            followDefinition(definition, out);
            BinaryKeys.check(
                    settings,
                    definition.id(),
                    Objects.requireNonNull(announcer.tables().get(definition.id())));
        }
    }

    @Override
    public boolean announceMoreTables(Collector<Event> out) {
        List<TableId> due =
                announcer.tables().ids().stream()
                        .filter(id -> !announcer.hasAnnounced(id))
                        .filter(id -> announcer.tables().laterSchema(id) == null)
                        .filter(settings.source().tables()::matches)
                        .limit(CREATIONS_PER_BATCH)
                        .toList();
        due.forEach(id -> announcer.announce(id, out));
        return !due.isEmpty();
    }

    @Override
    public void connected() {
        inLogOrder = true;
        announcer.invalidate();
    }

    @Override
    public void statement(
            LoggedStatement logged, SchemaState before, SchemaState after, Collector<Event> out)
            throws IOException {
        for (TableId id :
                logged.effects().stream().map(StatementEffect::table).distinct().toList()) {
            TableStatement statement = TableStatement.of(logged, id, before, after);
            update(id, statement.describe(), out).followStatement(statement);
        }
    }

    private void followDefinition(TableDefinition definition, Collector<Event> out)
            throws IOException {
        update(definition.id(), "a change of its definition or of the options for types", out)
                .followDefinition(definition);
    }

    private TableUpdate update(TableId id, String cause, Collector<Event> out) {
        return new TableUpdate(settings, announcer, stream(), id, cause, out);
    }

    private SchemaFollower.Stream stream() {
        return Objects.requireNonNull(stream);
    }

    @Override
    public byte[] state() {
        return announcer.tables().encode();
    }

    @Override
    public void batchEnded(boolean handedOver) {
        announcer.batchEnded(handedOver);
    }
}

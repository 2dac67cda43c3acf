package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.FilteredEvents;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.LogTail;
import io.github.flinkbinlog.change.transaction.PartialTransaction;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.transaction.TransactionAssembler;
import io.github.flinkbinlog.change.transaction.TransactionBuffer;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.IncidentEvent;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.transport.LogGapException;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * Turns the events of one {@link Binlog} into committed row changes and statements.
 *
 * <p>One thread, the one that runs the {@link ReadLoop}, calls {@link #step} over and over. A step
 * reads at most one event or emits at most one row, so the caller can end a batch anywhere. A
 * transaction goes through these stages:
 *
 * <ol>
 *   <li><b>Read.</b> The {@link LogCursor} reads each event and tells which transaction it belongs
 *       to. A transaction that the starting offset already contains is skipped. That happens after
 *       a failover, because two servers may log the same transactions in different orders.
 *   <li><b>Buffer.</b> The {@link TransactionAssembler} keeps the captured tables' events as raw
 *       bytes. Nothing is emitted yet, because logged rows can still be followed by {@code
 *       ROLLBACK} or {@code ROLLBACK TO SAVEPOINT}.
 *   <li><b>End.</b> At a commit, the buffer goes on to the next stage. At {@code XA PREPARE} it is
 *       set aside until the {@code XA COMMIT}, which the server logs as a separate transaction. If
 *       this reader started between the two, {@link PreparedXaSearch} reads the rows again.
 *   <li><b>Decode.</b> The {@link TransactionDecoder} emits one row in each step, skipping those
 *       that were emitted before a restart. The {@link SchemaTracker} supplies each table's
 *       definition, and applies DDL at its place among the rows.
 *   <li><b>Advance.</b> After the last row, the offset and the definitions move past the
 *       transaction together.
 * </ol>
 *
 * <p>Between any two steps, {@link #progress()} resumes exactly after the last emitted row. Inside
 * a transaction, it is the offset before the transaction and a count of each table's emitted rows.
 *
 * <p>A heartbeat does not prove that the reader has caught up, because MySQL also sends heartbeats
 * while it skips the transactions of a GTID set ({@code Binlog_sender::send_events} in {@code
 * sql/rpl_binlog_sender.cc}). So the reader compares its position with the end of the binlog.
 */
@Internal
public final class ChangeReader implements Closeable {
    /** What one step did. */
    public enum Step {
        /** Read an event, or emitted a row. */
        MOVED,
        /** Passed the end of a transaction. */
        COMMITTED,
        /** Heard from the server that it has nothing more to send. */
        HEARTBEAT,
        /** Reached the end of a bounded read. */
        ENDED
    }

    private final Binlog log;
    private final StopCondition end;
    private final LogCursor cursor;
    private final Supplier<LogOffset> offset;
    private final TableMapCache maps;
    private final TransactionAssembler assembler;
    private final PreparedXaSearch preparedSearch;
    private final SchemaTracker schemas;
    private final List<PartialTransaction> partial;
    private @Nullable TransactionDecoder decoder;
    private long bytesRead;
    private long commitMillis;

    /**
     * @param requireNames whether to refuse a server's rows whose columns cannot be named
     */
    public ChangeReader(
            Binlog log,
            ResumeState from,
            TableFilter tables,
            StopCondition end,
            boolean requireNames)
            throws IOException {
        this.log = log;
        this.end = end;
        cursor = log.resume(from.offset(), end.follows());
        offset = cursor::offset;
        schemas = new SchemaTracker(log, from.schemas(), tables, requireNames);
        maps = new TableMapCache(tables::matches, schemas::rowsLogged);
        assembler = new TransactionAssembler(maps);
        preparedSearch = new PreparedXaSearch(log, tables);
        partial = new ArrayList<>(from.partial());
    }

    /** Emits at most one row. After an IOException, only {@link #progress()} may still be used. */
    public Step step(ChangeHandler handler) throws IOException {
        if (decoder != null) {
            return decoder.next(handler) ? Step.MOVED : settle();
        }
        if (isBetweenTransactions() && partial.isEmpty() && end.isReached(offset)) {
            return Step.ENDED;
        }
        FilteredEvents.Gap gap = cursor.passGap();
        if (gap != null) {
            commitMillis = gap.commitMillis() > 0 ? gap.commitMillis() : commitMillis;
            return Step.MOVED;
        }
        Event event = cursor.next();
        if (event == null) {
            return Step.ENDED;
        }
        bytesRead += event.isInner() ? 0 : event.length();
        Transaction transaction = cursor.transaction();
        if (transaction == null) {
            return log.isAtEnd(event) ? Step.HEARTBEAT : Step.MOVED;
        } else if (cursor.isRepeat(transaction)) {
            passOver(transaction, event);
            return Step.MOVED;
        }
        assembler.accept(cursor, transaction, event);
        return transaction.hasEnded() ? ended(transaction, event) : Step.MOVED;
    }

    /**
     * Skips an event of a transaction that the offset already contains. Definitions that came from
     * a server include its DDL. With files alone, the DDL has to be applied here.
     */
    private void passOver(Transaction transaction, Event event) {
        schemas.passOver(log.hasCatalog() ? null : cursor.ddl(event));
        if (transaction.hasEnded()) {
            settle();
        }
    }

    private Step ended(Transaction transaction, Event last) throws IOException {
        if (end.excludes(transaction)) {
            return Step.ENDED;
        }
        if (last.type() == EventType.INCIDENT) {
            throw new LogGapException(
                    Message.of(
                            "The server logged an incident at ",
                            transaction.start(),
                            ", which means that changes are missing from the binlog: ",
                            ((IncidentEvent) last.body()).message(),
                            ". Start again with a new snapshot, or accept the loss and start at ",
                            transaction.end(),
                            " with ",
                            Term.START_AT_OFFSET,
                            "."));
        }
        Origin commit = new EventOrigin(transaction, last);
        if (transaction.outcome() == Transaction.Outcome.XA_COMMITTED) {
            TransactionBuffer rows = assembler.takePrepared(transaction.xid());
            assembler.commit(
                    rows != null ? rows : preparedSearch.find(transaction, cursor.offset()));
        }
        commitMillis = transaction.commitMillis();
        PartialTransaction emitted =
                partial.isEmpty() ? PartialTransaction.NOTHING : takeEmittedPart(transaction);
        if (!assembler.committed().hasChanges()) {
            return settle();
        }
        decoder =
                new TransactionDecoder(
                        transaction, commit, assembler.committed(), emitted, maps, schemas, cursor);
        return Step.MOVED;
    }

    private PartialTransaction takeEmittedPart(Transaction transaction) {
        for (int i = 0; i < partial.size(); i++) {
            if (partial.get(i).isPartOf(transaction)) {
                return partial.remove(i);
            }
        }
        return PartialTransaction.NOTHING;
    }

    private Step settle() {
        decoder = null;
        cursor.settle();
        schemas.transactionEnded();
        return Step.COMMITTED;
    }

    /** Whether the next step can be taken without waiting for the log to grow. */
    public boolean ready() throws IOException {
        return decoder != null || cursor.ready();
    }

    public boolean isBetweenTransactions() {
        return cursor.transaction() == null;
    }

    /** The place before the transaction that is being read. */
    public LogOffset offset() {
        return cursor.offset();
    }

    public ResumeState progress() {
        List<PartialTransaction> begun = new ArrayList<>(partial);
        if (decoder != null) {
            begun.add(decoder.progress());
        }
        return new ResumeState(cursor.offset(), schemas.at(cursor.offset()), begun);
    }

    /** How the log fell short of the end, in words. Null unless it ran out before that end. */
    public @Nullable String shortfall() {
        LogTail tail = cursor.tail();
        return tail == null ? null : end.shortfall(tail);
    }

    /** The definitions after the latest statement, even if its transaction has not ended. */
    public SchemaState latestSchemas() {
        return schemas.current();
    }

    public long bytesRead() {
        return bytesRead;
    }

    /** When the latest transaction committed, whichever tables it changed; 0 before the first. */
    public long commitMillis() {
        return commitMillis;
    }

    @Override
    public void close() throws IOException {
        try (cursor;
                assembler;
                preparedSearch;
                schemas) {
            if (decoder != null) {
                // The progress stays exact after the reader is closed.
                partial.add(decoder.progress());
            }
            decoder = null;
        }
    }
}

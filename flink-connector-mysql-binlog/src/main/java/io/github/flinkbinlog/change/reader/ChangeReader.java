package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.change.log.Binlog;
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
import io.github.flinkbinlog.event.HeartbeatEvent;
import io.github.flinkbinlog.event.IncidentEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/**
 * Reads committed changes from one log, a step at a time. Between any two steps, {@link
 * #progress()} resumes exactly after what the handler has been given.
 */
@Internal
public final class ChangeReader implements Closeable {
    /** What one step did. */
    public enum Step {
        /** Read an event, or gave a row. */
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
    private final SchemaTracker definitions;
    private final List<PartialTransaction> partial;
    private @Nullable TransactionDecoder replay;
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
        definitions = new SchemaTracker(log, from.schemas(), tables, requireNames);
        maps = new TableMapCache(tables::matches, definitions::rowsLogged);
        assembler = new TransactionAssembler(maps);
        preparedSearch = new PreparedXaSearch(log, tables);
        partial = new ArrayList<>(from.partial());
        cursor = log.resume(from.offset(), end.follows());
        offset = cursor::offset;
    }

    /** Gives the handler at most one row. After an IOException, only the progress is of use. */
    public Step step(ChangeHandler handler) throws IOException {
        if (replay != null) {
            return replay.next(handler) ? Step.MOVED : settle();
        }
        if (isBetweenTransactions() && partial.isEmpty() && end.isReached(offset)) {
            return Step.ENDED;
        }
        Event event = cursor.next();
        if (event == null) {
            return Step.ENDED;
        }
        bytesRead += event.isInner() ? 0 : event.length();
        Transaction transaction = cursor.transaction();
        if (transaction == null) {
            return isAtLogEnd(event) ? Step.HEARTBEAT : Step.MOVED;
        } else if (cursor.isRepeat(transaction)) {
            passOver(transaction, event);
            return Step.MOVED;
        }
        assembler.accept(cursor, transaction, event);
        return transaction.hasEnded() ? ended(transaction, event) : Step.MOVED;
    }

    /**
     * A server's definitions hold the DDL of a start's whole GTID set; files tell it in passing.
     */
    private void passOver(Transaction transaction, Event event) {
        definitions.passOver(log.hasCatalog() ? null : cursor.ddl(event));
        if (transaction.hasEnded()) {
            settle();
        }
    }

    /** A server also sends heartbeats while it passes over GTIDs, and one may have waited long. */
    private boolean isAtLogEnd(Event event) throws IOException {
        if (event.type() != EventType.HEARTBEAT && event.type() != EventType.HEARTBEAT_V2) {
            return false;
        }
        HeartbeatEvent heartbeat = (HeartbeatEvent) event.body();
        return log.endsAt(new FilePosition(heartbeat.logFile(), heartbeat.logOffset()));
    }

    private Step ended(Transaction transaction, Event last) throws IOException {
        if (end.excludes(transaction)) {
            return Step.ENDED;
        }
        if (last.type() == EventType.INCIDENT) {
            throw new BinlogException(
                    "The server logged an incident at "
                            + transaction.start()
                            + ", which means that changes are missing from the binlog: "
                            + ((IncidentEvent) last.body()).message()
                            + ". Start again with a new snapshot, or accept the loss and start at "
                            + transaction.end()
                            + " with 'scan.startup.mode' = 'specific-offset'.");
        }
        Origin commit = new EventOrigin(transaction, last);
        if (transaction.outcome() == Transaction.Outcome.XA_COMMITTED) {
            TransactionBuffer rows = assembler.takePrepared(transaction.xid());
            assembler.commit(
                    rows != null ? rows : preparedSearch.find(transaction, cursor.offset()));
        }
        commitMillis = transaction.commitMillis();
        PartialTransaction given =
                partial.isEmpty() ? PartialTransaction.NOTHING : takeGiven(transaction);
        if (!assembler.committed().hasChanges()) {
            return settle();
        }
        replay =
                new TransactionDecoder(
                        transaction,
                        commit,
                        assembler.committed(),
                        given,
                        maps,
                        definitions,
                        cursor);
        return Step.MOVED;
    }

    private PartialTransaction takeGiven(Transaction transaction) {
        for (int i = 0; i < partial.size(); i++) {
            if (partial.get(i).isPartOf(transaction)) {
                return partial.remove(i);
            }
        }
        return PartialTransaction.NOTHING;
    }

    private Step settle() {
        replay = null;
        cursor.settle();
        definitions.transactionEnded();
        return Step.COMMITTED;
    }

    /** Whether the next step can be taken without waiting for the log to grow. */
    public boolean ready() throws IOException {
        return replay != null || cursor.ready();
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
        if (replay != null) {
            begun.add(replay.progress());
        }
        return new ResumeState(cursor.offset(), definitions.atOffset(), begun);
    }

    /** How the log fell short of the end, in words. Null unless it ran out before that end. */
    public @Nullable String shortfall() {
        LogTail tail = cursor.tail();
        return tail == null ? null : end.shortfall(tail);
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
                preparedSearch) {
            if (replay != null) {
                // The progress stays exact after the reader is closed.
                partial.add(replay.progress());
            }
            replay = null;
        }
    }
}

package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.Spool;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.FormatDescriptionEvent;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/**
 * The captured events of one transaction, as raw bytes. Logged rows can still be rolled back, so
 * nothing is decoded before the transaction's end.
 */
@Internal
public final class TransactionBuffer implements AutoCloseable {
    private static final int MEMORY_LIMIT = 4 << 20;

    /** A relay log can spread one transaction over several files. */
    private record Source(String file, FormatDescriptionEvent format) {}

    private final Spool spool = new Spool(MEMORY_LIMIT);
    private final List<Source> sources = new ArrayList<>();
    private final Map<String, Long> savepoints = new HashMap<>();
    private boolean hasRows;
    private boolean hasStatements;

    /**
     * @param index the event's place in its transaction
     */
    void add(Event event, int index) {
        Source last = sources.isEmpty() ? null : sources.get(sources.size() - 1);
        if (last == null || last.format() != event.format() || !last.file().equals(event.file())) {
            sources.add(new Source(event.file(), event.format()));
        }
        event.writeTo(spool.begin().lenenc(sources.size() - 1).lenenc(index));
        spool.end();
        hasRows |= event.type().isRows();
        hasStatements |= isStatement(event);
    }

    public static boolean isStatement(Event event) {
        return LogCursor.isQuery(event) || event.type() == EventType.EXECUTE_LOAD_QUERY;
    }

    public boolean hasChanges() {
        return hasRows || hasStatements;
    }

    void savepoint(String name) {
        savepoints.put(name, spool.size());
    }

    /** A savepoint that was not logged was set before the transaction's first change. */
    void rollBackTo(String name) {
        undo(savepoints.getOrDefault(name, 0L));
    }

    void rollBack() {
        undo(0);
    }

    /**
     * Drops the rows after a mark, but keeps statements. A server logs a rollback only because some
     * of those cannot be undone.
     */
    private void undo(long mark) {
        try (TransactionBuffer statements = new TransactionBuffer()) {
            Reader reader = reader();
            for (Event event = hasStatements ? reader.next() : null;
                    event != null;
                    event = reader.next()) {
                if (reader.bytesRead > mark && isStatement(event)) {
                    statements.add(event, reader.index());
                }
            }
            spool.truncate(mark);
            Reader kept = statements.reader();
            for (Event event = kept.next(); event != null; event = kept.next()) {
                add(event, kept.index());
            }
        }
    }

    /** Frees the memory of a transaction that may wait long for its commit. */
    void park() {
        if (spool.size() > 64 << 10) {
            spool.spill();
        }
        spool.trim();
    }

    public Reader reader() {
        return new Reader();
    }

    /** Empties the buffer, which can then take the next transaction. */
    @Override
    public void close() {
        spool.close();
        sources.clear();
        savepoints.clear();
        hasRows = false;
        hasStatements = false;
    }

    /** Reads the events in order, each valid until the next. */
    public final class Reader {
        private final Spool.Reader records = spool.reader();
        private long bytesRead;
        private int index;

        public @Nullable Event next() {
            ByteCursor record = records.next();
            if (record == null) {
                return null;
            }
            bytesRead += Integer.BYTES + record.remaining();
            Source source = sources.get((int) record.lenenc());
            index = (int) record.lenenc();
            return Event.readFrom(record, source.file(), source.format());
        }

        public int index() {
            return index;
        }
    }
}

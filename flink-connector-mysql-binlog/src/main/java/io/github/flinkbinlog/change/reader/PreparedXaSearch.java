package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.PurgedLogSearch;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.TableMapCache;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.transaction.TransactionAssembler;
import io.github.flinkbinlog.change.transaction.TransactionBuffer;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.LogGapException;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.annotation.Nullable;

/** Finds the rows of XA transactions that were prepared before reading started. */
final class PreparedXaSearch implements AutoCloseable {
    private static final Log LOG = Log.of(PreparedXaSearch.class);

    private final Binlog log;
    private final TableFilter tables;
    private final TableMapCache maps;
    private final Map<String, TransactionBuffer> found = new HashMap<>();

    /** The log from here to the first commit that was asked for has been searched. */
    private @Nullable FilePosition searchedFrom;

    /** The search in the archived files before the log's oldest, once one has been needed. */
    private @Nullable PreparedXaSearch archived;

    PreparedXaSearch(Binlog log, TableFilter tables) {
        this.log = log;
        this.tables = tables;
        this.maps = new TableMapCache(tables::matches);
    }

    /**
     * @param offset the place before the commit
     */
    TransactionBuffer find(Transaction commit, LogOffset offset) throws IOException {
        String xid = commit.xid();
        FilePosition noted = offset.prepared().get(xid);
        TransactionBuffer events = find(xid, noted, commit.start());
        if (events != null) {
            return events;
        }
        String fact =
                "The XA transaction "
                        + xid
                        + " commits at "
                        + commit.start()
                        + ", but its rows were logged when it was prepared, before ";
        PurgedLogSearch archive = log.archive();
        if (archive == null) {
            throw new LogGapException(
                    Message.of(
                            fact,
                            log.files().get(0),
                            ", in a file that is purged or not given. Supply that file ",
                            Term.ADD_EARLIER_FILE,
                            ", or start after the commit with a new snapshot."));
        }
        if (archived == null) {
            archived =
                    new PreparedXaSearch(
                            archive.beforeOldestFile(fact + "the server's oldest file."), tables);
            if (!log.files().contains(commit.start().file())) {
                // The search would start after the commit, where the XID may have been used again.
                throw new IOException(
                        "The server purged " + commit.start().file() + " while it was being read.");
            }
        }
        Binlog earlier = archived.log;
        events =
                archived.find(
                        xid,
                        earlier.identity().equals(offset.server()) ? noted : null,
                        earlier.endPosition());
        if (events == null) {
            throw new LogGapException(
                    fact
                            + earlier.files().get(0)
                            + " of the archive. Add the earlier files to 'archive.path', or start after the commit with a new snapshot.");
        }
        return events;
    }

    /**
     * @param noted where the transaction was seen to be prepared, if it was
     * @param before the place from which the log is searched backwards
     */
    private @Nullable TransactionBuffer find(
            String xid, @Nullable FilePosition noted, FilePosition before) throws IOException {
        List<String> files = log.files();
        TransactionBuffer events =
                noted != null && files.contains(noted.file()) ? readAt(noted, xid) : null;
        if (events != null) {
            return events;
        }
        FilePosition until = searchedFrom == null ? before : searchedFrom;
        for (int i = files.indexOf(until.file()); i >= 0 && !found.containsKey(xid); i--) {
            FilePosition start = new FilePosition(files.get(i), FilePosition.FIRST_EVENT);
            if (start.compareTo(until) < 0) {
                LOG.info("Scanning {} for the rows of the XA transaction {}.", start.file(), xid);
                search(start, until);
            }
            until = start;
            searchedFrom = start;
        }
        return found.remove(xid);
    }

    private @Nullable TransactionBuffer readAt(FilePosition start, String xid) throws IOException {
        try (TransactionAssembler assembler = new TransactionAssembler(maps);
                LogCursor cursor = open(start, null)) {
            assembleNext(cursor, assembler);
            return assembler.takePrepared(xid);
        }
    }

    /** Keeps all that is still prepared at the end, since its commit will be asked for too. */
    private void search(FilePosition start, FilePosition until) throws IOException {
        try (TransactionAssembler assembler = new TransactionAssembler(maps);
                LogCursor cursor = open(start, until)) {
            for (Transaction ended = assembleNext(cursor, assembler);
                    ended != null;
                    ended = assembleNext(cursor, assembler)) {
                if (ended.outcome() == Transaction.Outcome.XA_COMMITTED) {
                    TransactionAssembler.discard(assembler.takePrepared(ended.xid()));
                }
            }
            assembler.movePreparedTo(found);
        }
    }

    private LogCursor open(FilePosition start, @Nullable FilePosition until) throws IOException {
        return new LogCursor(
                log.read(start, until),
                log.identity(),
                LogOffset.startOf(log.identity(), start.file()),
                false);
    }

    private static @Nullable Transaction assembleNext(
            LogCursor cursor, TransactionAssembler assembler) throws IOException {
        for (Event event = cursor.next(); event != null; event = cursor.next()) {
            Transaction transaction = cursor.transaction();
            if (transaction != null) {
                assembler.accept(cursor, transaction, event);
                if (transaction.hasEnded()) {
                    return transaction;
                }
            }
        }
        return null;
    }

    @Override
    public void close() {
        found.values().forEach(TransactionBuffer::close);
        if (archived != null) {
            archived.close();
        }
    }
}

package io.github.flinkbinlog.change.start;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Log;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.PurgedException;
import io.github.flinkbinlog.change.log.PurgedLogSearch;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.PartialTransaction;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.visibility.WindowScanner;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.Gtid;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.io.IOException;
import java.util.List;

/** Turns a start as a user names it into an exact offset, with the definitions at it. */
@Internal
public final class StartLocator {

    private static final Log LOG = Log.of(StartLocator.class);
    private static final int START_ATTEMPTS = 10;

    private final Binlog log;

    public StartLocator(Binlog log) {
        this.log = log;
    }

    /**
     * @param skipped the part of the first transaction that the user asked to skip, if any
     */
    public record Start(LogOffset offset, List<PartialTransaction> skipped) {}

    /** Finds a start in the log, or in its archive if the log has purged it. */
    public ResumeState locate(LogBoundary bound, TableFilter tables) throws IOException {
        LOG.info("Scanning {} for the offset to start at.", log);
        Start start;
        try {
            start = find(bound);
        } catch (PurgedException purged) {
            PurgedLogSearch archive = log.archive();
            if (archive == null) {
                throw purged;
            }
            return archive.locate(bound, tables, purged);
        }
        return new ResumeState(
                start.offset(),
                DefinitionLookup.definitionsAt(log, start.offset(), tables, true),
                start.skipped());
    }

    public Start find(LogBoundary start) throws IOException {
        PartialTransaction skip = PartialTransaction.NOTHING;
        LogOffset offset;
        if (start instanceof LogBoundary.AtPosition at) {
            offset = at(at.position());
            skip =
                    PartialTransaction.skipping(
                            eventsBefore(at.position(), offset) + at.skipEvents(), at.skipRows());
        } else if (start instanceof LogBoundary.AtGtids at) {
            offset = after(at.gtids());
            skip = PartialTransaction.skipping(at.skipEvents(), at.skipRows());
        } else if (start instanceof LogBoundary.AtTime at) {
            offset = at(at.epochMillis());
        } else {
            offset = start instanceof LogBoundary.Latest ? log.end() : log.head(log.files().get(0));
        }
        boolean skips = skip.skipEvents() != 0 || skip.skipRows() != 0;
        return new Start(offset, skips ? List.of(skip) : List.of());
    }

    /**
     * Finds the start of a stream that follows a snapshot. Every read view that is opened later
     * sees all transactions before it.
     */
    public static ResumeState beforeSnapshot(ServerBinlog log, TableFilter tables)
            throws IOException {
        return beforeSnapshot(
                log, tables, new WindowScanner(log, null).catchUp(), System.nanoTime());
    }

    /**
     * @param visible a recent offset before which all is visible
     * @param sinceNanos when the start began
     */
    static ResumeState beforeSnapshot(
            ServerBinlog log, TableFilter tables, LogOffset visible, long sinceNanos)
            throws IOException {
        LogOffset low = visible;
        for (int attempt = 1; ; attempt++) {
            try (DefinitionLookup lookup =
                    DefinitionLookup.afterVisible(log, low, tables, sinceNanos)) {
                SchemaState schemas = lookup.find(false);
                // DDL that ran meanwhile may be impossible to undo exactly. Then try again, at an
                // offset after it.
                if (!lookup.losesAny(schemas) || attempt == START_ATTEMPTS) {
                    return new ResumeState(low, schemas, List.of());
                }
            }
            low = new WindowScanner(log, low).catchUp();
        }
    }

    private LogOffset at(FilePosition position) throws IOException {
        List<String> files = log.files();
        if (!files.contains(position.file())) {
            throw log.purged(
                    Message.of(
                            "The binlog file ",
                            position.file(),
                            " in ",
                            Term.START_FILE,
                            " was purged or never written: there are ",
                            files.get(0),
                            " to ",
                            files.get(files.size() - 1),
                            "."),
                    Message.of(
                            " Name one of those, or take a new snapshot with ",
                            Term.START_WITH_SNAPSHOT,
                            "."));
        }
        if (position.position() <= FilePosition.FIRST_EVENT) {
            return log.head(position.file());
        }
        try (LogCursor cursor = log.scan(position.file(), null)) {
            long reached = FilePosition.FIRST_EVENT;
            boolean pastHead = false;
            while (reached < position.position()) {
                Event event = cursor.next();
                if (event == null || !event.file().equals(position.file())) {
                    break;
                }
                Transaction open = cursor.transaction();
                pastHead |= open != null;
                // The position moves past a compressed transaction only with its last inner event.
                boolean packed =
                        event.type() == EventType.TRANSACTION_PAYLOAD
                                || (event.isInner() && open != null && !open.hasEnded());
                reached = event.isArtificial() || packed ? reached : event.nextPosition();
            }
            if (reached != position.position()) {
                throw new BinlogException(
                        Message.of(
                                "No event starts at ",
                                position,
                                "; the nearest place is ",
                                reached,
                                ". Take ",
                                Term.START_POSITION,
                                " from SHOW BINLOG EVENTS."));
            }
            cursor.settle();
            LogOffset head = pastHead ? cursor.offset() : log.head(position.file());
            return cursor.offset().hasReached(head) ? cursor.offset() : head;
        }
    }

    /** How many events of the transaction at an offset lie before a position inside it. */
    private long eventsBefore(FilePosition position, LogOffset offset) throws IOException {
        if (offset.position().compareTo(position) >= 0) {
            return 0;
        }
        try (LogCursor cursor = log.scan(offset, position)) {
            long count = 0;
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Transaction open = cursor.transaction();
                count =
                        open != null && open.isBegun() && !event.isInner()
                                ? open.eventIndex() + 1
                                : count;
            }
            return count;
        }
    }

    private LogOffset after(GtidSet gtids) throws IOException {
        log.checkStartAfter(gtids);
        List<String> files = log.files();
        int index = files.size() - 1;
        LogOffset head = log.head(files.get(index));
        while (!gtids.containsAll(head.gtids())) {
            if (index == 0) {
                throw log.purged(
                        Message.of(
                                "The transactions ",
                                head.gtids().subtract(gtids),
                                " are not in ",
                                Term.START_GTIDS,
                                ", and were purged from the binlog."),
                        Message.of(
                                " Add them to the set, or take a new snapshot with ",
                                Term.START_WITH_SNAPSHOT,
                                "."));
            }
            head = log.head(files.get(--index));
        }
        try (LogCursor cursor = log.scan(head, null)) {
            boolean anonymous = false;
            for (Transaction next = cursor.nextTransaction();
                    next != null;
                    next = cursor.nextTransaction()) {
                Gtid gtid = next.gtid();
                if (gtid != null && !gtids.contains(gtid)) {
                    break;
                }
                anonymous = gtid == null;
            }
            if (anonymous) {
                throw new BinlogException(
                        Message.of(
                                "The binlog has transactions with no GTID before ",
                                cursor.offset().position(),
                                ", so a GTID set cannot say where to start. Use ",
                                Term.START_FILE_AND_POSITION,
                                ", or set gtid_mode=ON."));
            }
            LogOffset offset = cursor.offset();
            return offset.withGtids(
                    offset.gtids().union(gtids), !offset.gtids().containsAll(gtids));
        }
    }

    private LogOffset at(long epochMillis) throws IOException {
        List<String> files = log.files();
        int index = files.size() - 1;
        while (index >= 0
                && log.createdSeconds(files.get(index)) >= Math.floorDiv(epochMillis, 1000)) {
            index--;
        }
        log.checkStartAt(epochMillis);
        try (LogCursor cursor = log.scan(files.get(Math.max(index, 0)), null)) {
            Transaction next = cursor.nextTransaction();
            while (next != null && next.committedBefore(epochMillis)) {
                next = cursor.nextTransaction();
            }
            return cursor.offset();
        }
    }
}

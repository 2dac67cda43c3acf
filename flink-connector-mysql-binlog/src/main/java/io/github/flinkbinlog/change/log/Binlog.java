package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.event.HeartbeatEvent;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.schema.sql.Statement;
import io.github.flinkbinlog.transport.DumpException;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.LogFile;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import javax.annotation.Nullable;

/**
 * One open log that can be read from any place: a server's, or a run of files. Everything in which
 * the two differ is a method here, so that no caller needs to know which one it has.
 */
@Internal
public abstract class Binlog implements Closeable {
    private static final long CLOCK_TOLERANCE_MILLIS = 60_000;

    private @Nullable PurgedLogSearch archive;

    /** Equal for two logs only if their files and positions mean the same. */
    public abstract String identity();

    /** The server's host and port, or an empty string if there is no server. */
    public abstract String host();

    /** The files with their sizes, oldest first. */
    public abstract List<LogFile> listFiles() throws IOException;

    /** The names of the files, oldest first. */
    public List<String> files() throws IOException {
        return listFiles().stream().map(LogFile::name).toList();
    }

    /** The place after the last event. */
    public abstract FilePosition endPosition() throws IOException;

    /**
     * The events from a position, or with null from the first file. The stream stays open when this
     * log is closed.
     *
     * @param follow whether to wait for more at the end of the log
     */
    public abstract EventStream events(@Nullable FilePosition from, boolean follow)
            throws IOException;

    /**
     * The events of the transactions that are not in a set. Calling {@link EventStream#ready()}
     * invalidates the last event.
     */
    public abstract EventStream eventsAfter(GtidSet done, boolean follow) throws IOException;

    /** Whether the file and position of the offset that this log was opened for are valid in it. */
    public abstract boolean hasSamePositions();

    /** How far the clock that stamps the events is ahead of ours, or 0 if it cannot be asked. */
    public abstract long clockSkewMillis() throws IOException;

    /**
     * The files from one on with their sizes, for a metric. Unlike all other methods, it may be
     * called by any thread, and does not use this log's connection. Empty if the sizes do not tell
     * how much there is to read.
     */
    public abstract List<LogFile> backlog(String firstFile) throws IOException;

    /** The connection for the queries that a snapshot needs. A log that has none refuses. */
    public abstract Connection connection();

    /** The matching tables as the server defines them now. Empty if there is no server. */
    public abstract List<TableDefinition> presentTables(TableFilter tables) throws IOException;

    /**
     * The log of the server behind this one: itself, or the server that an archive leads to. Null
     * for plain files.
     */
    public abstract @Nullable ServerBinlog live();

    /** Whether a server can be asked for definitions. If not, only the log's own DDL gives them. */
    public final boolean hasCatalog() {
        return live() != null;
    }

    /**
     * A table's definition at a place, from outside the log and its server. Null if there is none.
     */
    public @Nullable TableDefinition suppliedDefinition(TableId table, FilePosition at)
            throws IOException {
        return null;
    }

    /** Whether the position in a heartbeat is the present end of the log. */
    protected abstract boolean endsAt(FilePosition heartbeat) throws IOException;

    /**
     * Whether an event is a heartbeat from the present end of the log. An old heartbeat may have
     * waited in the socket while the log grew.
     */
    public final boolean isAtEnd(Event event) throws IOException {
        if (event.type() != EventType.HEARTBEAT && event.type() != EventType.HEARTBEAT_V2) {
            return false;
        }
        HeartbeatEvent heartbeat = (HeartbeatEvent) event.body();
        return endsAt(new FilePosition(heartbeat.logFile(), heartbeat.logOffset()));
    }

    /** When the end that {@link #isAtEnd} has just found was confirmed, by this machine's clock. */
    public long endConfirmedMillis() {
        return System.currentTimeMillis();
    }

    /** Says that the reader is about to pass on a batch, which may take long. */
    public void batchEnded() {}

    /** Refuses a start after transactions that this log is known never to have had. */
    public abstract void checkStartAfter(GtidSet gtids) throws IOException;

    /** Resumes reading after an offset. The log must have been opened for that offset. */
    public abstract LogCursor resume(LogOffset from, boolean follow) throws IOException;

    /** The offset at the present end. */
    public abstract LogOffset end() throws IOException;

    /** The archive that may have what this log has purged, or null if none was named. */
    public final @Nullable PurgedLogSearch archive() {
        return archive;
    }

    public final void useArchive(PurgedLogSearch search) {
        archive = search;
    }

    /** An error that arose in reading, with the remedy that the server's hosting service needs. */
    public BinlogException withOwnRemedy(BinlogException error) {
        return error;
    }

    /**
     * Whether reading has reached the end of an archive, from where the server's log has to
     * continue.
     */
    public boolean isUsedUp() {
        return false;
    }

    /** Reads from one of this log's own offsets up to a place in its server's present files. */
    public LogCursor scanToServer(LogOffset from, FilePosition until) throws IOException {
        return scan(from, until);
    }

    /** The events from one place up to another, or with null up to the present end. */
    public final EventStream read(FilePosition from, @Nullable FilePosition until)
            throws IOException {
        EventStream events = events(from, false);
        return until == null ? events : new BoundedEvents(events, until);
    }

    /** When a file was begun, in seconds since the epoch. */
    public final long createdSeconds(String file) throws IOException {
        try (EventStream events = read(new FilePosition(file, FilePosition.FIRST_EVENT), null)) {
            for (Event event = events.next(); event != null; event = events.next()) {
                if (event.type() == EventType.FORMAT_DESCRIPTION) {
                    return event.timestamp();
                }
            }
            return Long.MAX_VALUE / 1000;
        }
    }

    /** Applies to the definitions all DDL from the start of a file up to a position. */
    public final SchemaState replayDdl(SchemaState start, String file, FilePosition until)
            throws IOException {
        SchemaState schemas = start;
        try (LogCursor cursor = scan(file, until)) {
            for (Event event = cursor.next(); event != null; event = cursor.next()) {
                Statement ddl = cursor.ddl(event);
                schemas = ddl == null ? schemas : schemas.apply(ddl).schemas();
            }
        }
        return schemas;
    }

    /** Reads from one of this log's own offsets. */
    public final LogCursor scan(LogOffset from, @Nullable FilePosition until) throws IOException {
        return new LogCursor(read(from.position(), until), identity(), from, true);
    }

    public final LogCursor scan(String file, @Nullable FilePosition until) throws IOException {
        return scan(startOf(file), until);
    }

    public LogOffset startOf(String file) throws IOException {
        return LogOffset.startOf(identity(), file);
    }

    /** The offset before a file's first transaction, with the GTIDs of all earlier files. */
    public final LogOffset head(String file) throws IOException {
        try (LogCursor cursor = scan(file, null)) {
            LogOffset head = cursor.offset();
            try {
                for (Event event = cursor.next(); event != null; event = cursor.next()) {
                    if (cursor.transaction() != null || !event.file().equals(file)) {
                        break;
                    }
                    head = cursor.offset();
                }
            } catch (DumpException e) {
                // The server will not send the first transaction, which is where this stops anyway.
                if (e.reason() != DumpException.Reason.GTID_MODE) {
                    throw e;
                }
            }
            return head;
        }
    }

    /** The offset after the last whole transaction up to a place, read from an earlier one. */
    final LogOffset offsetAt(LogOffset from, @Nullable FilePosition until) throws IOException {
        try (LogCursor cursor = scan(from, until)) {
            while (cursor.nextTransaction() != null) {
                cursor.settle();
            }
            return cursor.offset();
        }
    }

    /**
     * The error for something that was purged. It suggests an archive only if there is a server.
     */
    public final BinlogException purged(Message fact, Message remedy) {
        return hasCatalog()
                ? new PurgedException(fact, remedy)
                : new BinlogException(Message.of(fact, remedy));
    }

    /**
     * Refuses a start time in the future, or before the oldest file of a server. With plain files,
     * which the user chose, an earlier time just means their start.
     */
    public final void checkStartAt(long epochMillis) throws IOException {
        if (!hasCatalog()) {
            return;
        }
        Message option = Message.of(Term.START_TIME, " is ", Instant.ofEpochMilli(epochMillis));
        if (epochMillis > System.currentTimeMillis() + clockSkewMillis() + CLOCK_TOLERANCE_MILLIS) {
            throw new BinlogException(
                    Message.of(
                            option,
                            ", which lies in the future. Give a past time in milliseconds."));
        }
        String oldest = files().get(0);
        Instant created = Instant.ofEpochSecond(createdSeconds(oldest));
        // The previous file may have commits of the same second. That justifies searching an
        // archive, but not refusing the start.
        Instant purgedUntil = archive() == null ? created : created.plusSeconds(1);
        if (FilePosition.fileNumber(oldest) > 1 && purgedUntil.toEpochMilli() > epochMillis) {
            throw purged(
                    Message.of(option, ", but the binlog before ", created, " was purged."),
                    Message.of(" Give a later time, or ", Term.START_AT_OLDEST_FILE, "."));
        }
    }
}

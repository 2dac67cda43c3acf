package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.FileEventStream;
import io.github.flinkbinlog.transport.FileEventStream.Extent;
import io.github.flinkbinlog.transport.LogFile;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.util.List;
import javax.annotation.Nullable;

/** A log that is kept in files. It knows only the definitions that its own DDL creates. */
@Internal
public class FileBinlog extends Binlog {
    /**
     * All sets of files have this identity, since they may be moved between two runs. The offset's
     * {@link EventFingerprint} tells them apart.
     */
    public static final String IDENTITY = "files";

    private final LogFiles files;
    private final boolean verifyChecksums;

    public FileBinlog(LogFiles files, boolean verifyChecksums) {
        this.files = files;
        this.verifyChecksums = verifyChecksums;
    }

    @Override
    public String identity() {
        return IDENTITY;
    }

    @Override
    public List<String> files() throws IOException {
        return files.list().stream().map(StoredLog::name).toList();
    }

    @Override
    public LogOffset end() throws IOException {
        List<String> names = files();
        return offsetAt(startOf(names.get(names.size() - 1)), null);
    }

    @Override
    public String host() {
        return "";
    }

    @Override
    public List<LogFile> listFiles() throws IOException {
        return files.sizes();
    }

    /** The size of a compressed file says little about its events. */
    @Override
    public List<LogFile> backlog(String firstFile) {
        return List.of();
    }

    @Override
    public FilePosition endPosition() throws IOException {
        List<String> names = files();
        FilePosition end = new FilePosition(names.get(names.size() - 1), FilePosition.FIRST_EVENT);
        try (EventStream events = events(end, true)) {
            for (Event event; events.ready() && (event = events.next()) != null; ) {
                end = new FilePosition(event.file(), event.nextPosition());
            }
        }
        return end;
    }

    @Override
    public EventStream events(@Nullable FilePosition from, boolean follow) throws IOException {
        return files.read(from, follow, verifyChecksums);
    }

    @Override
    public EventStream eventsAfter(GtidSet done, boolean follow) throws IOException {
        return files.readAfter(done, follow, verifyChecksums);
    }

    @Override
    public boolean hasSamePositions() {
        return true;
    }

    @Override
    public long clockSkewMillis() throws IOException {
        return 0;
    }

    @Override
    public Connection connection() {
        throw new BinlogException(
                Message.of(
                        "The state has a snapshot that the stream has not passed yet, which needs the server. Restore it with ",
                        Term.SERVER_IN_PLACE_OF_FILES,
                        "."));
    }

    @Override
    public List<TableDefinition> presentTables(TableFilter tables) throws IOException {
        return List.of();
    }

    @Override
    public @Nullable ServerBinlog live() {
        return null;
    }

    @Override
    protected boolean endsAt(FilePosition heartbeat) {
        return false;
    }

    /** Refuses nothing, since the transactions may be in files that are added later. */
    @Override
    public void checkStartAfter(GtidSet gtids) {}

    @Override
    public LogCursor resume(LogOffset from, boolean follow) throws IOException {
        EventFingerprint priorEvent = from.priorEvent();
        String file = from.position().file();
        if (priorEvent != null) {
            FilePosition place = new FilePosition(file, priorEvent.position());
            try (EventStream events =
                    new FileEventStream(
                            follow ? files.withSuccessors() : files,
                            place,
                            Extent.ONE_FILE,
                            verifyChecksums)) {
                if (!priorEvent.opens(events, file)) {
                    throw new BinlogException(
                            "The file "
                                    + file
                                    + " in "
                                    + files
                                    + " is not the one that was read up to "
                                    + from.position()
                                    + ". Put that one back, or start again without state.");
                }
            }
        }
        return new LogCursor(events(from.position(), follow), identity(), from, true);
    }

    @Override
    public void close() {}

    @Override
    public String toString() {
        return "the binlog files in " + files;
    }
}

package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.change.log.BoundedEvents;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import javax.annotation.Nullable;

/**
 * A run of archived files, with the server that the log goes on from. Events come from the files,
 * and everything that files cannot tell, such as the definitions of tables, from the server.
 */
final class ArchiveBinlog extends FileBinlog {
    /**
     * Where the archive hands over to the server.
     *
     * @param last the place in the archive after the last event that is needed
     * @param onServer the same place in the server's own files. Null if the archive is another
     *     server's, so that only the GTIDs carry over.
     */
    record Seam(FilePosition last, @Nullable LogOffset onServer) {}

    private final Archive archive;
    private final List<StoredLog> run;
    private final ServerBinlog server;

    /** The identity of these files, and the GTIDs that came before them and are in no header. */
    private final LogOffset origin;

    private final @Nullable Seam seam;

    /** The file in which the offset to resume is found by its GTIDs; null if its position holds. */
    private @Nullable String startByGtidIn;

    private boolean usedUp;

    /**
     * @param seam null while it is not known, which makes this a log of all the files
     */
    ArchiveBinlog(
            Archive archive,
            List<StoredLog> run,
            ServerBinlog server,
            LogOffset origin,
            @Nullable Seam seam) {
        super(archive.files().only(run), archive.verifyChecksums());
        this.archive = archive;
        this.run = run;
        this.server = server;
        this.origin = origin;
        this.seam = seam;
    }

    ArchiveBinlog endingAt(Seam end) {
        return new ArchiveBinlog(archive, filesUpTo(end.last().file()), server, origin, end);
    }

    ArchiveBinlog upTo(String lastFile) {
        return new ArchiveBinlog(archive, filesUpTo(lastFile), server, origin, null);
    }

    private List<StoredLog> filesUpTo(String last) {
        return run.stream()
                .filter(file -> FilePosition.compareFiles(file.name(), last) <= 0)
                .toList();
    }

    /** Makes {@link #resume} search for its offset by GTID, from the start of the given file. */
    void resumeByGtidIn(String file) {
        startByGtidIn = file;
    }

    Seam seam() {
        return Objects.requireNonNull(seam, "the archive has not been matched with the server");
    }

    @Override
    public String identity() {
        return origin.server();
    }

    @Override
    public LogOffset startOf(String file) {
        return origin.movedTo(LogOffset.startOf(identity(), file));
    }

    @Override
    public EventStream events(@Nullable FilePosition from, boolean follow) throws IOException {
        EventStream events = super.events(from, false);
        return seam == null ? events : new NeededEvents(events, from, seam.last());
    }

    /** The cursor ends at the seam, with an offset that the server can go on from. */
    @Override
    public LogCursor resume(LogOffset from, boolean follow) throws IOException {
        archive.notices()
                .warn(
                        "The server at "
                                + host()
                                + " has purged what follows "
                                + from
                                + ", so the archive in "
                                + archive.files()
                                + " is read, up to "
                                + seam().last()
                                + ".");
        return readOn(from)
                .followedBy(
                        reached -> {
                            usedUp = true;
                            LogOffset onServer = seam().onServer();
                            return new LogCursor(
                                    NeededEvents.NONE,
                                    identity(),
                                    onServer == null ? reached : reached.movedTo(onServer),
                                    false);
                        });
    }

    private LogCursor readOn(LogOffset from) throws IOException {
        if (startByGtidIn == null) {
            return scan(from, null);
        }
        EventStream events =
                events(new FilePosition(startByGtidIn, FilePosition.FIRST_EVENT), false);
        return new LogCursor(
                new UnreadTransactions(events, from.gtids(), archive),
                identity(),
                from.withGtids(from.gtids(), true),
                false);
    }

    @Override
    public boolean isUsedUp() {
        return usedUp;
    }

    @Override
    public LogCursor scanToServer(LogOffset from, FilePosition until) throws IOException {
        return scan(from, null)
                .followedBy(
                        reached -> {
                            LogOffset onServer = seam().onServer();
                            if (onServer != null) {
                                return server.scan(reached.movedTo(onServer), until);
                            }
                            EventStream rest =
                                    new BoundedEvents(
                                            server.eventsAfter(reached.gtids(), false), until);
                            return new LogCursor(
                                    rest,
                                    server.identity(),
                                    reached.withGtids(reached.gtids(), true),
                                    false);
                        });
    }

    @Override
    public ServerBinlog live() {
        return server;
    }

    @Override
    public List<TableDefinition> presentTables(TableFilter tables) throws IOException {
        return server.presentTables(tables);
    }

    @Override
    public boolean hasSamePositions() {
        return seam().onServer() != null;
    }

    @Override
    public FilePosition endPosition() {
        return seam().last();
    }

    @Override
    public LogOffset end() throws IOException {
        return server.end();
    }

    @Override
    public String host() {
        return server.host();
    }

    @Override
    public long clockSkewMillis() throws IOException {
        return server.clockSkewMillis();
    }

    @Override
    public Connection connection() {
        return server.connection();
    }

    @Override
    public void close() {
        server.close();
    }

    @Override
    public String toString() {
        return "the archived binlog of " + host();
    }
}

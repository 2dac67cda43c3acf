package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.LogIdentity;
import io.github.flinkbinlog.change.log.PurgedException;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.EventFingerprint;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Matches an archive, as it is now, with a server's log, as it is now. It finds where reading
 * starts in the archive, and has {@link SeamFinder} prove that the archive leads from there to the
 * server.
 *
 * <p>An offset is found by its position if the archive has the event that the offset's fingerprint
 * describes. The archive is then the very log that was being read, and keeps that log's identity.
 * Any other offset is found by its GTIDs, and the archive gets an identity of its own.
 */
final class ArchiveMatch {
    /**
     * @param handover the offset that the server is to go on from after the archive
     */
    record Found(ArchiveBinlog log, LogOffset handover) {}

    private final Archive archive;
    private final ServerBinlog server;
    private final ArchivedFiles files;
    private final FileHeader oldest;

    /** The place before the server's first transaction. Its GTIDs are all that the server lacks. */
    private final LogOffset serverStart;

    private final SeamFinder seams;

    ArchiveMatch(Archive archive, ServerBinlog server) throws IOException {
        this.archive = archive;
        this.server = server;
        oldest = FileHeader.read(server, server.files().get(0));
        serverStart = server.head(oldest.file());
        files = new ArchivedFiles(archive);
        seams = new SeamFinder(archive, files, oldest, serverStart);
    }

    /** The part of the archive from an offset up to the server's log. */
    Found from(LogOffset offset) throws IOException {
        String file = offset.position().file();
        boolean ofThisServer = isThisServer(offset.server());
        boolean anchored = hasAnchor(offset);
        boolean own = ofThisServer && isServersOwn();
        if (!anchored && own && files.has(file)) {
            throw archive.wrong(
                    "its "
                            + file
                            + " does not have the event that was read before "
                            + offset.position()
                            + ". It is cut short, or is from before a reset or a restore of the server");
        }
        // MariaDB's positions cannot tell which later transactions were read from another server.
        boolean byPosition = anchored && !(offset.ahead() && offset.gtids().isMariaDb());
        String first =
                byPosition
                        ? file
                        : offset.byGtid() ? files.lastStartingWithin(offset.gtids()) : null;
        if (first == null
                || (own && !files.has(file) && FilePosition.compareFiles(first, file) < 0)) {
            throw lacksStart(offset, own);
        }
        ArchiveBinlog log =
                open(files.runWith(first), anchored ? offset.server() : identityOfOther(first));
        Found found =
                anchored && ofThisServer && isBeforeOldest(first)
                        ? seams.byPosition(log)
                        : seams.byGtid(log, first, offset.gtids(), server.server());
        files.requireOneServer(first, found.log().seam().last().file());
        if (!byPosition) {
            found.log().resumeByGtidIn(first);
        }
        return found;
    }

    private boolean hasAnchor(LogOffset offset) throws IOException {
        String file = offset.position().file();
        EventFingerprint priorEvent = offset.priorEvent();
        if (priorEvent == null || !files.has(file)) {
            return false;
        }
        try (EventStream events =
                files.alone(file).read(new FilePosition(file, priorEvent.position()), null)) {
            return priorEvent.opens(events, file);
        } catch (BinlogException noEventThere) {
            return false;
        }
    }

    private BinlogException lacksStart(LogOffset offset, boolean own) throws IOException {
        String file = offset.position().file();
        List<String> lacks = new ArrayList<>();
        if (own || (!offset.byGtid() && !files.has(file))) {
            lacks.add(files.missingFrom(file, oldest.file()));
        }
        if (offset.byGtid()) {
            GtidSet next = own ? seams.nextStart(file) : files.header(files.first()).gtids();
            seams.requireExecuted(next, server.server());
            lacks.add(SeamFinder.transactionsBetween(offset.gtids(), next));
        }
        return lacks.isEmpty()
                ? archive.wrong("it is another server's, and the offset has no GTID to find it by")
                : archive.gap(String.join(", and so ", lacks), null);
    }

    /** Finds a start that a user has named. The newest run of files that has it is taken. */
    StartLocator.Start locate(LogBoundary start) throws IOException {
        boolean own = isServersOwn();
        if (start instanceof LogBoundary.AtPosition at) {
            String file = at.position().file();
            if (!own) {
                throw archive.wrong(
                        "another server wrote it, so a file and position mean nothing in it, though a GTID set or a time would");
            } else if (!files.has(file)) {
                throw archive.gap(files.missingFrom(file, oldest.file()), null);
            }
            return new StartLocator(open(files.runWith(file), server.identity())).find(start);
        } else if (!own && !serverStart.byGtid()) {
            throw archive.wrong(
                    "another server wrote it, and without GTIDs the two cannot be matched");
        }
        List<List<StoredLog>> runs = files.runs();
        PurgedException earlier = null;
        for (int i = runs.size() - 1; i >= 0; i--) {
            // The server's own copy of a file is whole, and the archive's may not be.
            List<StoredLog> run =
                    runs.get(i).stream()
                            .filter(file -> !own || isBeforeOldest(file.name()))
                            .toList();
            if (!run.isEmpty()) {
                String identity = own ? server.identity() : identityOfOther(run.get(0).name());
                try {
                    return new StartLocator(open(run, identity)).find(start);
                } catch (PurgedException e) {
                    earlier = e;
                }
            }
        }
        throw archive.gap("that part of the log too, as it starts with " + files.first(), earlier);
    }

    /** The files that lead up to the server's oldest one, as far back as they have no gap. */
    ArchiveBinlog beforeOldestFile() throws IOException {
        if (isServersOwn()) {
            String last = files.lastBefore(oldest.file());
            if (last != null) {
                return seams.byPosition(open(files.runWith(last), server.identity())).log();
            }
        } else if (serverStart.byGtid()) {
            String last = files.lastStartingWithin(serverStart.gtids());
            if (last != null) {
                ArchiveBinlog log = open(files.runWith(last), identityOfOther(last));
                return seams.byGtid(log, last, GtidSet.empty(), server.server()).log();
            }
        }
        throw archive.gap("the files that lead up to the server's " + oldest.file(), null);
    }

    /** Whether the server itself wrote the archive, as far as the files' headers tell. */
    private boolean isServersOwn() throws IOException {
        String last = files.lastBefore(oldest.file());
        return files.header(last != null ? last : files.first()).isOfSameServer(oldest);
    }

    private boolean isThisServer(String identity) {
        return LogIdentity.parse(identity).names(server.server());
    }

    private boolean isBeforeOldest(String file) {
        return FilePosition.compareFiles(file, oldest.file()) < 0
                && StoredLog.at(file).baseName().equals(StoredLog.at(oldest.file()).baseName());
    }

    private String identityOfOther(String file) throws IOException {
        return "archive of server " + files.header(file).serverId();
    }

    private ArchiveBinlog open(List<StoredLog> run, String identity) {
        // A gtid_purged that was set by hand, as when a server is seeded from a dump, is in no
        // file's header.
        GtidSet seeded =
                isThisServer(identity)
                        ? serverStart.gtids().subtract(oldest.gtids())
                        : GtidSet.empty();
        FilePosition start = new FilePosition(run.get(0).name(), FilePosition.FIRST_EVENT);
        LogOffset origin =
                new LogOffset(identity, start, null, seeded, serverStart.byGtid(), false, Map.of());
        return new ArchiveBinlog(archive, run, server, origin, null);
    }
}

package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ReadLoop;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.LogGapException;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import javax.annotation.Nullable;

/**
 * Copies of a server's binlog files, which stand in for those that the server has purged.
 *
 * <p>The archive is read only where the server cannot help:
 *
 * <ol>
 *   <li>If a server has purged the offset to go on from, {@link ArchiveSearch} finds that offset in
 *       the archive, and proves that the archive reaches the server's oldest file.
 *   <li>{@link ArchiveBinlog} reads that part. Its offsets are ordinary ones, so a checkpoint may
 *       fall anywhere in it, and a restore starts with step 1.
 *   <li>At its end the {@link ReadLoop} opens the log again. The server can now go on, unless it
 *       has purged more meanwhile, which leads to step 1 again.
 * </ol>
 *
 * @param notices is told whenever reading turns to the archive
 */
@Internal
public record Archive(LogFiles files, boolean verifyChecksums, WarningListener notices) {
    /** Lets a server's log turn to this archive for what the server has purged. */
    public void attachTo(ServerBinlog log) {
        log.useArchive(new ArchiveSearch(this, log));
    }

    /** Connects for a fresh start, which {@link StartLocator} may then find in the archive. */
    public ServerBinlog connect(ServerSettings settings) throws IOException {
        ServerBinlog log = ServerBinlog.connect(settings);
        attachTo(log);
        try {
            files.runs();
        } catch (IOException | BinlogException e) {
            // The job does not need the archive yet, and may never. It should not find out late.
            notices.warn("'archive.path' cannot be read at present: " + e.getMessage());
        }
        return log;
    }

    /**
     * Opens a log that continues an offset: a server's, or the part of the archive that leads to
     * it.
     *
     * @param emitted the transactions whose rows have been emitted, which the server must have had
     * @param snapshots the offsets of snapshot rows that have been emitted
     */
    public Binlog open(
            ServerSettings settings,
            LogOffset offset,
            GtidSet emitted,
            Collection<LogOffset> snapshots)
            throws IOException {
        return ServerBinlog.firstFor(
                settings,
                offset,
                log -> {
                    ArchiveSearch search = new ArchiveSearch(this, log);
                    log.useArchive(search);
                    return search.continuing(offset, emitted, snapshots);
                });
    }

    /** As {@link #open}, for a snapshot, which needs only the server. */
    public ServerBinlog connect(
            ServerSettings settings,
            LogOffset offset,
            GtidSet emitted,
            Collection<LogOffset> snapshots)
            throws IOException {
        return ServerBinlog.firstFor(
                settings,
                offset,
                log -> {
                    new ArchiveSearch(this, log).continuing(offset, emitted, snapshots);
                    return log;
                });
    }

    FileBinlog log(List<StoredLog> run) {
        return new FileBinlog(files.only(run), verifyChecksums);
    }

    /** The error for an archive that lacks something. */
    BinlogException gap(String lack, @Nullable Throwable cause) {
        BinlogException gap =
                new LogGapException(
                        "The archive in 'archive.path' ("
                                + files
                                + ") lacks "
                                + lack
                                + ". Add what is missing to the archive, or start again without state, with a new snapshot.");
        gap.initCause(cause);
        return gap;
    }

    /** The error for an archive of some other log. */
    BinlogException wrong(String evidence) {
        return new BinlogException(
                "The archive in 'archive.path' ("
                        + files
                        + ") is not an archive of the log that is being read: "
                        + evidence
                        + ". Name the right archive, or start again without state, with a new snapshot.");
    }
}

package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.PurgedException;
import io.github.flinkbinlog.change.log.PurgedLogSearch;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.start.DefinitionLookup;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.DumpException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;

/** Finds in an archive what one connected server has purged. */
@Internal
public final class ArchiveSearch implements PurgedLogSearch {
    private final Archive archive;
    private final ServerBinlog server;

    ArchiveSearch(Archive archive, ServerBinlog server) {
        this.archive = archive;
        this.server = server;
    }

    /** The server's log if it still has the offset, or else the archive's part that leads to it. */
    Binlog continuing(LogOffset offset, GtidSet emitted, Collection<LogOffset> snapshots)
            throws IOException {
        try {
            return server.continuing(offset, emitted, snapshots);
        } catch (PurgedException purged) {
            ArchiveMatch.Found found = match(purged.fact(), match -> match.from(offset));
            server.continuing(found.handover(), emitted, snapshots);
            return found.log();
        }
    }

    @Override
    public ResumeState locate(LogBoundary start, TableFilter tables, PurgedException purged)
            throws IOException {
        StartLocator.Start found = match(purged.fact(), match -> match.locate(start));
        LogOffset offset = found.offset();
        Binlog log = continuing(offset, offset.gtids(), List.of());
        if (log == server && !server.hasSamePositions()) {
            // The start lies after all that was purged, so the server has a place of its own for
            // it.
            offset =
                    new StartLocator(server)
                            .find(new LogBoundary.AtGtids(offset.gtids(), 0, 0))
                            .offset();
        }
        return new ResumeState(
                offset, DefinitionLookup.definitionsAt(log, offset, tables, true), found.skipped());
    }

    @Override
    public ArchiveBinlog beforeOldestFile(String reason) throws IOException {
        return match(reason, ArchiveMatch::beforeOldestFile);
    }

    private interface Question<T> {
        T ask(ArchiveMatch match) throws IOException;
    }

    private <T> T match(String reason, Question<T> question) throws IOException {
        try {
            return question.ask(new ArchiveMatch(archive, server));
        } catch (DumpException e) {
            retryIfPurged(e);
            throw e;
        } catch (BinlogException e) {
            throw new BinlogException(reason + " " + e.getMessage(), e);
        }
    }

    /** Asks for a new attempt if a file has gone since it was listed. The archive may have it. */
    public static void retryIfPurged(DumpException refusal) throws IOException {
        if (refusal.reason() == DumpException.Reason.PURGED) {
            throw new IOException("The server purged a file just as it was to be read.", refusal);
        }
    }
}

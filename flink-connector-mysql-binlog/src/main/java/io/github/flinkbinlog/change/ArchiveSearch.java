package io.github.flinkbinlog.change;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.DumpException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;

/** Finds in an archive what one connected server has purged. */
final class ArchiveSearch implements PurgedLogSearch {
    private final Archive archive;
    private final ServerLog server;

    ArchiveSearch(Archive archive, ServerLog server) {
        this.archive = archive;
        this.server = server;
    }

    /** The server's log if it still has the offset, or else the archive's part that leads to it. */
    ChangeLog continuing(LogOffset offset, GtidSet emitted, Collection<LogOffset> snapshots)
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
    public Progress locate(Bound start, TableFilter tables, PurgedException purged)
            throws IOException {
        StartLocator.Start found = match(purged.fact(), match -> match.locate(start));
        LogOffset offset = found.offset();
        ChangeLog log = continuing(offset, offset.gtids(), List.of());
        if (log == server && !server.hasSamePositions()) {
            // The start lies after all that was purged, so the server has a place of its own for
            // it.
            offset =
                    new StartLocator(server).find(new Bound.AtGtids(offset.gtids(), 0, 0)).offset();
        }
        return new Progress(
                offset, DefinitionLookup.definitionsAt(log, offset, tables, true), found.skipped());
    }

    @Override
    public ArchiveLog beforeOldestFile(String reason) throws IOException {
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
    static void retryIfPurged(DumpException refusal) throws IOException {
        if (refusal.reason() == DumpException.Reason.PURGED) {
            throw new IOException("The server purged a file just as it was to be read.", refusal);
        }
    }
}

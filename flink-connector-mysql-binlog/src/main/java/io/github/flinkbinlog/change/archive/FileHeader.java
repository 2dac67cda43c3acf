package io.github.flinkbinlog.change.archive;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.FormatDescriptionEvent;
import io.github.flinkbinlog.event.GtidEvents;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.EventStream;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;

/**
 * What the events before a binlog file's first transaction say about it.
 *
 * @param serverId the {@code server_id} of the server that wrote it
 * @param createdSeconds when it was begun
 * @param afterRestart whether the server began it on starting up, and not by a rotation
 * @param gtids the transactions of all earlier files
 */
record FileHeader(
        String file, long serverId, long createdSeconds, boolean afterRestart, GtidSet gtids) {

    static FileHeader read(Binlog log, String file) throws IOException {
        FileHeader header = null;
        try (EventStream events =
                log.read(new FilePosition(file, FilePosition.FIRST_EVENT), null)) {
            for (Event event = events.next(); event != null; event = events.next()) {
                GtidSet earlier = GtidEvents.before(event);
                if (header == null && event.body() instanceof FormatDescriptionEvent format) {
                    header =
                            new FileHeader(
                                    file,
                                    event.serverId(),
                                    event.timestamp(),
                                    format.created() != 0,
                                    GtidSet.empty());
                } else if (header != null && earlier != null) {
                    return new FileHeader(
                            file,
                            header.serverId,
                            header.createdSeconds,
                            header.afterRestart,
                            earlier);
                } else if (header != null
                        && (!event.type().isAboutTheLog() || !event.file().equals(file))) {
                    break;
                }
            }
        }
        if (header == null) {
            throw new BinlogException("The binlog file " + file + " has no format description.");
        }
        return header;
    }

    /** Whether this copy, which may be cut short before its GTIDs, can be of the given file. */
    boolean isOfSameFile(FileHeader original) {
        return serverId == original.serverId
                && createdSeconds == original.createdSeconds
                && (gtids.isEmpty() || gtids.equals(original.gtids));
    }

    /** Whether two files are named alike and were written under one {@code server_id}. */
    boolean isOfSameServer(FileHeader other) {
        return serverId == other.serverId
                && StoredLog.at(file).baseName().equals(StoredLog.at(other.file).baseName());
    }
}

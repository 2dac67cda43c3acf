package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.LogOffset;
import java.io.IOException;

/**
 * The next rows of a {@link Reread}. They are spooled and their read view is closed, so they can
 * wait for the stream to reach their offset. Valid until the {@link RangeReader} is used again.
 */
@Internal
public final class Chunk {
    private final ConsistentReadRows rows;
    private final Runnable doneWithServer;
    private final long spoolNanos;

    Chunk(ConsistentReadRows rows, Runnable doneWithServer) throws IOException {
        this.rows = rows;
        this.doneWithServer = doneWithServer;
        long start = System.nanoTime();
        rows.spool();
        spoolNanos = System.nanoTime() - start;
        if (!rows.needsServer()) {
            doneWithServer.run();
        }
    }

    /** The place in the log at which the rows belong. */
    public LogOffset offset() {
        return rows.offset();
    }

    /** Whether the rows are the table's first. */
    public boolean isFirst() {
        return rows.range().isUnread();
    }

    /** How long the rows took to arrive, after the first of them. */
    public long spoolNanos() {
        return spoolNanos;
    }

    public void emit(RangeOutput output) throws IOException {
        rows.emit(output, doneWithServer);
    }
}

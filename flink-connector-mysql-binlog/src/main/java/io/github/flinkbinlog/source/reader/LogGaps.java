package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.source.channel.Channel;
import java.io.IOException;
import java.time.Duration;
import javax.annotation.Nullable;

/** Decides when a repairing stream gives up on its log, and from which server it goes on. */
final class LogGaps {
    /** How long to wait for a server that can continue the log while another is known not to. */
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** A gap that comes back this often has a cause that no comparison removes. */
    private static final int MAX_GAPS_IN_A_ROW = 5;

    private static final Duration IN_A_ROW = Duration.ofSeconds(10);

    private final Channel channel;
    private @Nullable BinlogException open;
    private @Nullable Long firstSignNanos;
    private long lastGapNanos;
    private int gapsInARow;

    LogGaps(Channel channel) {
        this.channel = channel;
    }

    /** The gap that the stream has yet to skip, if any. */
    @Nullable
    BinlogException open() {
        return open;
    }

    /** Notes an error that has ended the read as a gap to skip, or throws it on. */
    void failed(BinlogException error) {
        gapsInARow = System.nanoTime() - lastGapNanos < IN_A_ROW.toNanos() ? gapsInARow + 1 : 1;
        lastGapNanos = System.nanoTime();
        if (open != null || !channel.repairsGap(error) || gapsInARow > MAX_GAPS_IN_A_ROW) {
            throw error;
        }
        channel.warn(
                "The binlog cannot be followed, so all tables will be compared with the server. The cause: "
                        + error.getMessage());
        open = error;
    }

    /** Ends the retries if they have long found no other server than one with a gap. */
    void lost(IOException cause) {
        if (open != null || !channel.repairsGap(cause)) {
            firstSignNanos = null;
        } else if (firstSignNanos == null) {
            firstSignNanos = System.nanoTime();
        } else if (System.nanoTime() - firstSignNanos > PATIENCE.toNanos()) {
            throw new BinlogException(String.valueOf(cause.getMessage()), cause);
        }
    }

    /** A log has been opened that continues the stream's progress. */
    void closed() {
        open = null;
        firstSignNanos = null;
    }
}

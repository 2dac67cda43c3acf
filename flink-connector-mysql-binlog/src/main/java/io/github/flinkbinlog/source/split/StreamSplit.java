package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import java.util.List;
import javax.annotation.Nullable;

/**
 * The log from an offset on: a channel's stream, or one file of it.
 *
 * @param end where one file's split ends, or what {@code latest-offset} turned out to be
 * @param coverage what the snapshot gave out, until the stream has passed it
 * @param newTables tables that a restore added, whose snapshot comes before the stream goes on
 */
@Internal
public record StreamSplit(
        String channel,
        int number,
        ResumeState progress,
        @Nullable LogOffset end,
        SnapshotCoverage coverage,
        List<KeyRange> newTables)
        implements BinlogSplit {
    /** The number of a channel's last split, which reads to the channel's own end. */
    public static final int LAST = -1;

    public static StreamSplit last(String channel, ResumeState from, @Nullable LogOffset end) {
        return new StreamSplit(channel, LAST, from, end, SnapshotCoverage.NONE, List.of());
    }

    /** Whether a snapshot is still to be read, or the stream has not yet caught up with one. */
    public boolean isInSnapshot() {
        return coverage != SnapshotCoverage.NONE || !newTables.isEmpty();
    }

    public StreamSplit with(ResumeState newProgress) {
        return new StreamSplit(channel, number, newProgress, end, coverage, newTables);
    }

    public StreamSplit withEnd(LogOffset newEnd) {
        return new StreamSplit(channel, number, progress, newEnd, coverage, newTables);
    }

    public StreamSplit withSnapshot(SnapshotCoverage newCoverage, List<KeyRange> toRead) {
        return new StreamSplit(channel, number, progress, end, newCoverage, toRead);
    }

    @Override
    public void writeTo(ByteBuilder out) {
        out.bool(true).lenencString(channel).i32(number);
        progress.writeTo(out);
        out.optional(end, LogOffset::writeTo);
        coverage.writeTo(out);
        out.list(newTables, KeyRange::writeTo);
    }

    static StreamSplit readFrom(ByteCursor in) {
        return new StreamSplit(
                in.lenencString(),
                in.i32(),
                ResumeState.readFrom(in),
                in.optional(LogOffset::readFrom),
                SnapshotCoverage.readFrom(in),
                in.list(KeyRange::readFrom));
    }
}

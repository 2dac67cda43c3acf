package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import io.github.flinkbinlog.source.format.FormatState;
import java.util.List;
import javax.annotation.Nullable;

/**
 * The log from an offset on: a channel's stream, or one file of it.
 *
 * @param end where one file's split ends, or what {@code latest-offset} turned out to be
 * @param coverage what the snapshot emitted, until the stream has passed it
 * @param rereads the tables that are being read beside the stream, or wait for that
 * @param repair null unless the job repairs its tables
 * @param format the schemas that the records have announced, if they announce any
 */
@Internal
public record StreamSplit(
        String channel,
        int number,
        ResumeState progress,
        @Nullable LogOffset end,
        SnapshotCoverage coverage,
        List<Reread> rereads,
        @Nullable RepairState repair,
        FormatState format)
        implements BinlogSplit {

    /** The number of a channel's last split, which reads to the channel's own end. */
    public static final int LAST = -1;

    public static StreamSplit of(
            String channel, int number, ResumeState from, @Nullable LogOffset end) {
        return new StreamSplit(
                channel,
                number,
                from,
                end,
                SnapshotCoverage.NONE,
                List.of(),
                null,
                FormatState.NONE);
    }

    public static StreamSplit last(String channel, ResumeState from, @Nullable LogOffset end) {
        return of(channel, LAST, from, end);
    }

    /** Whether a snapshot is still to be read, or the stream has not yet caught up with one. */
    public boolean isInSnapshot() {
        return coverage != SnapshotCoverage.NONE || hasNewTables();
    }

    public boolean hasNewTables() {
        return !rereads.isEmpty()
                && rereads.stream()
                        .anyMatch(reread -> reread.purpose() == Reread.Purpose.NEW_TABLE);
    }

    public StreamSplit with(ResumeState newProgress) {
        return new StreamSplit(
                channel, number, newProgress, end, coverage, rereads, repair, format);
    }

    public StreamSplit withEnd(@Nullable LogOffset newEnd) {
        return new StreamSplit(
                channel, number, progress, newEnd, coverage, rereads, repair, format);
    }

    public StreamSplit withCoverage(SnapshotCoverage newCoverage) {
        return new StreamSplit(
                channel, number, progress, end, newCoverage, rereads, repair, format);
    }

    public StreamSplit withRereads(List<Reread> newRereads) {
        return new StreamSplit(
                channel, number, progress, end, coverage, newRereads, repair, format);
    }

    public StreamSplit withRepair(@Nullable RepairState newRepair) {
        return new StreamSplit(
                channel, number, progress, end, coverage, rereads, newRepair, format);
    }

    public StreamSplit withFormat(FormatState newFormat) {
        return new StreamSplit(
                channel, number, progress, end, coverage, rereads, repair, newFormat);
    }

    @Override
    public void writeTo(ByteBuilder out) {
        out.bool(true).lenencString(channel).i32(number);
        progress.writeTo(out);
        out.optional(end, LogOffset::writeTo);
        coverage.writeTo(out);
        out.list(rereads, Reread::writeTo).optional(repair, RepairState::writeTo);
        format.writeTo(out);
    }

    static StreamSplit readFrom(ByteCursor in) {
        StreamSplit split =
                of(
                                in.lenencString(),
                                in.i32(),
                                ResumeState.readFrom(in),
                                in.optional(LogOffset::readFrom))
                        .withCoverage(SnapshotCoverage.readFrom(in));
        return in.formatVersion() == 1
                ? split.withNewTables(in.list(KeyRange::readFrom))
                : split.withRereads(in.list(Reread::readFrom))
                        .withRepair(in.optional(RepairState::readFrom))
                        .withFormat(FormatState.readFrom(in));
    }

    /**
     * Version 1 read new tables while the stream stood still, so the rows that it has emitted lie
     * ahead of the stream, as those of a first snapshot do.
     */
    private StreamSplit withNewTables(List<KeyRange> ranges) {
        List<KeyRange> emitted =
                ranges.stream()
                        .filter(range -> !range.pieces().isEmpty())
                        .map(range -> range.done() ? range : range.finished(progress.offset()))
                        .toList();
        return withCoverage(emitted.isEmpty() ? coverage : coverage.with(emitted))
                .withRereads(
                        ranges.stream()
                                .filter(range -> !range.done())
                                .map(Reread::ofNewTable)
                                .toList());
    }
}

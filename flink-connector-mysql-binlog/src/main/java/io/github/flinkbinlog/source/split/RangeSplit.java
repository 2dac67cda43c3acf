package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.snapshot.KeyRange;

/**
 * A key range of a snapshot.
 *
 * @param streamStart where the channel's stream will start, which any server read from must have
 */
@Internal
public record RangeSplit(
        String channel, int number, LogOffset streamStart, KeyRange range, Deferred deferred)
        implements BinlogSplit {
    /**
     * How much of the range is left for the stream to read, because DDL has altered its table.
     * Stored by name.
     */
    public enum Deferred {
        NOTHING,
        REST,
        ALL
    }

    public RangeSplit(String channel, int number, LogOffset streamStart, KeyRange range) {
        this(channel, number, streamStart, range, Deferred.NOTHING);
    }

    /** Ends the range where it stands. The stream drops no change of the keys that are left. */
    public RangeSplit deferRest() {
        return new RangeSplit(
                channel,
                number,
                streamStart,
                range.finished(streamStart),
                range.isUnread() ? Deferred.ALL : Deferred.REST);
    }

    public RangeSplit with(KeyRange progress) {
        return new RangeSplit(channel, number, streamStart, progress, deferred);
    }

    @Override
    public void writeTo(ByteBuilder out) {
        out.bool(false).lenencString(channel).i32(number);
        streamStart.writeTo(out);
        range.writeTo(out);
        out.lenencString(deferred.name());
    }

    static RangeSplit readFrom(ByteCursor in) {
        return new RangeSplit(
                in.lenencString(),
                in.i32(),
                LogOffset.readFrom(in),
                KeyRange.readFrom(in),
                in.formatVersion() >= 2 ? Deferred.valueOf(in.lenencString()) : Deferred.NOTHING);
    }
}

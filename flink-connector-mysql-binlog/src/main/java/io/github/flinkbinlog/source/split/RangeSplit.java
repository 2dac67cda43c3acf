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
public record RangeSplit(String channel, int number, LogOffset streamStart, KeyRange range)
        implements BinlogSplit {

    public RangeSplit with(KeyRange progress) {
        return new RangeSplit(channel, number, streamStart, progress);
    }

    @Override
    public void writeTo(ByteBuilder out) {
        out.bool(false).lenencString(channel).i32(number);
        streamStart.writeTo(out);
        range.writeTo(out);
    }

    static RangeSplit readFrom(ByteCursor in) {
        return new RangeSplit(
                in.lenencString(), in.i32(), LogOffset.readFrom(in), KeyRange.readFrom(in));
    }
}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;

/** The stored form of a split. */
@Internal
public final class BinlogSplitSerializer extends StateSerializer<BinlogSplit> {
    @Override
    protected void write(BinlogSplit split, ByteBuilder out) {
        split.writeTo(out);
    }

    @Override
    protected BinlogSplit read(ByteCursor in) {
        return BinlogSplit.readFrom(in);
    }
}

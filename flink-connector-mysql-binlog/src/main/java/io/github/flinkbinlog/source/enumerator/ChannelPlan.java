package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.List;
import javax.annotation.Nullable;

/**
 * What is still to be planned for a channel.
 *
 * @param stream its last split, which is assigned after all the others
 * @param tables those that are not wholly cut into ranges yet
 * @param lastRange the latest range of the first of them, if it has one
 * @param moreFiles whether files may still be split off the stream
 * @param splits how many have been planned
 */
record ChannelPlan(
        StreamSplit stream,
        List<TableId> tables,
        @Nullable KeyRange lastRange,
        boolean moreFiles,
        int splits) {
    boolean isComplete() {
        return tables.isEmpty() && !moreFiles;
    }

    ChannelPlan withStream(StreamSplit newStream) {
        return new ChannelPlan(newStream, tables, lastRange, moreFiles, splits);
    }

    void writeTo(ByteBuilder out) {
        stream.writeTo(out);
        out.list(tables, TableId::writeTo)
                .optional(lastRange, KeyRange::writeTo)
                .bool(moreFiles)
                .i32(splits);
    }

    static ChannelPlan readFrom(ByteCursor in) {
        return new ChannelPlan(
                (StreamSplit) BinlogSplit.readFrom(in),
                in.list(TableId::readFrom),
                in.optional(KeyRange::readFrom),
                in.bool(),
                in.i32());
    }
}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import org.apache.flink.api.connector.source.SourceSplit;

/**
 * A unit of one channel's work. Splits are immutable, so a reader replaces its split as it makes
 * progress.
 */
@Internal
public sealed interface BinlogSplit extends SourceSplit permits RangeSplit, StreamSplit {
    String channel();

    /** Its place in the order in which the channel's splits were planned. */
    int number();

    @Override
    default String splitId() {
        return id(channel(), number());
    }

    static String id(String channel, int number) {
        return channel + "/" + number;
    }

    void writeTo(ByteBuilder out);

    static BinlogSplit readFrom(ByteCursor in) {
        return in.bool() ? StreamSplit.readFrom(in) : RangeSplit.readFrom(in);
    }
}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * Sent by a reader: it has emitted all of a range, or returns one that it was restored with.
 *
 * @param checkpointed whether a completed checkpoint contains the rows, which shows that the next
 *     operator has them. Until then, a failure of the reader cancels the report.
 */
@Internal
public record RangeReport(byte[] bytes, boolean checkpointed) implements SourceEvent {
    public static RangeReport of(RangeSplit split, boolean checkpointed) {
        ByteBuilder out = new ByteBuilder();
        split.writeTo(out);
        return new RangeReport(out.toByteArray(), checkpointed);
    }

    public RangeSplit split() {
        return (RangeSplit) BinlogSplit.readFrom(new ByteCursor(bytes));
    }
}

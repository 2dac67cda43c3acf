package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.source.split.RangeReport;
import io.github.flinkbinlog.source.split.RangeSplit;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.flink.api.connector.source.SourceReaderContext;

/**
 * The ranges that a reader has emitted, or was restored with and returns to the enumerator. They
 * stay in the reader's state until the enumerator has recorded them. For an emitted range, that
 * happens only after a completed checkpoint, because a failure before then emits the range again.
 * See steps 3 and 4 of {@code BinlogEnumerator}.
 */
final class ReportedRanges {
    private final SourceReaderContext context;
    private final Map<String, RangeSplit> splits = new LinkedHashMap<>();

    /** For those not yet reported as checkpointed, the first checkpoint that contains them. */
    private final Map<String, Long> firstCheckpoint = new HashMap<>();

    ReportedRanges(SourceReaderContext context) {
        this.context = context;
    }

    void restore(RangeSplit split) {
        splits.put(split.splitId(), split);
    }

    /** Reports the restored ranges, once the reader is registered and can be answered. */
    void start() {
        splits.values()
                .forEach(
                        split -> context.sendSourceEventToCoordinator(RangeReport.of(split, true)));
    }

    void add(RangeSplit split) {
        splits.put(split.splitId(), split);
        firstCheckpoint.put(split.splitId(), Long.MAX_VALUE);
        context.sendSourceEventToCoordinator(RangeReport.of(split, false));
    }

    Collection<RangeSplit> snapshot(long checkpointId) {
        firstCheckpoint.replaceAll((id, first) -> Math.min(first, checkpointId));
        return splits.values();
    }

    void checkpointCompleted(long checkpointId) {
        for (RangeSplit split : splits.values()) {
            if (firstCheckpoint.getOrDefault(split.splitId(), Long.MAX_VALUE) <= checkpointId) {
                firstCheckpoint.remove(split.splitId());
                context.sendSourceEventToCoordinator(RangeReport.of(split, true));
            }
        }
    }

    void forget(String splitId) {
        splits.remove(splitId);
        firstCheckpoint.remove(splitId);
    }

    /** Forgets a channel's ranges once its stream split has arrived, which includes them all. */
    void forgetChannel(String channel) {
        splits.values().removeIf(split -> split.channel().equals(channel));
        firstCheckpoint.keySet().retainAll(splits.keySet());
    }
}

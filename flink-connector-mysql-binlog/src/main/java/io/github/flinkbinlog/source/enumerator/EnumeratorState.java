package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import java.util.List;
import javax.annotation.Nullable;

/** The enumerator's part of a checkpoint. A channel that it does not name has not started. */
@Internal
public final class EnumeratorState {
    /**
     * @param plan null once the channel's last split is with a reader
     * @param finished the ranges whose rows a completed checkpoint contains
     */
    record ChannelState(
            String name,
            @Nullable ChannelPlan plan,
            List<BinlogSplit> unassigned,
            List<RangeSplit> finished) {}

    private final List<ChannelState> channels;
    private final boolean repairs;

    EnumeratorState(List<ChannelState> channels, boolean repairs) {
        this.repairs = repairs;
        this.channels = channels;
    }

    public static EnumeratorState initial() {
        return new EnumeratorState(List.of(), false);
    }

    List<ChannelState> channels() {
        return channels;
    }

    /** Whether the job kept its rows for repairs. */
    boolean repairs() {
        return repairs;
    }
}

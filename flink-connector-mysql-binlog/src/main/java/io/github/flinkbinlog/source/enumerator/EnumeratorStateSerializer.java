package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.source.enumerator.EnumeratorState.ChannelState;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StateSerializer;

/** The stored form of the enumerator's state. */
@Internal
public final class EnumeratorStateSerializer extends StateSerializer<EnumeratorState> {
    @Override
    protected void write(EnumeratorState state, ByteBuilder out) {
        out.list(
                state.channels(),
                (channel, to) ->
                        to.lenencString(channel.name())
                                .optional(channel.plan(), ChannelPlan::writeTo)
                                .list(channel.unassigned(), BinlogSplit::writeTo)
                                .list(channel.finished(), BinlogSplit::writeTo));
        out.bool(state.repairs());
    }

    @Override
    protected EnumeratorState read(ByteCursor in) {
        return new EnumeratorState(
                in.list(
                        from ->
                                new ChannelState(
                                        from.lenencString(),
                                        from.optional(ChannelPlan::readFrom),
                                        from.list(BinlogSplit::readFrom),
                                        from.list(
                                                split ->
                                                        (RangeSplit) BinlogSplit.readFrom(split)))),
                in.formatVersion() >= 2 && in.bool());
    }
}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.source.format.FormatState;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.util.List;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * Says that a reader is about to emit records that change its format's state. The enumerator keeps
 * the latest one of each channel in memory, where it outlives a reader's failure just as the state
 * of the other coordinators does.
 */
@Internal
public final class FormatChange implements SourceEvent {
    private static final long serialVersionUID = 1L;

    /** All that the enumerator has kept, which it sends to each reader that registers. */
    @Internal
    public record Latest(List<FormatChange> changes) implements SourceEvent {}

    private final String channel;
    private final byte[] offset;
    private final DeflatedState state;

    /**
     * @param state the state after the records, with the one before them as the confirmed one
     * @param offset where the stream stands after them
     */
    public FormatChange(String channel, FormatState state, LogOffset offset) {
        ByteBuilder out = new ByteBuilder();
        offset.writeTo(out);

        this.channel = channel;
        this.offset = out.toByteArray();
        this.state = new DeflatedState(state);
    }

    public String channel() {
        return channel;
    }

    public SchemaFollower.EarlierAttempt toAttempt() {

        return new SchemaFollower.EarlierAttempt(
                LogOffset.readFrom(new ByteCursor(offset)), state.inflate());
    }
}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.source.format.FormatState;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * Precedes a reader's first range, with the format's state at the start of the channel's stream.
 */
@Internal
public final class StateAtStart implements SourceEvent {
    private static final long serialVersionUID = 1L;

    private final String channel;
    private final DeflatedState state;

    public StateAtStart(String channel, byte[] state) {
        this.channel = channel;
        this.state = new DeflatedState(FormatState.of(state));
    }

    public String channel() {
        return channel;
    }

    public byte[] state() {
        return state.inflate().current();
    }
}

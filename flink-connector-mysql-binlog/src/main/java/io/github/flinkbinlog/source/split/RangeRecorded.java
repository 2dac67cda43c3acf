package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * Sent by the enumerator: its own state now contains a reported range, so the reader can drop it.
 */
@Internal
public record RangeRecorded(String splitId) implements SourceEvent {}

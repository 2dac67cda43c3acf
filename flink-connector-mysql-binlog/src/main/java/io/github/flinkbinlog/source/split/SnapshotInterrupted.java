package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * From the enumerator, just before a channel's stream: a failure or a restore interrupted the
 * snapshot, so a sink may have rows from an attempt that no checkpoint contains.
 */
@Internal
public record SnapshotInterrupted(String channel) implements SourceEvent {}

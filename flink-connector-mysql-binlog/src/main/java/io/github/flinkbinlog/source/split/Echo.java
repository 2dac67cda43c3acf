package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import org.apache.flink.api.connector.source.SourceEvent;

/** Sent by a reader, and sent straight back by the enumerator. */
@Internal
public record Echo(long number) implements SourceEvent {}

package io.github.flinkbinlog.source.split;

import io.github.flinkbinlog.Internal;
import org.apache.flink.api.connector.source.SourceEvent;

/**
 * Sent by a reader of a batch job whose format follows schemas: its first records, which announce
 * all tables, have passed the operators that are chained to it.
 */
@Internal
public record TablesAnnounced() implements SourceEvent {}

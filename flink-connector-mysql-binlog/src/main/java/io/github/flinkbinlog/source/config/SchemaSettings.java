package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.Serializable;

/** What supplies the definitions that binlog files lack. */
@Internal
public sealed interface SchemaSettings extends Serializable {
    /** The output of {@code mysqldump --no-data}. */
    record FromDump(String path) implements SchemaSettings {}

    /** A server that has the same tables. */
    record FromServer(ServerSettings server) implements SchemaSettings {}
}

package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.Serializable;
import javax.annotation.Nullable;

/**
 * One server or one set of files, and the part of its log to read.
 *
 * @param server null if and only if there is a path
 * @param schema what supplies the definitions that the files in the path lack, or null
 * @param archivePath where copies of the server's files are kept, or null
 * @param sharesDump whether the stream may use one dump with other readers of its JVM
 * @param start the latest offset where there is a snapshot
 * @param end null if the stream has no end, and with {@link Snapshot#ONLY}
 */
@Internal
public record ChannelSettings(
        String name,
        @Nullable ServerSettings server,
        @Nullable String path,
        @Nullable SchemaSettings schema,
        @Nullable String archivePath,
        boolean verifyChecksums,
        boolean sharesDump,
        Snapshot snapshot,
        LogBoundary start,
        @Nullable LogBoundary end)
        implements Serializable {

    /** The name of the one channel of a source that lists none. */
    static final String DEFAULT_NAME = "default";

    /** Whether the tables' present rows are read, and what follows them. */
    public enum Snapshot {
        NONE,
        THEN_STREAM,
        ONLY
    }

    public boolean isBounded() {
        return end != null || snapshot == Snapshot.ONLY;
    }
}

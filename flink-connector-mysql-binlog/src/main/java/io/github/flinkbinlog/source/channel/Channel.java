package io.github.flinkbinlog.source.channel;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Archive;
import io.github.flinkbinlog.change.Bound;
import io.github.flinkbinlog.change.ChangeLog;
import io.github.flinkbinlog.change.End;
import io.github.flinkbinlog.change.FileLog;
import io.github.flinkbinlog.change.LogOffset;
import io.github.flinkbinlog.change.Progress;
import io.github.flinkbinlog.change.Retry;
import io.github.flinkbinlog.change.ServerLog;
import io.github.flinkbinlog.snapshot.SnapshotSettings;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.Execution;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.Collection;
import java.util.Objects;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One server or run of files, with the settings that hold for it. */
@Internal
public record Channel(ChannelSettings own, SourceSettings source, RecordFormat<?> format) {
    private static final Logger LOG = LoggerFactory.getLogger(Channel.class);

    public String name() {
        return own.name();
    }

    public ServerSettings server() {
        return Objects.requireNonNull(own.server(), "a channel of files has no server");
    }

    /** Opens the log for a fresh start. */
    public ChangeLog open() throws IOException {
        String path = own.path();
        return path == null
                ? connect()
                : new FileLog(new LogFiles(new FlinkFileOpener(), path), own.verifyChecksums());
    }

    /** Connects to the server for a fresh start. */
    public ServerLog connect() throws IOException {
        Archive archive = archive();
        return archive == null ? ServerLog.connect(server()) : archive.connect(server());
    }

    /**
     * Connects to a server for a snapshot that a stream will follow.
     *
     * @param stream where that stream stands
     * @param snapshots the offsets of the snapshot rows that were emitted
     */
    public ServerLog connect(LogOffset stream, Collection<LogOffset> snapshots) throws IOException {
        Archive archive = archive();
        return archive == null
                ? ServerLog.connect(server(), stream, stream.gtids(), snapshots)
                : archive.connect(server(), stream, stream.gtids(), snapshots);
    }

    private @Nullable Archive archive() {
        String path = own.archivePath();
        return path == null
                ? null
                : new Archive(
                        new LogFiles(new FlinkFileOpener(), path),
                        own.verifyChecksums(),
                        this::warn);
    }

    /**
     * Opens a log that continues what was read.
     *
     * @param snapshots the offsets of the snapshot rows that were emitted
     */
    public ChangeLog open(Progress progress, Collection<LogOffset> snapshots) throws IOException {
        Archive archive = archive();
        if (archive != null) {
            return archive.open(server(), progress.offset(), progress.emittedGtids(), snapshots);
        }
        return own.path() != null
                ? open()
                : ServerLog.connect(
                        server(), progress.offset(), progress.emittedGtids(), snapshots);
    }

    public Retry newRetry() {
        return new Retry(own.path() == null ? server().maxRetries() : null, this::warn);
    }

    /** False in batch mode, which takes only inserts, so that no stream can follow a snapshot. */
    public boolean hasStream() {
        return own.snapshot() != ChannelSettings.Snapshot.ONLY
                || source.execution() != Execution.BATCH;
    }

    public SnapshotSettings snapshotSettings() {
        return new SnapshotSettings(
                source.chunkSize(), format::reads, source::snapshotCondition, hasStream());
    }

    /** Whether the stream ends where the server's log ended when it was first read. */
    public boolean endsAtServersEnd() {
        return own.server() != null && own.end() instanceof Bound.Latest;
    }

    /** Where a stream split stops. */
    public End endOf(StreamSplit split) {
        Bound bound = own.end();
        LogOffset fixed = split.end();
        if (fixed != null
                && (split.number() != StreamSplit.LAST || bound instanceof Bound.Latest)) {
            return End.at(fixed, own.path() == null);
        } else if (own.snapshot() == ChannelSettings.Snapshot.ONLY) {
            return split.coverage().end();
        }
        return bound == null ? End.NEVER : End.of(bound, own.path() == null);
    }

    /** What stops the job, with the channel's name where there are several. */
    public BinlogException failure(Throwable cause) {
        boolean single = source.channels().size() == 1;
        if (single && cause instanceof BinlogException own) {
            return own;
        }
        return new BinlogException(
                (single ? "" : "Channel " + name() + ": ")
                        + Objects.requireNonNullElse(cause.getMessage(), cause.toString()),
                cause);
    }

    public void warn(String message) {
        LOG.warn("Channel {}: {}", name(), message);
    }
}

package io.github.flinkbinlog.source.channel;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.archive.Archive;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.DescribedFileBinlog;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.shared.DumpMember;
import io.github.flinkbinlog.change.shared.ReadRequest;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.SnapshotSettings;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.ExecutionSettings;
import io.github.flinkbinlog.source.config.SchemaSettings;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.RecordFormat;
import io.github.flinkbinlog.source.format.RepairFormat;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.LogGapException;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One server or run of files, with the settings that apply to it. */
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
    public Binlog open() throws IOException {
        String path = own.path();
        return path == null ? connect() : openFiles(path);
    }

    private Binlog openFiles(String path) {
        FileOpener opener = new FlinkFileOpener();
        LogFiles files = new LogFiles(opener, path);
        DescribedFileBinlog.Source definitions;
        if (own.schema() instanceof SchemaSettings.FromDump dump) {
            definitions = DescribedFileBinlog.Source.dump(opener, dump.path(), this::warn);
        } else if (own.schema() instanceof SchemaSettings.FromServer other) {
            definitions = DescribedFileBinlog.Source.server(other.server(), source::tables);
        } else {
            return new FileBinlog(files, own.verifyChecksums());
        }
        return new DescribedFileBinlog(files, own.verifyChecksums(), definitions);
    }

    /** Connects to the server for a fresh start. */
    public ServerBinlog connect() throws IOException {
        Archive archive = archive();
        return archive == null ? ServerBinlog.connect(server()) : archive.connect(server());
    }

    /**
     * Connects to a server for a snapshot that a stream will follow.
     *
     * @param stream where that stream stands
     * @param snapshots the offsets of the snapshot rows that were emitted
     */
    public ServerBinlog connect(LogOffset stream, Collection<LogOffset> snapshots)
            throws IOException {
        Archive archive = archive();
        return archive == null
                ? ServerBinlog.connect(server(), stream, stream.gtids(), snapshots)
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
    public Binlog open(ResumeState progress, Collection<LogOffset> snapshots) throws IOException {
        Archive archive = archive();
        if (archive != null) {
            return archive.open(server(), progress.offset(), progress.emittedGtids(), snapshots);
        }
        return own.path() != null
                ? open()
                : ServerBinlog.connect(
                        server(), progress.offset(), progress.emittedGtids(), snapshots);
    }

    /** Takes a place among the readers that may share a dump. Null if this channel reads alone. */
    public @Nullable DumpMember joinSharing() {
        return own.sharesDump() && hasStream() && !source.parallelFiles()
                ? DumpMember.join(server())
                : null;
    }

    /**
     * As {@link #open(ResumeState, Collection)}, through a dump that other readers may share.
     *
     * @param tables the tables whose rows the reader needs
     */
    public Binlog openShared(
            DumpMember member,
            ResumeState progress,
            Collection<LogOffset> snapshots,
            Predicate<TableId> tables)
            throws IOException {
        return member.open(
                new ReadRequest(progress, snapshots, tables, archive()),
                () -> open(progress, snapshots));
    }

    /** Whether a keyed operator follows the source, so that tables can be repaired. */
    public boolean repairs() {
        return format instanceof RepairFormat;
    }

    /** Whether an error reports a gap in the log, and this channel goes on past such gaps. */
    public boolean repairsGap(Throwable error) {
        return repairs() && !LogGapException.in(error).isEmpty();
    }

    /**
     * Connects to the server to go on from after a gap: the one that has taken over, if the error
     * names one, and otherwise preferably the one that was read.
     */
    public ServerBinlog connectPastGap(Throwable gap, LogOffset reached) throws IOException {
        List<LogGapException> gaps = LogGapException.in(gap);
        HostAddress successor =
                gaps.stream().allMatch(each -> each.successor() != null)
                        ? gaps.get(0).successor()
                        : null;
        return ServerBinlog.firstFor(
                successor == null ? server() : server().withHost(successor), reached, log -> log);
    }

    /** Connects to cut ranges. A gap is left to the stream, which will have all tables compared. */
    public ServerBinlog connectForPlanning(LogOffset stream) throws IOException {
        try {
            return connect(stream, List.of());
        } catch (IOException | BinlogException e) {
            if (!repairsGap(e)) {
                throw e;
            }
            return connectPastGap(e, stream);
        }
    }

    /** The matching tables as the servers of the source's other channels define them now. */
    public List<TableDefinition> tablesOfOtherChannels() throws IOException {
        List<TableDefinition> others = new ArrayList<>();
        for (ChannelSettings other : source.channels()) {
            ServerSettings server = other.server();
            if (server != null && !other.name().equals(name())) {
                try (ServerBinlog log = ServerBinlog.connect(server)) {
                    others.addAll(log.presentTables(source.tables()));
                }
            }
        }
        return others;
    }

    public RetryPolicy newRetry() {
        return new RetryPolicy(own.path() == null ? server().maxRetries() : null, this::warn);
    }

    /** False in batch mode, which takes only inserts, so that no stream can follow a snapshot. */
    public boolean hasStream() {
        return own.snapshot() != ChannelSettings.Snapshot.ONLY
                || source.execution() != ExecutionSettings.BATCH;
    }

    public SnapshotSettings snapshotSettings() {
        return new SnapshotSettings(
                source.chunkSize(),
                source.snapshotConnections(),
                format::reads,
                source::snapshotCondition,
                hasStream(),
                repairs() && own.snapshot() == ChannelSettings.Snapshot.THEN_STREAM);
    }

    /** Whether the stream ends where the server's log ended when it was first read. */
    public boolean endsAtServersEnd() {
        return own.server() != null && own.end() instanceof LogBoundary.Latest;
    }

    /** Where a stream split stops. */
    public StopCondition endOf(StreamSplit split) {
        LogBoundary bound = own.end();
        LogOffset fixed = split.end();
        if (fixed != null
                && (split.number() != StreamSplit.LAST || bound instanceof LogBoundary.Latest)) {
            return StopCondition.at(fixed, own.path() == null);
        } else if (own.snapshot() == ChannelSettings.Snapshot.ONLY) {
            return split.coverage().end();
        }
        return bound == null ? StopCondition.NEVER : StopCondition.of(bound, own.path() == null);
    }

    /** What stops the job, with the channel's name where there are several. */
    public BinlogException failure(Throwable cause) {
        boolean single = source.channels().size() == 1;
        boolean repairable =
                format.canBeRepaired()
                        && own.snapshot() == ChannelSettings.Snapshot.THEN_STREAM
                        && !LogGapException.in(cause).isEmpty();
        if (single && !repairable && cause instanceof BinlogException known) {
            return known;
        }
        return new BinlogException(
                (single ? "" : "Channel " + name() + ": ")
                        + Objects.requireNonNullElse(cause.getMessage(), cause.toString())
                        + (repairable
                                ? " A job that starts with 'scan.unlogged-changes' = 'repair' compares its tables with the server, and goes on."
                                : ""),
                cause);
    }

    public void warn(String message) {
        LOG.warn("Channel {}: {}", name(), message);
    }
}

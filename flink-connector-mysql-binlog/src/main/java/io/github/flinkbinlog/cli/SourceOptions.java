package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.transport.FileOpener;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.ServerUri;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Which log to read: files, or a server. */
final class SourceOptions {
    @Parameters(
            arity = "1..*",
            paramLabel = "SOURCE",
            description =
                    "mysql://user@host:port, or one log's files, folder, glob or index file."
                            + " Files may be relay logs, and packed with gzip or zstd.")
    private List<String> sources = new ArrayList<>();

    @Option(
            names = "--no-verify-checksums",
            description = "Read events whose CRC32 does not match.")
    private boolean skipChecksums;

    @Mixin private LoginOptions login;

    /** Kept, so that a password is asked for only once. */
    private @Nullable ServerSettings settings;

    boolean isServer() {
        return sources.stream().anyMatch(ServerUri::isServer);
    }

    /** Opens the log for its events and its list of files, whatever format it is written in. */
    Binlog openForEvents(Terminal terminal) throws IOException {
        return isServer() ? ServerBinlog.connectForEvents(server(terminal)) : files();
    }

    /** Opens the log for its changes: one that continues the progress, if there is any. */
    Binlog openForChanges(Terminal terminal, @Nullable ResumeState progress) throws IOException {
        if (!isServer()) {
            return files();
        }
        return progress == null
                ? ServerBinlog.connect(server(terminal))
                : ServerBinlog.connect(
                        server(terminal), progress.offset(), progress.emittedGtids(), List.of());
    }

    private Binlog files() {
        return new FileBinlog(
                new LogFiles(FileOpener.local(), sources.toArray(String[]::new)), !skipChecksums);
    }

    private ServerSettings server(Terminal terminal) throws IOException {
        if (sources.size() > 1) {
            throw new BinlogException(
                    "A server must be the only SOURCE. To start at one of its files, use --start-position.");
        }
        if (settings == null) {
            settings = login.settings(sources.get(0), !skipChecksums, terminal);
        }
        return settings;
    }
}

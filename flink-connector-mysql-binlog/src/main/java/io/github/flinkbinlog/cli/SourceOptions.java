package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.ChangeLog;
import io.github.flinkbinlog.change.FileLog;
import io.github.flinkbinlog.change.Progress;
import io.github.flinkbinlog.change.ServerLog;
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
    ChangeLog openForEvents(Terminal terminal) throws IOException {
        return isServer() ? ServerLog.connectForEvents(server(terminal)) : files();
    }

    /** Opens the log for its changes: one that continues the progress, if there is any. */
    ChangeLog openForChanges(Terminal terminal, @Nullable Progress progress) throws IOException {
        if (!isServer()) {
            return files();
        }
        return progress == null
                ? ServerLog.connect(server(terminal))
                : ServerLog.connect(
                        server(terminal), progress.offset(), progress.emittedGtids(), List.of());
    }

    private ChangeLog files() {
        return new FileLog(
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

package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.DescribedFileBinlog;
import io.github.flinkbinlog.change.log.FileBinlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.input.PipedFiles;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.transport.LogFiles;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.ServerUri;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import javax.annotation.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Which log to read: files, or a server. */
@Internal
public final class SourceOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Parameters(
            arity = "0..*",
            paramLabel = "SOURCE",
            description =
                    "mysql://user@host:port, or one log's files, folder, glob or index file, or - for standard input."
                            + " Files may be relay logs, and packed with gzip or zstd.")
    private List<String> sources = new ArrayList<>();

    @Option(
            names = "--no-verify-checksums",
            description = "Read events whose CRC32 does not match.")
    private boolean skipChecksums;

    /** mysqlbinlog needs this switch to read a server, so users type it. */
    @Option(
            names = {"-R", "--read-from-remote-server"},
            hidden = true)
    private boolean remote;

    @Mixin private LoginOptions login;

    private final PipedFiles opener = new PipedFiles();

    /** Kept, so that a password is asked for only once. */
    private @Nullable LoginOptions.Target server;

    /** Kept, so that a pipe and a schema dump are read only once. */
    private @Nullable Binlog files;

    private @Nullable DescribedFileBinlog.Source definitions;

    public LoginOptions login() {
        return login;
    }

    public boolean isServer() {
        return sources.isEmpty() || sources.stream().anyMatch(ServerUri::isServer);
    }

    public boolean hasSchema() {
        return definitions != null;
    }

    boolean isPiped() {
        return sources.stream().anyMatch(PipedFiles::isPipe);
    }

    /** The database in the server's URL, if there is one. */
    public @Nullable String database(Terminal terminal) throws IOException {
        return isServer() ? target(terminal).database() : null;
    }

    /**
     * Has a dump or a server supply definitions. Call it before the log is opened.
     *
     * @param tables asked when the definitions are loaded
     */
    public void useSchema(@Nullable String schema, Supplier<TableFilter> tables, Terminal terminal)
            throws IOException {
        if (schema != null && isServer()) {
            throw new ParameterException(
                    command.commandLine(),
                    "--schema is for files. The changes command asks a server for its own definitions.");
        } else if (schema != null) {
            definitions =
                    ServerUri.isServer(schema)
                            ? DescribedFileBinlog.Source.server(
                                    login.target(schema, true, terminal).settings(), tables)
                            : DescribedFileBinlog.Source.dump(
                                    opener, opener.addText(schema), terminal::warn);
        }
    }

    /** Opens the log for its events and its list of files, whatever format it is written in. */
    public Binlog openForEvents(Terminal terminal) throws IOException {
        return isServer() ? ServerBinlog.connectForEvents(server(terminal)) : files();
    }

    /** Opens the log for its changes, for a fresh start. */
    public Binlog openForChanges(Terminal terminal) throws IOException {
        return isServer() ? ServerBinlog.connect(server(terminal)) : files();
    }

    /**
     * Opens a log that continues what was read.
     *
     * @param snapshots the offsets of the snapshot rows that were printed
     */
    public Binlog openToContinue(
            Terminal terminal, ResumeState progress, Collection<LogOffset> snapshots)
            throws IOException {
        return isServer()
                ? ServerBinlog.connect(
                        server(terminal), progress.offset(), progress.emittedGtids(), snapshots)
                : files();
    }

    public ServerSettings server(Terminal terminal) throws IOException {
        return target(terminal).settings();
    }

    private Binlog files() throws IOException {
        if (remote || login.namesHost()) {
            throw new ParameterException(
                    command.commandLine(),
                    "Read a server or files, not both. To start at one of the server's files, use --start-position.");
        }
        if (files == null) {
            LogFiles found = new LogFiles(opener, opener.addLogs(sources).toArray(String[]::new));
            files =
                    definitions == null
                            ? new FileBinlog(found, !skipChecksums)
                            : new DescribedFileBinlog(found, !skipChecksums, definitions);
        }
        return files;
    }

    private LoginOptions.Target target(Terminal terminal) throws IOException {
        if (sources.size() > 1) {
            throw new BinlogException(
                    "A server must be the only SOURCE. To start at one of its files, use --start-position.");
        }
        if (server == null) {
            server =
                    login.target(
                            sources.isEmpty() ? null : sources.get(0), !skipChecksums, terminal);
        }
        return server;
    }
}

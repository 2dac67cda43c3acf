package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.cli.options.LoginOptions;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.output.JsonLine;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code files} command. */
@Command(
        name = "files",
        description = "Lists the binlog files, oldest first, with their sizes in bytes.")
@Internal
public final class FilesCommand implements ServerCommand {
    private final Terminal terminal;

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Mixin private SourceOptions source;

    public FilesCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public LoginOptions login() {
        return source.login();
    }

    @Override
    public Integer call() throws IOException {
        try (Binlog log = source.openForEvents(terminal);
                Output out = new Output(terminal)) {
            for (LogFile file : log.listFiles()) {
                if (json) {
                    JsonLine.write(Fields.of(file), out);
                } else {
                    out.println(Terminal.printable(file.name()) + "\t" + file.size());
                }
            }
        }
        return 0;
    }
}

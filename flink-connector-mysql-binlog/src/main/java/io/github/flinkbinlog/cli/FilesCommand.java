package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.transport.LogFile;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code files} command. */
@Command(
        name = "files",
        description = "Lists the binlog files, oldest first, with their sizes in bytes.")
final class FilesCommand implements ServerCommand {
    private final Terminal terminal;

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Mixin private SourceOptions source;

    FilesCommand(Terminal terminal) {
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

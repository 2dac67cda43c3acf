package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The {@code changes} command. */
@Command(
        name = "changes",
        description = "Prints each committed row change as one line of JSON.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  mysql-binlog changes --database shop --table orders /backup/binlog.index",
            "  mysql-binlog changes --follow --start-at-end --offset-file shop.offset mysql://cdc@db1"
        })
final class ChangesCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "message (default) or debezium.")
    private MessageFormat format = MessageFormat.MESSAGE;

    @Option(
            names = "--offset-file",
            paramLabel = "FILE",
            description =
                    "Keeps the place. If it exists, reading goes on from it and --start-... is ignored.")
    private @Nullable Path offsetFile;

    @Mixin private TableOptions tables;
    @Mixin private RangeOptions range;
    @Mixin private SourceOptions sourceOptions;

    ChangesCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        range.check();
        TableFilter filter = tables.toFilter();
        LogBoundary stop;
        try (Binlog log = sourceOptions.openForEvents(terminal)) {
            stop = range.stop(log);
        }
        StopCondition end =
                stop != null
                        ? StopCondition.of(stop, range.follow())
                        : range.follow() ? StopCondition.NEVER : StopCondition.LOG_END;
        try (OffsetFile offsets = offsetFile == null ? null : new OffsetFile(offsetFile);
                GracefulStop signal = new GracefulStop();
                ChangePrinter printer = new ChangePrinter(terminal, format, offsets)) {
            ResumeState saved = offsets == null ? null : offsets.load(filter);
            ResumeState from = saved != null ? saved : locate(filter);
            new ChangeFeed(sourceOptions, from, end, printer, signal, terminal).run();
        }
        return 0;
    }

    private ResumeState locate(TableFilter filter) throws IOException {
        try (Binlog log = sourceOptions.openForChanges(terminal, null)) {
            return new StartLocator(log).locate(range.start(log), filter);
        }
    }
}

package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code events} command. */
@Command(
        name = "events",
        description = "Lists the log's events, or copies its files.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  mysql-binlog events binlog.000042",
            "  mysql-binlog events --json --type query mysql://cdc@db1 --start-time 2026-01-31",
            "  mysql-binlog events --raw --output-dir backup --follow mysql://cdc@db1"
        })
final class EventsCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Spec private CommandSpec command;

    @Option(names = "--json", description = "One JSON object a line, with the decoded body.")
    private boolean json;

    @Option(
            names = "--rows",
            description = "Show row values too, as far as the table map explains them.")
    private boolean rows;

    @Option(names = "--raw", description = "Copy the binlog files, byte for byte.")
    private boolean raw;

    @Option(
            names = "--output-dir",
            paramLabel = "FOLDER",
            description = "Where --raw writes (default: here).")
    private @Nullable Path folder;

    @Option(
            names = "--type",
            split = ",",
            paramLabel = "TYPE",
            description = "Only these types, by name or code, such as query,write_rows.")
    private List<EventType> types = new ArrayList<>();

    @Mixin private TableOptions tables;
    @Mixin private RangeOptions range;
    @Mixin private SourceOptions source;

    EventsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        range.check();
        EventSelection selection = new EventSelection(types, tables);
        if (raw ? json || rows || !selection.takesAll() : folder != null) {
            throw wrong("--output-dir goes with --raw, and --raw with no format and no filter.");
        }
        try (EventRange events = openRange();
                ProgressLine progress = new ProgressLine(terminal, "events");
                EventWriter writer = writer(selection)) {
            copy(events, writer, progress);
        }
        return 0;
    }

    private EventRange openRange() throws IOException {
        try (Binlog log = source.openForEvents(terminal)) {
            LogBoundary start = range.start(log);
            if (raw && !isStartOfFile(start)) {
                throw wrong(
                        "--raw copies files from their start. Give --start-position only a file.");
            }
            return new EventRange(log, start, range.stop(log), range.follow());
        }
    }

    private static void copy(EventRange events, EventWriter writer, ProgressLine progress)
            throws IOException {
        while (!events.hasEnded()) {
            if (!events.ready()) {
                writer.flush();
            }
            Event event = events.step();
            if (event != null) {
                writer.write(event);
                progress.count();
            }
            progress.at(events::position);
        }
    }

    private EventWriter writer(EventSelection selection) {
        return raw
                ? new RawCopy(folder != null ? folder : Path.of("."))
                : new EventPrinter(new Output(terminal), selection, json, rows);
    }

    private static boolean isStartOfFile(LogBoundary start) {
        return start instanceof LogBoundary.Earliest
                || (start instanceof LogBoundary.AtPosition at
                        && at.position().position() == FilePosition.FIRST_EVENT);
    }

    private ParameterException wrong(String message) {
        return new ParameterException(command.commandLine(), message);
    }
}

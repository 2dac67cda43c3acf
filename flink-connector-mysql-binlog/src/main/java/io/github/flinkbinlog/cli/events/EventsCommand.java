package io.github.flinkbinlog.cli.events;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.cli.input.EventTypes;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.log.EventRange;
import io.github.flinkbinlog.cli.log.NamesInLog;
import io.github.flinkbinlog.cli.log.RangeWarnings;
import io.github.flinkbinlog.cli.options.KnownNames;
import io.github.flinkbinlog.cli.options.LoginOptions;
import io.github.flinkbinlog.cli.options.RangeOptions;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.options.TableOptions;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.ProgressLine;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableFilter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
@Internal
public final class EventsCommand implements ServerCommand {
    private final Terminal terminal;

    @Spec private CommandSpec command;

    @Option(names = "--json", description = "One JSON object a line, with the decoded body.")
    private boolean json;

    @Option(
            names = "--rows",
            description = "Show row values too, as far as the table map or --schema explains them.")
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
    private List<EventTypes> types = new ArrayList<>();

    @Option(
            names = "--schema",
            paramLabel = "FILE|SERVER",
            description =
                    "For --rows from files: the output of mysqldump --no-data, or a server, that has the tables' definitions.")
    private @Nullable String schema;

    @Mixin private TableOptions tables;
    @Mixin private RangeOptions range;
    @Mixin private SourceOptions source;

    public EventsCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public LoginOptions login() {
        return source.login();
    }

    @Override
    public Integer call() throws IOException {
        range.check(source, terminal);
        boolean filters =
                !types.isEmpty() || !tables.given().isEmpty() || !tables.excluded().isEmpty();
        if (raw ? json || rows || filters : folder != null) {
            throw wrong("--output-dir goes with --raw, and --raw with no format and no filter.");
        } else if (schema != null && !rows) {
            throw wrong("--schema goes with --rows.");
        }
        if (raw) {
            copyFiles();
        } else {
            printEvents();
        }
        return 0;
    }

    private void copyFiles() throws IOException {
        EventRange opened;
        try (Binlog log = source.openForEvents(terminal)) {
            LogBoundary start = range.start(log);
            if (!isStartOfFile(start)) {
                throw wrong(
                        "--raw copies files from their start. Give --start-position only a file.");
            }
            opened = new EventRange(log, start, range.stop(log), range.follow());
        }
        try (EventRange events = opened;
                RawCopy writer = new RawCopy(folder != null ? folder : Path.of("."))) {
            copy(events, writer);
            if (!writer.hasWritten()) {
                new RangeWarnings(source, range, terminal)
                        .afterReading(
                                new RangeWarnings.Outcome(false, false, events.reachedLogEnd()),
                                "");
            }
        }
    }

    private void printEvents() throws IOException {
        source.useSchema(
                schema, () -> new TableFilter(PatternReading.ANY, PatternReading.ANY), terminal);
        tables.defaultDatabase(source.database(terminal));
        KnownNames names = new NamesInLog(source, range, true, terminal);
        EventSelection selection =
                new EventSelection(
                        types, tables.select(names, range.follow(), terminal), tables.excluded());
        RangeWarnings rangeWarnings = new RangeWarnings(source, range, terminal);
        Output out = new Output(terminal);
        ContentWarnings warnings = new ContentWarnings(source, terminal, out);
        StatementTables maps =
                new StatementTables(
                        rows || selection.picksTables()
                                ? () -> source.openForEvents(terminal)
                                : null);
        EventPrinter printer;
        EventRange events;
        try (Binlog log = source.openForEvents(terminal)) {
            rangeWarnings.beforeReading(log);
            printer =
                    new EventPrinter(
                            out,
                            selection,
                            maps,
                            warnings,
                            json,
                            rows ? new RowValues(log, warnings) : null);
            events = new EventRange(log, range.start(log), range.stop(log), range.follow());
        }
        try (events;
                printer) {
            copy(events, printer);
        }
        boolean explained = tables.explainMissing(warnings.shown(), names, terminal);
        boolean wholeLog =
                !range.isLimited() && !selection.picksTypes() && !selection.picksTables();
        if (!wholeLog && (printer.hasPrinted() || !explained)) {
            rangeWarnings.afterReading(
                    new RangeWarnings.Outcome(
                            printer.hasPrinted(),
                            selection.sawTransaction(),
                            events.reachedLogEnd()),
                    selection.whyNone());
        }
    }

    private void copy(EventRange events, EventWriter writer) throws IOException {
        try (ProgressLine progress = new ProgressLine(terminal, "events")) {
            while (!events.hasEnded()) {
                if (!events.ready()) {
                    writer.flush();
                }
                Event event = events.step();
                if (event != null) {
                    writer.write(event);
                    progress.count(1);
                }
                progress.at(events::position);
            }
        }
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

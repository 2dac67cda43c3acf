package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.DescribedFileBinlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.start.DefinitionLookup;
import io.github.flinkbinlog.change.start.StartLocator;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.log.NamesInLog;
import io.github.flinkbinlog.cli.log.RangeWarnings;
import io.github.flinkbinlog.cli.options.KnownNames;
import io.github.flinkbinlog.cli.options.RangeOptions;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.options.TableOptions;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.schema.PatternReading;
import io.github.flinkbinlog.schema.TableFilter;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.Set;
import javax.annotation.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of a command that reads changes, and the steps that such commands share. */
final class ChangeRun {
    private final Terminal terminal;

    @Option(
            names = "--schema",
            paramLabel = "FILE|SERVER",
            description =
                    "For files: the output of mysqldump --no-data, or a server, that has the tables' definitions.")
    private @Nullable String schema;

    @Mixin private TableOptions tables;
    @Mixin private RangeOptions range;
    @Mixin private SourceOptions source;

    private TableFilter filter = new TableFilter(PatternReading.ANY, PatternReading.ANY);
    private StopCondition end = StopCondition.LOG_END;
    private @Nullable RangeWarnings warnings;

    ChangeRun(Terminal terminal) {
        this.terminal = terminal;
    }

    Terminal terminal() {
        return terminal;
    }

    SourceOptions source() {
        return source;
    }

    RangeOptions range() {
        return range;
    }

    TableOptions tables() {
        return tables;
    }

    StopCondition end() {
        return end;
    }

    /** Checks the arguments, and finds the stop. */
    void prepare() throws IOException {
        range.check(source, terminal);
        source.useSchema(schema, () -> filter, terminal);
        tables.defaultDatabase(source.database(terminal));
        try (Binlog log = source.openForEvents(terminal)) {
            LogBoundary stop = range.stop(log);
            end =
                    stop != null
                            ? StopCondition.of(stop, range.follow())
                            : range.follow() ? StopCondition.NEVER : StopCondition.LOG_END;
        }
    }

    /** Goes on from an earlier run's state, which makes an empty output nothing to warn of. */
    FeedState resume(FeedState saved) {
        filter = saved.stream().schemas().filter();
        return saved;
    }

    /** Finds the start that the options name. */
    FeedState start() throws IOException {
        TableSelection selection =
                tables.select(names(), range.follow() || range.takesSnapshot(), terminal);
        boolean isVerbatim =
                tables.given().isEmpty()
                        || (selection.equals(tables.verbatim())
                                && selection.databases().size() <= 1
                                && selection.tables().size() <= 1);
        filter = tables.filterOf(selection);
        warnings = new RangeWarnings(source, range, terminal);
        try (Binlog log = source.openForChanges(terminal)) {
            ServerBinlog server = log.live();
            if (range.takesSnapshot() && server != null) {
                return SnapshotStart.find(server, filter, selection, terminal)
                        .with(isVerbatim ? null : selection);
            }
            warnings.beforeReading(log);
            ResumeState start = locate(log);
            if (server != null) {
                SnapshotStart.warnOfUnloggedDatabases(
                        server, start.schemas().captured(), selection, terminal);
                if (selection.limitsNames()) {
                    SnapshotStart.warnOfCascades(server, filter, selection, terminal);
                }
            }
            return new FeedState(start, isVerbatim ? null : selection, null);
        }
    }

    private ResumeState locate(Binlog log) throws IOException {
        StartLocator locator = new StartLocator(log);
        LogBoundary start = range.start(log);
        try {
            ResumeState found = locator.locate(start, filter);
            return log instanceof DescribedFileBinlog described ? described.complete(found) : found;
        } catch (ServerSettingException unknownDefinition) {
            // If one table's definition is unknown, that is no reason to refuse the others. Any
            // other cause comes up again.
            StartLocator.Start found = locator.find(start);
            return new ResumeState(
                    found.offset(),
                    DefinitionLookup.searchWholeLog(log, found.offset(), filter),
                    found.skipped());
        }
    }

    /**
     * Says why the output is empty, or lacks a table, if it is or does.
     *
     * @param shown the tables that had any output
     */
    void explain(ChangeFeed feed, Set<TableId> shown, GracefulStop signal) throws IOException {
        if (warnings == null || signal.isRequested() || range.takesSnapshot()) {
            return;
        }
        if (!tables.explainMissing(shown, names(), terminal) || !shown.isEmpty()) {
            String selected =
                    tables.given().isEmpty() ? "a captured table" : "a table of " + tables.given();
            warnings.afterReading(
                    feed.outcome(!shown.isEmpty()),
                    "no transaction in the range changes rows of "
                            + selected
                            + (tables.excluded().isEmpty()
                                    ? ""
                                    : ", apart from those of --exclude"));
        }
    }

    private KnownNames names() {
        return new NamesInLog(source, range, false, terminal);
    }
}

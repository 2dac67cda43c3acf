package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.options.LoginOptions;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.json.MessageFormat;
import java.io.IOException;
import java.nio.file.Path;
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
            "  mysql-binlog changes --table shop.orders --schema schema.sql /backup/binlog.index",
            "  mysql-binlog changes --follow --start-at-end --offset-file shop.offset mysql://cdc@db1",
            "  mysql-binlog changes --snapshot --follow --offset-file shop.offset mysql://cdc@db1/shop"
        })
@Internal
public final class ChangesCommand implements ServerCommand {
    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "message (default) or debezium.")
    private MessageFormat format = MessageFormat.MESSAGE;

    @Option(
            names = "--snapshot",
            description = "Print the tables' present rows first, and then the changes after them.")
    private boolean snapshot;

    @Option(
            names = "--offset-file",
            paramLabel = "FILE",
            description =
                    "Keeps the place. If it exists, reading goes on from it and --start-... is ignored.")
    private @Nullable Path offsetFile;

    @Mixin private final ChangeRun run;

    public ChangesCommand(Terminal terminal) {
        run = new ChangeRun(terminal);
    }

    @Override
    public LoginOptions login() {
        return run.source().login();
    }

    @Override
    public Integer call() throws IOException {
        Terminal terminal = run.terminal();
        run.range().takeSnapshot(snapshot);
        run.prepare();
        try (OffsetFile offsets = offsetFile == null ? null : new OffsetFile(offsetFile);
                GracefulStop signal = new GracefulStop();
                Output out = new Output(terminal);
                ProgressKeeper keeper = new ProgressKeeper(terminal, out, offsets)) {
            FeedState saved = offsets == null ? null : offsets.load(run.tables());
            FeedState from = saved != null ? resume(saved) : run.start();
            ContentWarnings warnings = new ContentWarnings(run.source(), terminal, out);
            ChangeFeed feed =
                    new ChangeFeed(
                            run,
                            from,
                            new ChangePrinter(keeper, format, warnings, from.snapshot() != null),
                            keeper,
                            signal);
            if (from.snapshot() != null) {
                feed.startWithSnapshot(format);
            }
            feed.run();
            run.explain(feed, warnings.shown(), signal);
        }
        return 0;
    }

    private FeedState resume(FeedState saved) {
        SnapshotState taken = saved.snapshot();
        if (snapshot && taken == null) {
            throw new BinlogException(
                    "The offset file "
                            + offsetFile
                            + " is of a run without --snapshot. Remove it to take a snapshot, or leave --snapshot out to go on.");
        } else if (taken != null && !taken.ranges().isEmpty() && !run.source().isServer()) {
            throw new BinlogException(
                    "The offset file "
                            + offsetFile
                            + " is of a snapshot that has not finished. Give its server as SOURCE.");
        }
        return run.resume(saved);
    }
}

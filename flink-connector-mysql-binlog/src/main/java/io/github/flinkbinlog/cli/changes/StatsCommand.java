package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.cli.log.ContentWarnings;
import io.github.flinkbinlog.cli.options.LoginOptions;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.output.JsonLine;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.cli.output.TextTable;
import io.github.flinkbinlog.schema.TableId;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The {@code stats} command. */
@Command(
        name = "stats",
        description =
                "Counts each table's changes, and lists the largest and longest transactions.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  mysql-binlog stats binlog.000042",
            "  mysql-binlog stats --json --start-time 2026-01-31 mysql://cdc@db1"
        })
@Internal
public final class StatsCommand implements ServerCommand {
    @Spec private CommandSpec command;

    @Option(names = "--json", description = "One JSON object a line.")
    private boolean json;

    @Option(
            names = "--top",
            paramLabel = "N",
            description = "How many transactions each list has (default: 5).")
    private int top = 5;

    @Mixin private final ChangeRun run;

    public StatsCommand(Terminal terminal) {
        run = new ChangeRun(terminal);
    }

    @Override
    public LoginOptions login() {
        return run.source().login();
    }

    @Override
    public Integer call() throws IOException {
        if (top < 0) {
            throw new ParameterException(command.commandLine(), "--top must not be negative.");
        }
        run.prepare();
        try (GracefulStop signal = new GracefulStop();
                Output out = new Output(run.terminal())) {
            ContentWarnings warnings = new ContentWarnings(run.source(), run.terminal(), out);
            ChangeStats stats;
            ChangeFeed feed;
            try (ProgressKeeper keeper = new ProgressKeeper(run.terminal(), out, null)) {
                stats = new ChangeStats(top, keeper, warnings);
                feed = new ChangeFeed(run, run.start(), stats, keeper, signal);
                feed.run();
            }
            print(
                    "table",
                    "Tables",
                    stats.tables().stream().map(StatsCommand::fields).toList(),
                    out);
            print(
                    "largest",
                    "Largest transactions",
                    stats.largest().stream().map(StatsCommand::fields).toList(),
                    out);
            print(
                    "longest",
                    "Longest transactions",
                    stats.longest().stream().map(StatsCommand::fields).toList(),
                    out);
            out.flush();
            if (signal.isRequested() && !run.range().follow()) {
                run.terminal()
                        .warn(
                                "the read was stopped, so these figures are for a part of the range.");
            }
            run.explain(feed, warnings.shown(), signal);
        }
        return 0;
    }

    private static Map<String, Object> fields(Map.Entry<TableId, ChangeStats.TableCounts> table) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("database", table.getKey().database());
        fields.put("table", table.getKey().table());
        fields.put("inserts", table.getValue().inserts);
        fields.put("updates", table.getValue().updates);
        fields.put("deletes", table.getValue().deletes);
        fields.put("bytes", table.getValue().bytes);
        return fields;
    }

    private static Map<String, Object> fields(ChangeStats.Summary transaction) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("start", transaction.start());
        fields.put("end", transaction.end());
        fields.put("committed", Output.time(transaction.committed()));
        fields.put("seconds", transaction.seconds());
        fields.put("rows", transaction.rows());
        fields.put("bytes", transaction.bytes());
        fields.put("gtid", transaction.gtid());
        fields.put("tables", transaction.tables());
        return fields;
    }

    private void print(String type, String title, List<Map<String, Object>> rows, Output out)
            throws IOException {
        if (json) {
            for (Map<String, Object> row : rows) {
                Map<String, Object> typed = new LinkedHashMap<>(Map.of("type", type));
                typed.putAll(row);
                JsonLine.write(typed, out);
            }
        } else if (!rows.isEmpty()) {
            out.println(title);
            TextTable.lines(rows).forEach(out::println);
            out.println("");
        }
    }
}

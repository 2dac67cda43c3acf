package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.cli.changes.ChangesCommand;
import io.github.flinkbinlog.cli.changes.StatsCommand;
import io.github.flinkbinlog.cli.events.EventsCommand;
import io.github.flinkbinlog.cli.events.FilesCommand;
import io.github.flinkbinlog.cli.input.ClientArguments;
import io.github.flinkbinlog.cli.input.EventTypes;
import io.github.flinkbinlog.cli.input.TimeArgument;
import io.github.flinkbinlog.cli.options.Arguments;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.cli.setup.CheckCommand;
import io.github.flinkbinlog.cli.setup.DdlCommand;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.ServerUri;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.TypeConversionException;

/** The tool's entry point. It turns each kind of failure into one line and an exit status. */
@Internal
@Command(
        name = "mysql-binlog",
        description = "Reads the binary log of MySQL or MariaDB, from a server or from files.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        abbreviateSynopsis = true,
        usageHelpWidth = 100,
        exitCodeListHeading = "%nExit status:%n",
        exitCodeList = {
            "0:Done, or the output's reader has gone",
            "1:A fault that trying again will not mend",
            "2:Wrong arguments",
            "3:A connection or a log file failed; trying again may help"
        })
public final class Main {
    private static final int WRONG_ARGUMENTS = 2;
    private static final int TRY_AGAIN = 3;

    private Main() {}

    public static void main(String[] args) {
        CompilerDirectives.addIfPossible();
        Terminal terminal =
                Terminal.ofProcess(
                        new FileOutputStream(FileDescriptor.out),
                        new FileOutputStream(FileDescriptor.err));
        System.exit(run(terminal, Arguments.asUtf8(args)));
    }

    static int run(Terminal terminal, String... args) {
        Map<String, Function<Terminal, ServerCommand>> commands = commands();
        String[] words = ClientArguments.rewrite(args, commands.keySet());
        if (words.length > 0 && commands.containsKey(words[0])) {
            // Reading the annotations of the other commands would slow every start.
            commands.keySet().retainAll(Set.of(words[0]));
        }
        CommandLine tool = new CommandLine(new Main());
        commands.values().forEach(command -> tool.addSubcommand(command.apply(terminal)));
        tool.setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setOut(
                        new PrintWriter(
                                new OutputStreamWriter(terminal.out(), StandardCharsets.UTF_8),
                                true))
                .setErr(terminal.err())
                .registerConverter(GtidSet.class, converter(GtidSet::parse))
                .registerConverter(SslMode.class, converter(ServerUri::sslMode))
                .registerConverter(TimeArgument.class, converter(TimeArgument::parse))
                .registerConverter(ZoneId.class, converter(TimeArgument::zone))
                .registerConverter(FilePosition.class, converter(Arguments::position))
                .registerConverter(EventTypes.class, converter(EventTypes::parse))
                .setParameterExceptionHandler((e, given) -> wrongArguments(e, terminal))
                .setExecutionExceptionHandler(
                        (e, command, parsed) -> failure(e, command, terminal));
        String version =
                "mysql-binlog "
                        + Objects.requireNonNullElse(
                                Main.class.getPackage().getImplementationVersion(),
                                "(not packaged)");
        tool.getCommandSpec().version(version);
        tool.getSubcommands()
                .values()
                .forEach(command -> command.getCommandSpec().version(version));
        if (args.length == 0) {
            tool.usage(terminal.err());
            return WRONG_ARGUMENTS;
        }
        return tool.execute(words);
    }

    private static Map<String, Function<Terminal, ServerCommand>> commands() {
        Map<String, Function<Terminal, ServerCommand>> commands = new LinkedHashMap<>();
        commands.put("events", EventsCommand::new);
        commands.put("changes", ChangesCommand::new);
        commands.put("stats", StatsCommand::new);
        commands.put("files", FilesCommand::new);
        commands.put("check", CheckCommand::new);
        commands.put("ddl", DdlCommand::new);
        return commands;
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (BinlogException e) {
                throw new TypeConversionException(e.getMessage());
            }
        };
    }

    private static int wrongArguments(ParameterException e, Terminal terminal) {
        terminal.say(Arguments.withoutPasswords(String.valueOf(e.getMessage())));
        CommandLine.UnmatchedArgumentException.printSuggestions(e, terminal.err());
        terminal.err()
                .println("See " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help.");
        return WRONG_ARGUMENTS;
    }

    private static int failure(Exception e, CommandLine command, Terminal terminal)
            throws Exception {
        if (e instanceof Output.ReaderGoneException) {
            return 0;
        } else if (e instanceof BinlogException || e instanceof IOException) {
            String message = Message.from(e).render(Term::inTool);
            terminal.say(Arguments.withoutPasswords(message));
            if (command.getCommand() instanceof ServerCommand failed) {
                failed.login().explainDenial(e, terminal);
            }
            return e instanceof IOException && ServerException.behind(e) == null
                    ? TRY_AGAIN
                    : ServerCommand.FAILED;
        }
        throw e;
    }
}

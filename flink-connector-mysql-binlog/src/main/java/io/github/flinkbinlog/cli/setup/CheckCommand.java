package io.github.flinkbinlog.cli.setup;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.cli.options.KnownNames;
import io.github.flinkbinlog.cli.options.LoginOptions;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.cli.options.TableOptions;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.client.Sql;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.transport.Hosting;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The {@code check} command. */
@Command(
        name = "check",
        description = "Tests a server and its tables before a job runs, and prints the remedies.")
@Internal
public final class CheckCommand implements ServerCommand {
    private static final Set<Integer> NO_SUCH_LOGIN = Set.of(1045, 1130);

    /** MySQL 8.4 turns this plugin off, and may also pretend that an unknown user has it. */
    private static final String OLD_PLUGIN = "Plugin 'mysql_native_password'";

    private final Terminal terminal;

    @Parameters(
            arity = "0..1",
            paramLabel = "SERVER",
            description = "mysql://user@host:port. Each host of a list is checked.")
    private @Nullable String uri;

    @Mixin private TableOptions tables;
    @Mixin private LoginOptions login;

    public CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public LoginOptions login() {
        return login;
    }

    @Override
    public Integer call() throws IOException {
        LoginOptions.Target target = login.target(uri, true, terminal);
        ServerSettings settings = target.settings();
        tables.defaultDatabase(target.database());
        List<Finding> findings = new ArrayList<>();
        try (Output out = new Output(terminal)) {
            boolean complete = false;
            try {
                checkAll(settings, findings::add);
                complete = true;
            } finally {
                for (Finding finding : findings) {
                    for (String line : finding.lines()) {
                        out.println(Terminal.printable(line));
                    }
                }
                out.println(Verdict.of(findings, complete));
            }
        }
        return findings.stream().anyMatch(f -> f.level() == Finding.Level.ERROR) ? FAILED : 0;
    }

    /** A host that cannot be reached fails the command, but only after the others are checked. */
    private void checkAll(ServerSettings settings, Consumer<Finding> report) throws IOException {
        List<IOException> failures = new ArrayList<>();
        for (HostAddress host : settings.hosts()) {
            try {
                check(settings, host, report);
            } catch (IOException e) {
                failures.add(e);
            }
        }
        if (!failures.isEmpty()) {
            throw new IOException(
                    failures.stream()
                            .map(IOException::getMessage)
                            .collect(Collectors.joining("; ")),
                    failures.get(0));
        }
    }

    private void check(ServerSettings settings, HostAddress host, Consumer<Finding> report)
            throws IOException {
        Server connected;
        try {
            connected = Server.connect(settings, host);
        } catch (BinlogException e) {
            report.accept(refusedLogin(e, settings.credentials().username()));
            return;
        } catch (IOException e) {
            ServerException refusal = ServerException.behind(e);
            if (refusal == null) {
                throw e;
            }
            report.accept(refusedLogin(refusal, settings.credentials().username()));
            return;
        }
        try (Server server = connected) {
            Hosting hosting = Hosting.of(server.connection());
            Consumer<Finding> adapted = finding -> report.accept(finding.hostedOn(hosting));
            boolean logIsReadable =
                    new ServerCheck(server, hosting, adapted)
                            .run(settings.credentials().tls().mode());
            TableSelection selection =
                    tables.select(
                            KnownNames.of(new ServerCatalog(server.connection())), true, terminal);
            new TableCheck(server, tables.filterOf(selection), adapted).run(logIsReadable);
        }
    }

    private Finding refusedLogin(BinlogException refusal, String user) {
        login.explainDenial(refusal, terminal);
        Finding finding = Finding.Level.ERROR.on("log-in", String.valueOf(refusal.getMessage()));
        boolean oldPlugin = String.valueOf(refusal.getMessage()).contains(OLD_PLUGIN);
        if (!(refusal instanceof ServerException error
                && (oldPlugin || NO_SUCH_LOGIN.contains(error.code())))) {
            return finding;
        }
        String account = Sql.identifier(user) + "@`%`";
        List<String> remedy = new ArrayList<>();
        remedy.add("CREATE USER IF NOT EXISTS " + account + " IDENTIFIED BY '<password>'");
        if (oldPlugin) {
            remedy.add(
                    "ALTER USER "
                            + account
                            + " IDENTIFIED WITH caching_sha2_password BY '<password>'");
        }
        remedy.add("GRANT SELECT, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + account);
        return finding.mendedBy(remedy);
    }
}

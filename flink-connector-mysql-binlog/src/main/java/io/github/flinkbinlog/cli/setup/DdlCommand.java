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
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.catalog.ServerCatalog;
import io.github.flinkbinlog.schema.catalog.TableStatus;
import io.github.flinkbinlog.transport.HostSelector;
import io.github.flinkbinlog.transport.Server;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import javax.annotation.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The {@code ddl} command. */
@Command(name = "ddl", description = "Prints a Flink CREATE TABLE statement for each table.")
@Internal
public final class DdlCommand implements ServerCommand {
    private static final String SECRET = "<password>";

    private final Terminal terminal;

    @Parameters(arity = "0..1", paramLabel = "SERVER", description = "mysql://user@host:port")
    private @Nullable String uri;

    @Mixin private TableOptions tables;
    @Mixin private LoginOptions login;

    public DdlCommand(Terminal terminal) {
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
        try (Server server = HostSelector.first(settings);
                Output out = new Output(terminal)) {
            ServerCatalog catalog = new ServerCatalog(server.connection());
            TableSelection selection = tables.select(KnownNames.of(catalog), true, terminal);
            Predicate<TableId> selected = selection.toPredicate();
            List<TableDefinition> found =
                    catalog.load(tables.filterOf(selection)).captured().stream()
                            .filter(table -> selected.test(table.id()))
                            .toList();
            if (found.isEmpty()) {
                throw new BinlogException(
                        "The user sees no table that matches --database and --table. Check the"
                                + " patterns, and that the user has SELECT on the tables.");
            }
            List<TableId> all = found.stream().map(TableDefinition::id).toList();
            for (TableDefinition table : found) {
                TableStatus status = catalog.status(table.id());
                if (status != null) {
                    out.println(FlinkDdl.createTable(table, status, all, options(settings)));
                    out.println("");
                }
            }
        }
        return 0;
    }

    private static Map<String, String> options(ServerSettings settings) {
        Map<String, String> options = new LinkedHashMap<>();
        List<HostAddress> hosts = settings.hosts();
        if (hosts.size() == 1) {
            options.put("hostname", hosts.get(0).host());
            options.put("port", String.valueOf(hosts.get(0).port()));
        } else {
            options.put(
                    "hostname",
                    hosts.stream().map(String::valueOf).collect(Collectors.joining(",")));
        }
        options.put("username", settings.credentials().username());
        options.put("password", SECRET);
        TlsSettings tls = settings.credentials().tls();
        if (tls.mode() != SslMode.PREFERRED) {
            options.put("ssl.mode", tls.mode().toString());
        }
        Optional.ofNullable(tls.caFile()).ifPresent(file -> options.put("ssl.ca", file));
        Optional.ofNullable(tls.caPassword())
                .ifPresent(unused -> options.put("ssl.ca-password", SECRET));
        Optional.ofNullable(tls.certificateFile())
                .ifPresent(file -> options.put("ssl.certificate", file));
        Optional.ofNullable(tls.keyFile()).ifPresent(file -> options.put("ssl.key", file));
        Optional.ofNullable(tls.keyPassword())
                .ifPresent(unused -> options.put("ssl.key-password", SECRET));
        return options;
    }
}

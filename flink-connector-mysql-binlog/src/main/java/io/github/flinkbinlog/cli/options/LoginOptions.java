package io.github.flinkbinlog.cli.options;

import static io.github.flinkbinlog.cli.input.ClientOption.DATABASE;
import static io.github.flinkbinlog.cli.input.ClientOption.HOST;
import static io.github.flinkbinlog.cli.input.ClientOption.PASSWORD;
import static io.github.flinkbinlog.cli.input.ClientOption.PORT;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_CA;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_CA_PASSWORD;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_CERT;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_KEY;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_KEY_PASSWORD;
import static io.github.flinkbinlog.cli.input.ClientOption.SSL_MODE;
import static io.github.flinkbinlog.cli.input.ClientOption.USER;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.cli.input.ClientOption;
import io.github.flinkbinlog.cli.input.OptionFiles;
import io.github.flinkbinlog.cli.input.ServerUrl;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.ServerUri;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.annotation.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which server to log in to, and how. Flags override the URL, which overrides option files. */
@Internal
public final class LoginOptions {
    /**
     * A server that the arguments name.
     *
     * @param database the one in its URL, if any
     */
    public record Target(ServerSettings settings, @Nullable String database) {}

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--host",
            paramLabel = "HOST",
            description = "Or -hHOST. With the next three, in place of mysql://user@host:port.")
    private @Nullable String host;

    @Option(
            names = {"-P", "--port"},
            paramLabel = "PORT",
            description = "3306 by default.")
    private @Nullable Integer port;

    @Option(
            names = {"-u", "--user"},
            paramLabel = "USER",
            description = "Your own name by default.")
    private @Nullable String user;

    @Mixin private PasswordOptions passwords;

    @Option(
            names = "--defaults-file",
            paramLabel = "FILE",
            description = "Read only this option file, and not my.cnf and ~/.my.cnf.")
    private @Nullable String onlyFile;

    @Option(
            names = "--defaults-extra-file",
            paramLabel = "FILE",
            description = "Read this option file too.")
    private @Nullable String extraFile;

    @Option(
            names = "--defaults-group-suffix",
            paramLabel = "SUFFIX",
            description = "Read the group [clientSUFFIX] too.")
    private @Nullable String groupSuffix;

    @Option(names = "--no-defaults", description = "Read no option file.")
    private boolean noFiles;

    @Option(
            names = "--ssl-mode",
            paramLabel = "MODE",
            description = "disabled, preferred (default), required, verify-ca or verify-identity.")
    private @Nullable SslMode sslMode;

    @Option(names = "--ssl-ca", paramLabel = "FILE", description = "The certificates to trust.")
    private @Nullable String caFile;

    @Option(
            names = {"--ssl-cert", "--ssl-certificate"},
            paramLabel = "FILE",
            description = "The client's certificate.")
    private @Nullable String certificateFile;

    @Option(names = "--ssl-key", paramLabel = "FILE", description = "The client's key.")
    private @Nullable String keyFile;

    boolean namesHost() {
        return host != null;
    }

    /** If a failure is the server's "Access denied", says what is doubtful about the password. */
    public void explainDenial(Throwable failure, Terminal terminal) {
        String hint = passwords.denialHint();
        if (hint != null && PasswordOptions.isDenial(failure)) {
            terminal.say(hint);
        }
    }

    /**
     * This may ask for the password.
     *
     * @param url null if flags and option files name the server
     */
    public Target target(@Nullable String url, boolean verifyChecksums, Terminal terminal)
            throws IOException {
        if (url != null && host != null) {
            throw new ParameterException(
                    command.commandLine(), "Name the server by its URL or by --host, not both.");
        }
        Map<ClientOption, String> options = new EnumMap<>(ClientOption.class);
        options.putAll(url == null ? Map.of() : ServerUrl.parse(url, terminal::warn));
        boolean urlIsComplete =
                options.containsKey(USER)
                        && onlyFile == null
                        && extraFile == null
                        && groupSuffix == null;
        addFlags(options);
        PasswordSource password = passwords.fromArguments(options.get(PASSWORD), terminal);
        if (!urlIsComplete) {
            OptionFiles files = readFiles(terminal);
            files.options().forEach(options::putIfAbsent);
            password = password != null ? password : passwords.fromOptionFiles(files);
        }
        if (options.isEmpty()) {
            throw new ParameterException(
                    command.commandLine(),
                    "Missing required parameter: "
                            + command.positionalParameters().get(0).paramLabel()
                            + ". Or name a server with --host and --user.");
        }
        password = password != null ? password : passwords.fromEnvironment(terminal);
        password =
                password != null || !urlIsComplete
                        ? password
                        : storedPasswordOfAccount(options, terminal);
        password =
                password != null
                        ? password
                        : passwords.fromPrompt(username(options, terminal), terminal);
        TlsSettings tls = tls(options);
        ServerUri server = new ServerUri(hosts(options), username(options, terminal), null, tls);
        return new Target(server.toSettings(password, tls, verifyChecksums), options.get(DATABASE));
    }

    private void addFlags(Map<ClientOption, String> options) {

        put(options, HOST, host);
        put(options, PORT, port);
        put(options, USER, user);
        put(options, SSL_MODE, sslMode);
        put(options, SSL_CA, caFile);
        put(options, SSL_CERT, certificateFile);
        put(options, SSL_KEY, keyFile);
    }

    private OptionFiles readFiles(Terminal terminal) {
        OptionFiles files =
                new OptionFiles(
                        terminal.environment().get("HOME"),
                        Objects.requireNonNullElse(groupSuffix, ""),
                        terminal::warn);
        if (onlyFile != null) {
            files.read(onlyFile);
        } else if (!noFiles) {
            files.readUsual(terminal.environment(), extraFile);
        }
        return files;
    }

    /**
     * A URL with a user means the same on every machine. The usual option files only save typing
     * its password, and only if they are not about another account.
     */
    private @Nullable PasswordSource storedPasswordOfAccount(
            Map<ClientOption, String> account, Terminal terminal) {
        try {
            OptionFiles files = readFiles(terminal);
            Map<ClientOption, String> stored = files.options();
            boolean sameUser =
                    !stored.containsKey(USER)
                            || Objects.equals(stored.get(USER), account.get(USER));
            boolean sameHost =
                    !stored.containsKey(HOST)
                            || hosts(account).stream()
                                    .anyMatch(
                                            address ->
                                                    address.host()
                                                            .equalsIgnoreCase(stored.get(HOST)));
            return sameUser && sameHost ? passwords.fromOptionFiles(files) : null;
        } catch (BinlogException e) {
            terminal.warn(String.valueOf(e.getMessage()));
            return null;
        }
    }

    private static String username(Map<ClientOption, String> options, Terminal terminal) {
        return options.getOrDefault(
                USER, terminal.environment().getOrDefault("USER", System.getProperty("user.name")));
    }

    private static List<HostAddress> hosts(Map<ClientOption, String> options) {
        String number = options.get(PORT);
        return HostAddress.parseList(
                options.getOrDefault(HOST, "localhost"),
                number == null ? HostAddress.DEFAULT_PORT : Integer.parseInt(number));
    }

    private static TlsSettings tls(Map<ClientOption, String> options) {
        return new TlsSettings(
                ServerUri.sslMode(options.getOrDefault(SSL_MODE, "preferred")),
                options.get(SSL_CA),
                secret(options.get(SSL_CA_PASSWORD)),
                options.get(SSL_CERT),
                options.get(SSL_KEY),
                secret(options.get(SSL_KEY_PASSWORD)));
    }

    private static @Nullable Password secret(@Nullable String text) {
        return text == null ? null : new Password(text);
    }

    private static void put(
            Map<ClientOption, String> options, ClientOption option, @Nullable Object flag) {
        if (flag != null) {
            options.put(option, flag.toString());
        }
    }
}

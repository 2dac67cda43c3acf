package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.transport.PasswordFile;
import io.github.flinkbinlog.transport.ServerSettings;
import io.github.flinkbinlog.transport.ServerUri;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** How to log in to a server: the password and TLS. */
final class LoginOptions {
    @Option(
            names = "--password-file",
            paramLabel = "FILE",
            description =
                    "Holds the password, and is read at each log-in. Without it, MYSQL_PWD does, or the tool asks.")
    private @Nullable Path passwordFile;

    @Option(
            names = "--ssl-mode",
            paramLabel = "MODE",
            description = "disabled, preferred (default), required, verify-ca or verify-identity.")
    private @Nullable SslMode sslMode;

    @Option(names = "--ssl-ca", paramLabel = "FILE", description = "The certificates to trust.")
    private @Nullable String caFile;

    @Option(
            names = "--ssl-certificate",
            paramLabel = "FILE",
            description = "The client's certificate.")
    private @Nullable String certificateFile;

    @Option(names = "--ssl-key", paramLabel = "FILE", description = "The client's key.")
    private @Nullable String keyFile;

    /** The settings for {@code mysql://user@host:port}. This may ask for the password. */
    ServerSettings settings(String uri, boolean verifyChecksums, Terminal terminal)
            throws IOException {
        ServerUri server = ServerUri.parse(uri);
        TlsSettings given = server.tls();
        TlsSettings tls =
                new TlsSettings(
                        sslMode != null ? sslMode : given.mode(),
                        caFile != null ? caFile : given.caFile(),
                        given.caPassword(),
                        certificateFile != null ? certificateFile : given.certificateFile(),
                        keyFile != null ? keyFile : given.keyFile(),
                        given.keyPassword());
        return server.toSettings(password(server, terminal), tls, verifyChecksums);
    }

    private PasswordSource password(ServerUri server, Terminal terminal) throws IOException {
        String variable = terminal.environment().get("MYSQL_PWD");
        Password inUri = server.password();
        if (passwordFile != null) {
            return open(passwordFile);
        } else if (inUri != null) {
            terminal.say(
                    "warning: other users can see a password on the command line. Prefer --password-file.");
            return inUri;
        } else if (variable != null && Arguments.wasMangled(variable)) {
            throw new BinlogException(
                    "Java cannot read MYSQL_PWD in this locale. Set LC_ALL=C.UTF-8, or use --password-file.");
        } else if (variable != null) {
            return new Password(variable);
        }
        return terminal.interactive()
                ? PasswordPrompt.ask(terminal, server.username())
                : Password.EMPTY;
    }

    private static PasswordSource open(Path file) {
        try {
            Password first = PasswordFile.read(file);
            // A pipe can be read only once, and a script may delete its file once the tool runs.
            return Files.isRegularFile(file) ? new PasswordFile(file.toString(), first) : first;
        } catch (IOException e) {
            throw new BinlogException(
                    "Cannot read --password-file " + file + ". Check its path and permissions.", e);
        }
    }
}

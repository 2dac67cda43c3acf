package io.github.flinkbinlog.source.config;

import static io.github.flinkbinlog.source.config.Options.HEARTBEAT_INTERVAL;
import static io.github.flinkbinlog.source.config.Options.PASSWORD;
import static io.github.flinkbinlog.source.config.Options.PASSWORD_FILE;
import static io.github.flinkbinlog.source.config.Options.ROTATING_PASSWORD_FILE;
import static io.github.flinkbinlog.source.config.Options.SSL_CA;
import static io.github.flinkbinlog.source.config.Options.SSL_CERTIFICATE;
import static io.github.flinkbinlog.source.config.Options.SSL_KEY;
import static io.github.flinkbinlog.source.config.Options.SSL_MODE;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.transport.PasswordFile;
import io.github.flinkbinlog.transport.ServerSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Reads how one channel reaches its server. */
final class ServerOptions {
    private ServerOptions() {}

    static ServerSettings read(OptionValues values, WarningListener warnings) {
        return read(values, Options.HOSTNAME, warnings);
    }

    /** The server that an option names, with the usual options for logging in. */
    static ServerSettings read(
            OptionValues values, Option<String> hostname, WarningListener warnings) {
        return new ServerSettings(
                hosts(values, hostname),
                new Credentials(
                        values.get(Options.USERNAME),
                        password(values),
                        tls(values, warnings),
                        values.get(Options.CONNECT_TIMEOUT)),
                values.find(Options.SERVER_ID).orElse(null),
                heartbeat(values, warnings),
                values.find(Options.MAX_RETRIES).map(Long::intValue).orElse(null),
                values.get(Options.VERIFY_CHECKSUMS));
    }

    private static List<HostAddress> hosts(OptionValues values, Option<String> hostname) {
        try {
            return HostAddress.parseList(values.get(hostname), values.get(Options.PORT).intValue());
        } catch (BinlogException e) {
            throw new IllegalArgumentException(
                    "Option " + values.name(hostname) + " is wrong. " + e.getMessage(), e);
        }
    }

    private static PasswordSource password(OptionValues values) {
        List<Option<?>> options = List.of(PASSWORD, PASSWORD_FILE, ROTATING_PASSWORD_FILE);
        // A channel's own choice overrides the table's.
        boolean own = options.stream().anyMatch(values::hasOwn);
        List<Option<?>> chosen =
                options.stream().filter(own ? values::hasOwn : values::has).toList();
        if (chosen.size() > 1) {
            throw new IllegalArgumentException(
                    "Options %s and %s exclude each other. Remove one."
                            .formatted(values.name(chosen.get(0)), values.name(chosen.get(1))));
        } else if (chosen.contains(ROTATING_PASSWORD_FILE)) {
            return new PasswordFile(values.get(ROTATING_PASSWORD_FILE), null);
        } else if (!chosen.contains(PASSWORD_FILE)) {
            return values.find(PASSWORD).orElse(Password.EMPTY);
        }
        try {
            String content = Files.readString(Path.of(values.get(PASSWORD_FILE)));
            return new Password(
                    content.replaceFirst("^\\uFEFF", "").replaceFirst("[\r\n]+\\z", ""));
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    "Option %s must name a UTF-8 file on the machine that submits the job: %s"
                            .formatted(values.name(PASSWORD_FILE), e),
                    e);
        }
    }

    private static TlsSettings tls(OptionValues values, WarningListener warnings) {
        // As in the mysql client, naming a CA asks for the certificate to be checked against it.
        SslMode mode =
                values.has(SSL_CA) && !values.has(SSL_MODE)
                        ? SslMode.VERIFY_CA
                        : values.get(SSL_MODE);
        if (values.has(SSL_CA) && mode == SslMode.DISABLED) {
            warnings.warn(
                    "Option %s has no effect, as %s is disabled."
                            .formatted(values.name(SSL_CA), values.name(SSL_MODE)));
        }
        if (values.has(SSL_KEY) && !values.has(SSL_CERTIFICATE)) {
            throw new IllegalArgumentException(
                    "Option %s needs %s."
                            .formatted(values.name(SSL_KEY), values.name(SSL_CERTIFICATE)));
        }
        return new TlsSettings(
                mode,
                values.find(SSL_CA).orElse(null),
                values.find(Options.SSL_CA_PASSWORD).orElse(null),
                values.find(SSL_CERTIFICATE).orElse(null),
                values.find(SSL_KEY).orElse(null),
                values.find(Options.SSL_KEY_PASSWORD).orElse(null));
    }

    private static Duration heartbeat(OptionValues values, WarningListener warnings) {
        Duration interval = values.get(HEARTBEAT_INTERVAL);
        if (interval.toMillis() > 0) {
            return interval;
        }
        warnings.warn(
                "Option %s cannot turn heartbeats off, as they reveal a dead connection. Using %s."
                        .formatted(
                                values.name(HEARTBEAT_INTERVAL),
                                HEARTBEAT_INTERVAL.defaultValue()));
        return new OptionValues(Map.of()).get(HEARTBEAT_INTERVAL);
    }
}

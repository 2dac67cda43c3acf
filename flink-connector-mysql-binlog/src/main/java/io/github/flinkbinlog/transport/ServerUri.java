package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.client.TlsSettings;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * A server as {@code mysql://user:password@host:port?ssl.mode=required}. No message repeats the
 * text, as it may hold a password.
 *
 * @param password null if the URI has none
 */
@Internal
public record ServerUri(
        List<HostAddress> hosts, String username, @Nullable Password password, TlsSettings tls) {
    private static final Pattern SCHEME = Pattern.compile("(?i)\\s*(jdbc:)?(mysql|mariadb)://");
    private static final Pattern FORM =
            Pattern.compile("([^:]+?)(?::(.*))?@([^@/?]+)/?(?:\\?([^@]*))?", Pattern.DOTALL);
    private static final Pattern AT_IN_PARAMETER = Pattern.compile("(?s)\\?ssl\\.[a-z-]+=.*@");
    private static final List<String> PARAMETERS =
            List.of(
                    "ssl.mode",
                    "ssl.ca",
                    "ssl.ca-password",
                    "ssl.certificate",
                    "ssl.key",
                    "ssl.key-password");
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(30);
    private static final Duration HEARTBEAT_INTERVAL = Duration.ofSeconds(1);

    /** Whether the text names a server, and not files. */
    public static boolean isServer(String text) {
        return SCHEME.matcher(text).lookingAt();
    }

    public static ServerUri parse(String text) {
        if (AT_IN_PARAMETER.matcher(text).find()) {
            throw new BinlogException("In a parameter of a server's URI, @ is written %40.");
        }
        Matcher parts = FORM.matcher(SCHEME.matcher(text).replaceFirst("").strip());
        if (!isServer(text) || !parts.matches()) {
            throw new BinlogException(
                    "A server is written mysql://user@host:port, with a user and with no database"
                            + " or file after the port.");
        }
        Map<String, String> parameters = parameters(parts.group(4));
        TlsSettings tls =
                new TlsSettings(
                        sslMode(parameters.getOrDefault("ssl.mode", "preferred")),
                        parameters.get("ssl.ca"),
                        secret(parameters.get("ssl.ca-password")),
                        parameters.get("ssl.certificate"),
                        parameters.get("ssl.key"),
                        secret(parameters.get("ssl.key-password")));
        return new ServerUri(
                HostAddress.parseList(parts.group(3), HostAddress.DEFAULT_PORT),
                decode(parts.group(1)),
                parts.group(2) == null ? null : new Password(decode(parts.group(2))),
                tls);
    }

    /** Parses an SSL mode in any letter case, with hyphens or MySQL's underscores. */
    public static SslMode sslMode(String text) {
        return Arrays.stream(SslMode.values())
                .filter(mode -> mode.toString().equalsIgnoreCase(text.strip().replace('_', '-')))
                .findFirst()
                .orElseThrow(
                        () ->
                                new BinlogException(
                                        "The TLS mode must be one of "
                                                + List.of(SslMode.values())
                                                + "."));
    }

    private static Map<String, String> parameters(@Nullable String query) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair :
                query == null || query.isEmpty() ? new String[0] : query.split("&", -1)) {
            String[] sides = pair.split("=", 2);
            if (sides.length < 2 || !PARAMETERS.contains(sides[0])) {
                throw new BinlogException(
                        "A server's URI takes only these parameters, as name=value: "
                                + PARAMETERS
                                + ".");
            }
            parameters.put(sides[0], decode(sides[1]));
        }
        return parameters;
    }

    private static @Nullable Password secret(@Nullable String text) {
        return text == null ? null : new Password(text);
    }

    /** Undoes percent escapes. A plus sign stays one. */
    public static String decode(String text) {
        try {
            return URLDecoder.decode(text.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException quotesTheText) {
            throw new BinlogException("In a server's URI, a percent sign is written %25.");
        }
    }

    public ServerSettings toSettings(
            PasswordSource secret, TlsSettings security, boolean verifyChecksums) {
        Credentials credentials = new Credentials(username, secret, security, CONNECT_TIMEOUT);
        return new ServerSettings(
                hosts, credentials, null, HEARTBEAT_INTERVAL, null, verifyChecksums);
    }
}

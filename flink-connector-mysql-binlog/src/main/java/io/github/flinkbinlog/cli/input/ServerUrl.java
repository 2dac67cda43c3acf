package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.client.HostAddress;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.transport.ServerUri;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.annotation.Nullable;

/**
 * Reads a server's URL in the tool's own form, or as JDBC and other clients write it. No message
 * repeats the text, as it may have a password.
 */
@Internal
public final class ServerUrl {
    private static final Pattern FORM =
            Pattern.compile(
                    "(?s)\\s*[\\w:]+://(?:([^:]+?)(?::(.*))?@)?([^@/?]+)(?:/([^@/?]*))?(?:\\?([^@]*))?");

    /** After this, an @ is a part of a parameter. */
    private static final Pattern LOGIN_PARAMETERS =
            Pattern.compile("(?s)(.*?)\\?((?:[^?]*&)?(?:user|password)=.*)");

    private static final Pattern AT_IN_PARAMETER = Pattern.compile("(?s)\\?ssl\\.[a-z-]+=.*@");
    private static final Pattern ABOUT_SECURITY =
            Pattern.compile("ssl|tls|cert|trust|store|cipher|password");

    private final Map<ClientOption, String> options = new EnumMap<>(ClientOption.class);
    private final List<String> ignored = new ArrayList<>();

    /** What the older switches of Connector/J ask for. An explicit mode overrides it. */
    private SslMode switched = SslMode.PREFERRED;

    private ServerUrl() {}

    public static Map<ClientOption, String> parse(String text, WarningListener warnings) {
        Matcher login = LOGIN_PARAMETERS.matcher(text.strip());
        if (!login.matches() && AT_IN_PARAMETER.matcher(text).find()) {
            throw new BinlogException("In a parameter of a server's URI, @ is written %40.");
        }
        Matcher parts = FORM.matcher(login.matches() ? login.group(1) : text.strip());
        if (!ServerUri.isServer(text) || !parts.matches()) {
            throw malformed();
        }
        ServerUrl url = new ServerUrl();
        url.address(parts);
        String query =
                login.matches() ? login.group(2) : Objects.requireNonNullElse(parts.group(5), "");
        Pattern.compile("&")
                .splitAsStream(query)
                .filter(pair -> !pair.isEmpty())
                .forEach(url::parameter);
        if (url.switched != SslMode.PREFERRED) {
            url.options.putIfAbsent(ClientOption.SSL_MODE, url.switched.toString());
        }
        if (!url.ignored.isEmpty()) {
            warnings.warn(
                    "these parameters of the URL have no effect: "
                            + String.join(", ", url.ignored)
                            + ".");
        }
        return url.options;
    }

    private void address(Matcher parts) {
        try {
            HostAddress.parseList(parts.group(3), HostAddress.DEFAULT_PORT);
        } catch (BinlogException e) {
            // With no @, what looks like a port may be a password.
            throw parts.group(1) == null ? malformed() : e;
        }
        options.put(ClientOption.HOST, parts.group(3));
        put(ClientOption.USER, parts.group(1));
        put(ClientOption.PASSWORD, parts.group(2));
        put(ClientOption.DATABASE, "".equals(parts.group(4)) ? null : parts.group(4));
    }

    private void parameter(String pair) {
        String[] sides = pair.split("=", 2);
        if (sides.length < 2) {
            throw new BinlogException(
                    "The parameters of a server's URL are written name=value, and an & in a value as %26.");
        }
        String name = sides[0].toLowerCase(Locale.ROOT).replaceAll("[-._]", "");
        String value = sides[1];
        switch (name) {
            case "user" -> put(ClientOption.USER, value);
            case "password" -> put(ClientOption.PASSWORD, value);
            case "sslmode" -> put(ClientOption.SSL_MODE, modeOfMariaDbDriver(value));
            case "sslca", "serversslcert" -> put(ClientOption.SSL_CA, value);
            case "trustcertificatekeystoreurl" -> put(ClientOption.SSL_CA, withoutScheme(value));
            case "sslcapassword", "trustcertificatekeystorepassword" ->
                    put(ClientOption.SSL_CA_PASSWORD, value);
            case "sslcert", "sslcertificate" -> put(ClientOption.SSL_CERT, value);
            case "clientcertificatekeystoreurl" -> put(ClientOption.SSL_CERT, withoutScheme(value));
            case "sslkey" -> put(ClientOption.SSL_KEY, value);
            case "sslkeypassword", "clientcertificatekeystorepassword" ->
                    put(ClientOption.SSL_KEY_PASSWORD, value);
            case "usessl" -> switched = isOn(value) ? switched : SslMode.DISABLED;
            case "requiressl" -> raise(SslMode.REQUIRED, value);
            case "verifyservercertificate" -> raise(SslMode.VERIFY_CA, value);
            default -> {
                if (ABOUT_SECURITY.matcher(name).find()) {
                    throw new BinlogException(
                            "The parameter "
                                    + sides[0]
                                    + " of the URL is not supported. Remove it, and use --ssl-mode and the other --ssl-... options.");
                }
                ignored.add(sides[0]);
            }
        }
    }

    private static String modeOfMariaDbDriver(String mode) {
        return switch (mode.toLowerCase(Locale.ROOT)) {
            case "disable" -> SslMode.DISABLED.toString();
            case "trust" -> SslMode.REQUIRED.toString();
            case "verify-full" -> SslMode.VERIFY_IDENTITY.toString();
            default -> mode;
        };
    }

    private void raise(SslMode mode, String value) {
        if (isOn(value) && switched != SslMode.DISABLED && switched.compareTo(mode) < 0) {
            switched = mode;
        }
    }

    private static boolean isOn(String value) {
        if (!value.matches("(?i)true|yes|false|no")) {
            throw new BinlogException(
                    "The URL's useSSL, requireSSL and verifyServerCertificate must be true or false.");
        }
        return value.matches("(?i)true|yes");
    }

    private static String withoutScheme(String url) {
        return url.replaceFirst("(?i)^file(:|%3A)(//(?=/))?", "");
    }

    private void put(ClientOption option, @Nullable String encoded) {
        if (encoded != null) {
            options.put(option, ServerUri.decode(encoded));
        }
    }

    private static BinlogException malformed() {
        return new BinlogException(
                "A server is written mysql://user@host:port/database, where only the host is needed.");
    }
}

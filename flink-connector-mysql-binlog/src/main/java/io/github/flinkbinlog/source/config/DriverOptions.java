package io.github.flinkbinlog.source.config;

import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.client.SslMode;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Rewrites the TLS and time zone keys of Debezium and Connector/J as this connector's own. */
final class DriverOptions {
    private static final List<String> PREFIXES = List.of("debezium.database.", "jdbc.properties.");

    private final Map<String, String> options;
    private final WarningListener warnings;

    private DriverOptions(Map<String, String> options, WarningListener warnings) {
        this.options = options;
        this.warnings = warnings;
    }

    static void translate(Map<String, String> options, WarningListener warnings) {
        DriverOptions driver = new DriverOptions(options, warnings);
        driver.translateSslMode();
        driver.rename(
                Options.SSL_CA,
                DriverOptions::localPath,
                "ssl.truststore",
                "trustCertificateKeyStoreUrl");
        driver.rename(
                Options.SSL_CA_PASSWORD,
                text -> text,
                "ssl.truststore.password",
                "trustCertificateKeyStorePassword");
        driver.rename(
                Options.SSL_CERTIFICATE,
                DriverOptions::localPath,
                "ssl.keystore",
                "clientCertificateKeyStoreUrl");
        driver.rename(
                Options.SSL_KEY_PASSWORD,
                text -> text,
                "ssl.keystore.password",
                "clientCertificateKeyStorePassword");
        driver.translateZone();
    }

    /**
     * The driver's time zone is URL-encoded, and often just another name for the zone that is
     * already set.
     */
    private void translateZone() {
        for (String key : keys("connectionTimeZone", "serverTimezone")) {
            String text = options.remove(key);
            if (text == null) {
                continue;
            }
            String zone = text.strip().replaceAll("(?i)%2B", "+").replaceAll("(?i)%2F", "/");
            if (zone.matches("(?i)SERVER|LOCAL")
                    || options.putIfAbsent(Options.SERVER_TIME_ZONE.key(), zone) != null) {
                warnings.warn(
                        "Option '"
                                + key
                                + "' has no effect: 'server-time-zone', or else 'table.local-time-zone', sets the zone.");
            }
        }
    }

    private static List<String> keys(String... names) {
        return PREFIXES.stream().flatMap(prefix -> Stream.of(names).map(prefix::concat)).toList();
    }

    /**
     * Flink CDC has separate TLS settings for its queries and its binlog connection. Here the
     * stricter one applies to all connections.
     */
    private void translateSslMode() {
        List<SslMode> modes = new ArrayList<>();
        for (String prefix : PREFIXES) {
            take(Option.choice(prefix + "ssl.mode", SslMode.class)).ifPresent(modes::add);
            Optional<SslMode> byFlags = modeOfFlags(prefix);
            take(Option.choice(prefix + "sslMode", SslMode.class))
                    .or(() -> byFlags)
                    .ifPresent(modes::add);
        }
        Optional<SslMode> strictest = modes.stream().max(Comparator.naturalOrder());
        if (strictest.isPresent()
                && options.putIfAbsent(Options.SSL_MODE.key(), strictest.get().toString())
                        != null) {
            warnings.warn("Option 'ssl.mode' overrides the TLS mode given for Debezium or JDBC.");
        }
    }

    /** The SSL mode that Connector/J derives from its older keys, such as {@code useSSL}. */
    private Optional<SslMode> modeOfFlags(String prefix) {
        Optional<Boolean> use = take(Option.flag(prefix + "useSSL"));
        boolean require = take(Option.flag(prefix + "requireSSL")).orElse(false);
        boolean verify = take(Option.flag(prefix + "verifyServerCertificate")).orElse(false);
        if (!use.orElse(true)) {
            return Optional.of(SslMode.DISABLED);
        } else if (verify || require) {
            return Optional.of(verify ? SslMode.VERIFY_CA : SslMode.REQUIRED);
        }
        return use.map(on -> SslMode.PREFERRED);
    }

    private void rename(Option<?> own, UnaryOperator<String> rewrite, String... names) {
        String origin = own.key();
        for (String key : keys(names)) {
            String text = options.remove(key);
            if (text == null) {
                continue;
            }
            String value = rewrite.apply(text);
            String earlier = options.putIfAbsent(own.key(), value);
            if (earlier == null) {
                origin = key;
            } else if (!earlier.equals(value)) {
                throw new IllegalArgumentException(
                        "Options '%s' and '%s' disagree. Set only %s.".formatted(origin, key, own));
            }
        }
    }

    private <T> Optional<T> take(Option<T> option) {
        Optional<T> value = new OptionValues(options).find(option);
        options.remove(option.key());
        return value;
    }

    private static String localPath(String text) {
        String location = text.strip();
        if (location.startsWith("file:/")) {
            return Path.of(URI.create(location.replace(" ", "%20"))).toString();
        }
        return location.startsWith("file:") ? location.substring("file:".length()) : location;
    }
}

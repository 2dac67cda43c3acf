package io.github.flinkbinlog.table;

import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.config.Settings;
import io.github.flinkbinlog.transport.ServerSettings;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.flink.configuration.GlobalConfiguration;

/**
 * Supplies an open catalog's passwords to its tables, and to those made LIKE them.
 *
 * <p>Flink prints a table's options in SHOW CREATE TABLE and in compiled plans. So the options
 * contain only a random ticket, which is valid in this JVM, and only for the catalog's own servers
 * and user.
 */
final class CatalogLogin {
    private static final String KEY = "catalog-ticket";
    private static final String FILE = "password-file";

    private static final String ROTATING = "rotating-";
    private static final List<String> PASSWORD_KEYS = List.of("password", FILE, ROTATING + FILE);

    /**
     * A catalog's file has a key of its own, so that it does not clash with a table's password:
     * {@code catalog-password-file} or {@code rotating-catalog-password-file}.
     */
    private static final String CATALOG_FILE = "catalog-" + FILE;

    private static final Map<String, CatalogLogin> OPEN = new ConcurrentHashMap<>();

    private final String ticket = UUID.randomUUID().toString();
    private final Map<String, String> secrets = new HashMap<>();
    private final Map<String, String> shown = new HashMap<>();
    private final Set<Object> logins;

    CatalogLogin(Map<String, String> options, Settings settings) {
        options.forEach(
                (key, value) -> {
                    if (key.endsWith(FILE)) {
                        shown.put(prefixOf(key, FILE) + CATALOG_FILE, value);
                    } else {
                        (GlobalConfiguration.isSensitive(key) ? secrets : shown).put(key, value);
                    }
                });
        if (!secrets.isEmpty()) {
            shown.put(KEY, ticket);
        }
        logins = loginsOf(settings);
    }

    /** Parses a table's options, with the passwords that its ticket stands for if it has one. */
    static Settings parse(
            Map<String, String> options, Function<Map<String, String>, Settings> parser) {
        Map<String, String> whole = withCatalogFiles(options);
        String ticket = whole.remove(KEY);
        CatalogLogin login = ticket == null ? null : OPEN.get(ticket);
        boolean ownPassword = hasPassword(whole, "");
        if (ticket == null || (ownPassword && login == null)) {
            return parser.apply(whole);
        } else if (login == null) {
            throw new IllegalArgumentException(
                    "The table took its password from a catalog that is no longer open, or that"
                            + " another class loader holds, as with a jar that is not in Flink's lib folder."
                            + " Give it 'password' or 'password-file'.");
        }
        if (ownPassword && login.secrets.containsKey("password")) {
            // These open local files, and never reach a server.
            login.secrets.keySet().stream()
                    .filter(key -> key.matches("(.*\\.)?ssl\\.(ca|key)-password"))
                    .forEach(key -> whole.putIfAbsent(key, login.secrets.get(key)));
            return parser.apply(whole);
        }
        login.secrets.forEach(whole::putIfAbsent);
        Settings settings = parser.apply(whole);
        if (!login.logins.containsAll(loginsOf(settings))) {
            throw new IllegalArgumentException(
                    "The table changes its catalog's host, user or TLS options, so it cannot use the"
                            + " catalog's password. Give it its own 'password'.");
        }
        return settings;
    }

    /** The catalog's options as its tables show them. */
    Map<String, String> shownOptions() {
        return new HashMap<>(shown);
    }

    void open() {
        OPEN.put(ticket, this);
    }

    void close() {
        OPEN.remove(ticket);
    }

    /** Uses the catalog's file for the table, and for each channel, that has no password itself. */
    private static Map<String, String> withCatalogFiles(Map<String, String> options) {
        Map<String, String> whole = new HashMap<>(options);
        for (String key : options.keySet()) {
            if (key.endsWith(CATALOG_FILE)) {
                String file = whole.remove(key);
                String prefix = prefixOf(key, CATALOG_FILE);
                if (!hasPassword(whole, prefix.replaceFirst(ROTATING + "$", ""))) {
                    whole.put(prefix + FILE, file);
                }
            }
        }
        return whole;
    }

    private static boolean hasPassword(Map<String, String> options, String channelPrefix) {
        return PASSWORD_KEYS.stream().anyMatch(key -> options.containsKey(channelPrefix + key));
    }

    private static String prefixOf(String key, String end) {
        return key.substring(0, key.length() - end.length());
    }

    private static Set<Object> loginsOf(Settings settings) {
        Set<Object> logins = new HashSet<>();
        for (ChannelSettings channel : settings.source().channels()) {
            ServerSettings server = channel.server();
            if (server != null) {
                Credentials user = server.credentials();
                server.hosts()
                        .forEach(host -> logins.add(List.of(host, user.username(), user.tls())));
            }
        }
        return logins;
    }
}

package io.github.flinkbinlog.cli.input;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.transport.PlainText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * Reads the settings for logging in from option files, by the rules of the mysql client. A later
 * line overrides an earlier one. No message repeats a line, as it may have a password.
 */
@Internal
public final class OptionFiles {
    private static final List<String> GROUPS =
            List.of(
                    "client",
                    "client-server",
                    "client-mariadb",
                    "mysqlbinlog",
                    "mariadb-binlog",
                    "mysql-binlog");
    private static final int MAX_DEPTH = 10;
    private static final int MAX_BYTES = 1 << 20;
    private static final Pattern DIRECTIVE = Pattern.compile("!\\s*(include|includedir)\\s+(.+)");
    private static final Pattern GROUP = Pattern.compile("\\[([^\\]]*)].*");

    private final Set<String> groups = new HashSet<>(GROUPS);
    private final @Nullable String home;
    private final WarningListener warnings;
    private final Map<ClientOption, String> options = new EnumMap<>(ClientOption.class);
    private @Nullable Boolean ssl;
    private boolean verifiesServer;
    private String passwordOrigin = "";

    /**
     * @param home the folder that {@code ~} stands for
     * @param groupSuffix adds each group with this suffix, as in {@code [client_replica]}
     */
    public OptionFiles(@Nullable String home, String groupSuffix, WarningListener warnings) {
        this.home = home;
        this.warnings = warnings;
        GROUPS.forEach(group -> groups.add(group + groupSuffix.toLowerCase(Locale.ROOT)));
    }

    /**
     * Reads those of the usual files that exist.
     *
     * @param extra a file that must exist, and is read just before the user's own
     */
    public void readUsual(Map<String, String> environment, @Nullable String extra) {
        Stream.of(
                        "/etc",
                        "/etc/mysql",
                        environment.getOrDefault("MARIADB_HOME", environment.get("MYSQL_HOME")))
                .filter(Objects::nonNull)
                .map(folder -> Path.of(folder, "my.cnf"))
                .filter(Files::isReadable)
                .forEach(file -> read(file, 0));
        if (extra != null) {
            read(extra);
        }
        if (home != null && Files.exists(Path.of(home, ".my.cnf"))) {
            read(Path.of(home, ".my.cnf"), 0);
        }
    }

    /** Reads a file that must exist. */
    public void read(String file) {
        read(path(file), 0);
    }

    /** The settings of all files that were read. */
    public Map<ClientOption, String> options() {
        Map<ClientOption, String> all = new EnumMap<>(options);
        all.entrySet()
                .removeIf(
                        option ->
                                option.getValue().isEmpty()
                                        && option.getKey() != ClientOption.PASSWORD);
        if (Boolean.FALSE.equals(ssl)) {
            all.putIfAbsent(ClientOption.SSL_MODE, SslMode.DISABLED.toString());
        } else if (verifiesServer || ssl != null) {
            all.putIfAbsent(
                    ClientOption.SSL_MODE,
                    (verifiesServer ? SslMode.VERIFY_IDENTITY : SslMode.REQUIRED).toString());
        }
        return all;
    }

    /** The line and the file that gave the password. */
    public String passwordOrigin() {
        return passwordOrigin;
    }

    private Path path(String name) {
        return Path.of(home != null && name.startsWith("~/") ? home + name.substring(1) : name);
    }

    private void read(Path file, int depth) {
        List<String> lines = lines(file);
        String group = null;
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i).strip();
            String where = "line " + (i + 1) + " of " + file;
            Matcher heading = GROUP.matcher(line);
            if (line.isEmpty() || line.startsWith("#") || line.startsWith(";")) {
                continue;
            } else if (line.startsWith("!")) {
                include(line, where, depth + 1);
            } else if (heading.matches()) {
                group = heading.group(1).strip().toLowerCase(Locale.ROOT);
            } else if (line.startsWith("[")) {
                throw wrong(where, "the group's name has no closing bracket");
            } else if (group == null) {
                throw wrong(where, "it is in no group. Put [client] above it");
            } else if (groups.contains(group)) {
                OptionLine option = OptionLine.parse(line);
                if (option == null) {
                    throw wrong(where, "it is not written name=value");
                }
                take(option, where);
            }
        }
    }

    private List<String> lines(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            if (isWorldWritable(file)) {
                warnings.warn(
                        "the option file "
                                + file
                                + " is ignored, as anyone may write to it. Run chmod o-w on it.");
                return List.of();
            }
            byte[] bytes = in.readNBytes(MAX_BYTES);
            if (in.read() >= 0) {
                throw new BinlogException(
                        "The option file " + file + " is over the limit of 1 MiB.");
            }
            return PlainText.decode(bytes).lines().toList();
        } catch (IOException e) {
            throw new BinlogException(
                    "Cannot read the option file " + file + ". Check its path and permissions.", e);
        }
    }

    private static boolean isWorldWritable(Path file) throws IOException {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix")
                && Files.isRegularFile(file)
                && Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_WRITE);
    }

    private void include(String line, String where, int depth) {
        Matcher directive = DIRECTIVE.matcher(line);
        if (!directive.matches()) {
            throw wrong(where, "it is neither !include FILE nor !includedir FOLDER");
        } else if (depth > MAX_DEPTH) {
            throw wrong(where, "the files include each other more than " + MAX_DEPTH + " deep");
        }
        Path target = path(directive.group(2));
        for (Path file :
                directive.group(1).equals("include") ? List.of(target) : filesIn(target, where)) {
            if (Files.isReadable(file)) {
                read(file, depth);
            } else if (!Files.exists(file)) {
                // A file that only the server may read is usual, and is passed over in silence.
                warnings.warn(where + " includes " + file + ", which does not exist.");
            }
        }
    }

    private static List<Path> filesIn(Path folder, String where) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".cnf")).sorted().toList();
        } catch (IOException e) {
            throw wrong(where, "the folder " + folder + " cannot be listed");
        }
    }

    private void take(OptionLine option, String where) {
        switch (option.name()) {
            case "host" -> put(ClientOption.HOST, option, where);
            case "port" -> put(ClientOption.PORT, option, where);
            case "user" -> put(ClientOption.USER, option, where);
            case "ssl-mode" -> put(ClientOption.SSL_MODE, option, where);
            case "ssl-ca" -> put(ClientOption.SSL_CA, option, where);
            case "ssl-cert" -> put(ClientOption.SSL_CERT, option, where);
            case "ssl-key" -> put(ClientOption.SSL_KEY, option, where);
            case "password", "pass" -> {
                // With no value, it asks for a prompt.
                options.remove(ClientOption.PASSWORD);
                if (option.value() != null) {
                    put(ClientOption.PASSWORD, option, where);
                    passwordOrigin = where;
                }
            }
            case "ssl", "enable-ssl" -> ssl = option.isOn();
            case "skip-ssl", "disable-ssl" -> ssl = !option.isOn();
            case "ssl-verify-server-cert" -> verifiesServer = option.isOn();
            case "skip-ssl-verify-server-cert", "disable-ssl-verify-server-cert" ->
                    verifiesServer = !option.isOn();
            default -> {}
        }
    }

    private void put(ClientOption key, OptionLine option, String where) {
        String value = option.value();
        if (value == null) {
            throw wrong(where, option.name() + " needs a value");
        } else if (value.indexOf('\ufffd') >= 0) {
            throw wrong(where, "it is not in UTF-8");
        } else if (key == ClientOption.PORT && !value.matches("\\d{0,5}")) {
            throw wrong(where, "the port must be a number");
        }
        options.put(key, value);
    }

    private static BinlogException wrong(String where, String reason) {
        return new BinlogException(
                "Cannot use " + where + ": " + reason + ". Correct it, or give --no-defaults.");
    }
}

package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.cli.input.ClientArguments;
import io.github.flinkbinlog.cli.input.ClientOption;
import io.github.flinkbinlog.cli.input.OptionFiles;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.PasswordSource;
import io.github.flinkbinlog.client.ServerException;
import io.github.flinkbinlog.transport.PasswordFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import picocli.CommandLine.Option;

/** The places that a password may come from. Each method returns null if its place has none. */
final class PasswordOptions {
    private static final Set<Integer> ACCESS_DENIED = Set.of(1045, 1698);

    @Option(
            names = "--password",
            paramLabel = "PASSWORD",
            description = "Or -pPASSWORD. Other users can see it. With no value, -p asks.")
    private @Nullable String typed;

    @Option(names = ClientArguments.ASK_PASSWORD, hidden = true)
    private boolean ask;

    @Option(
            names = "--password-file",
            paramLabel = "FILE",
            description =
                    "Has the password, and is read at each log-in. Without it, an option file or MYSQL_PWD does, or the tool asks.")
    private @Nullable Path file;

    private @Nullable String denialHint;

    /** Whether a failure, or one that it quotes, is a server's "Access denied" at log-in. */
    static boolean isDenial(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .anyMatch(
                        cause ->
                                cause instanceof ServerException error
                                        && ACCESS_DENIED.contains(error.code()));
    }

    @Nullable
    String denialHint() {
        return denialHint;
    }

    @Nullable
    PasswordSource fromArguments(@Nullable String inUrl, Terminal terminal) throws IOException {
        String visible = typed != null ? typed : inUrl;
        if (file != null) {
            return open(file);
        } else if (visible != null) {
            terminal.warn(
                    "other users can see a password on the command line. Prefer --password-file.");
            return checked(new Password(visible), "on the command line");
        }
        return ask && terminal.interactive() ? PasswordPrompt.ask(terminal, "Password: ") : null;
    }

    @Nullable
    PasswordSource fromOptionFiles(OptionFiles files) {
        String stored = files.options().get(ClientOption.PASSWORD);
        if (stored == null) {
            return null;
        }
        denialHint =
                "The password is from "
                        + files.passwordOrigin()
                        + ". There, one with a # needs quotes, and a backslash is written twice.";
        return new Password(stored);
    }

    @Nullable
    PasswordSource fromEnvironment(Terminal terminal) {
        String variable = terminal.environment().get("MYSQL_PWD");
        if (variable != null && Arguments.wasMangled(variable)) {
            throw new BinlogException(
                    "Java cannot read MYSQL_PWD in this locale. Set LC_ALL=C.UTF-8, or use --password-file.");
        }
        return variable == null ? null : checked(new Password(variable), "in MYSQL_PWD");
    }

    /** The last resort. With no terminal, {@code -p} reads a line of standard input. */
    PasswordSource fromPrompt(String username, Terminal terminal) throws IOException {
        if (terminal.interactive()) {
            return PasswordPrompt.ask(terminal, "Password for " + username + ": ");
        } else if (ask) {
            return checked(PasswordPrompt.readLine(), "on standard input");
        }
        denialHint = "No password was given. Use -p, --password-file, MYSQL_PWD or ~/.my.cnf.";
        return Password.EMPTY;
    }

    private PasswordSource open(Path path) {
        try {
            Password first = checked(PasswordFile.read(path), "in " + path);
            // A pipe can be read only once, and a script may delete its file once the tool runs.
            return Files.isRegularFile(path) ? new PasswordFile(path.toString(), first) : first;
        } catch (IOException e) {
            throw new BinlogException(
                    "Cannot read --password-file " + path + ". Check its path and permissions.", e);
        }
    }

    /** Notes what looks like a slip in a password, which is used as it is all the same. */
    private Password checked(Password password, String where) {
        String text = password.value();
        String slip = null;
        if (text.isEmpty()) {
            slip = "is empty";
        } else if (text.lines().count() > 1) {
            slip = "has several lines, which all count. For an option file, use --defaults-file";
        } else if (text.matches("(?s)[\\h\\s].*|.*[\\h\\s]")) {
            slip = "has leading or trailing spaces, which count as a part of it";
        } else if (text.matches("([\"']).*\\1")) {
            slip = "is in quotes, which count as a part of it";
        }
        denialHint = slip == null ? null : "The password " + where + " " + slip + ".";
        return password;
    }
}

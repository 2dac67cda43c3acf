package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.client.Password;
import java.io.BufferedReader;
import java.io.Console;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** Asks for a password without showing it. */
final class PasswordPrompt {
    private PasswordPrompt() {}

    static Password ask(Terminal terminal, String prompt) throws IOException {
        Console console = System.console();
        if (console != null) {
            char[] typed = console.readPassword("%s", prompt);
            return typed == null ? Password.EMPTY : new Password(new String(typed));
        }
        // Java has no console while the output is piped, which is how the tool is mostly run.
        Thread restore = new Thread(() -> stty("echo"));
        Runtime.getRuntime().addShutdownHook(restore);
        stty("-echo");
        try {
            terminal.status(prompt);
            return readLine();
        } finally {
            stty("echo");
            Runtime.getRuntime().removeShutdownHook(restore);
            terminal.err().println();
        }
    }

    static Password readLine() throws IOException {
        String typed =
                new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                        .readLine();
        return typed == null ? Password.EMPTY : new Password(typed);
    }

    private static void stty(String setting) {
        try {
            new ProcessBuilder("stty", setting)
                    .redirectInput(new File("/dev/tty"))
                    .start()
                    .onExit()
                    .join();
        } catch (IOException e) {
            throw new BinlogException(
                    "Cannot ask for a password here. Use --password-file or MYSQL_PWD.", e);
        }
    }
}

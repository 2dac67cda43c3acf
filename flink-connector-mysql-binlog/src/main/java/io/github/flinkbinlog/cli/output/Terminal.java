package io.github.flinkbinlog.cli.output;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.WarningListener;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;

/**
 * The streams and environment of one run of the tool.
 *
 * @param interactive whether someone can be asked for a password
 * @param watched whether someone sees standard error while standard output goes elsewhere
 */
@Internal
public record Terminal(
        OutputStream out,
        PrintWriter err,
        Map<String, String> environment,
        boolean interactive,
        boolean watched)
        implements WarningListener {
    private static final String CLEAR_LINE = "\r\033[K";

    public static Terminal ofProcess(OutputStream out, OutputStream err) {
        return new Terminal(
                out,
                new PrintWriter(new OutputStreamWriter(err, StandardCharsets.UTF_8), true),
                System.getenv(),
                System.console() != null || (isTerminal(0) && isTerminal(2)),
                isTerminal(2) && !isTerminal(1));
    }

    /**
     * Whether a file descriptor is a terminal. {@link System#console} only tells whether both input
     * and output are.
     */
    private static boolean isTerminal(int descriptor) {
        try {
            String device = Path.of("/dev/fd/" + descriptor).toRealPath().toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException notADevice) {
            return false;
        }
    }

    @Override
    public void warn(Message message) {
        warn(message.render(Term::inTool));
    }

    @Override
    public void warn(String message) {
        say("warning: " + message);
    }

    /** A remark or an error, on a line of its own. */
    public void say(String message) {
        err.println((watched ? CLEAR_LINE : "") + "mysql-binlog: " + printable(message));
    }

    /** Replaces the last line of standard error. */
    public void status(String line) {
        err.print(CLEAR_LINE + printable(line));
        err.flush();
    }

    /**
     * Escapes control characters, so that text from the binlog stays on one line and cannot control
     * the terminal.
     */
    public static String printable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            switch (c) {
                case '\n' -> shown.append("\\n");
                case '\r' -> shown.append("\\r");
                case '\t' -> shown.append("\\t");
                default -> {
                    if (Character.isISOControl(c)) {
                        shown.append("\\x").append(HexFormat.of().toHexDigits((byte) c));
                    } else {
                        shown.append(c);
                    }
                }
            }
        }
        return shown.toString();
    }
}

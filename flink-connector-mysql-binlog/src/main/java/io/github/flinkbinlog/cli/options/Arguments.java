package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads arguments as people type them. */
@Internal
public final class Arguments {
    private static final Pattern POSITION = Pattern.compile("(?:(.+):)?(\\d{1,18})");
    private static final Pattern URI_PASSWORD = Pattern.compile("(://[^:/\\s]*:).*@");
    private static final Pattern OPTION_PASSWORD =
            Pattern.compile("('(?:-p|--password)', '|'-p|[pP]assword=)[^'&]+");
    private static final char UNDECODABLE = '\ufffd';

    private Arguments() {}

    /** {@code FILE:OFFSET}, {@code FILE}, or a bare offset, for which the file is left empty. */
    public static FilePosition position(String text) {
        Matcher parts = POSITION.matcher(text.strip());
        if (parts.matches()) {
            String file = Objects.requireNonNullElse(parts.group(1), "");
            return new FilePosition(
                    file, Math.max(Long.parseLong(parts.group(2)), FilePosition.FIRST_EVENT));
        } else if (FilePosition.fileNumber(text.strip()) >= 0) {
            return new FilePosition(text.strip(), FilePosition.FIRST_EVENT);
        }
        throw new BinlogException("write a position as binlog.000042:1234, binlog.000042 or 1234");
    }

    /** Masks the passwords in a message that quotes arguments. */
    public static String withoutPasswords(String message) {
        String masked = URI_PASSWORD.matcher(message).replaceAll("$1******@");
        return OPTION_PASSWORD.matcher(masked).replaceAll("$1******");
    }

    static boolean wasMangled(String text) {
        return text.indexOf(UNDECODABLE) >= 0;
    }

    /**
     * In the C locale, Java drops the non-ASCII characters of arguments. On Linux, this recovers
     * them from /proc.
     */
    public static String[] asUtf8(String[] args) {
        if (Arrays.stream(args).noneMatch(Arguments::wasMangled)) {
            return args;
        }
        try {
            byte[] line = Files.readAllBytes(Path.of("/proc/self/cmdline"));
            String[] words = new String(line, StandardCharsets.UTF_8).split("\0", -1);
            int end = words.length - 1;
            return end < args.length ? args : Arrays.copyOfRange(words, end - args.length, end);
        } catch (IOException notLinux) {
            return args;
        }
    }
}

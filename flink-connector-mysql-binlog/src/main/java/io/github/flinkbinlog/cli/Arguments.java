package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads arguments as people type them. */
final class Arguments {
    private static final Pattern POSITION = Pattern.compile("(?:(.+):)?(\\d{1,18})");
    private static final Pattern URI_PASSWORD = Pattern.compile("(://[^:/\\s]*:).*@");
    private static final Pattern OPTION_PASSWORD =
            Pattern.compile("('(?:-p|--password)', '|'-p|password=)[^'&]+");
    private static final char UNDECODABLE = '\ufffd';

    private Arguments() {}

    /** {@code FILE:OFFSET}, {@code FILE}, or a bare offset, for which the file is left empty. */
    static FilePosition position(String text) {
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

    /** Parses a time. It is in UTC unless it has an offset, since the tool prints times in UTC. */
    static Instant time(String text) {
        String iso = text.strip().replaceFirst("\\s+", "T").replace(" ", "");
        try {
            if (iso.indexOf('T') < 0) {
                return LocalDate.parse(iso).atStartOfDay().toInstant(ZoneOffset.UTC);
            }
            return iso.matches(".*T.*[-+Zz].*")
                    ? OffsetDateTime.parse(iso).toInstant()
                    : LocalDateTime.parse(iso).toInstant(ZoneOffset.UTC);
        } catch (DateTimeParseException e) {
            throw new BinlogException(
                    "write a time as '2026-01-31 13:45:00' (UTC) or 2026-01-31T14:45:00+01:00", e);
        }
    }

    /** Parses an event type from its name, in any letter case, or its code. */
    static EventType eventType(String text) {
        String name =
                text.strip()
                        .toUpperCase(Locale.ROOT)
                        .replace('-', '_')
                        .replaceFirst("(_LOG)?_EVENT", "");
        return Arrays.stream(EventType.values())
                .filter(
                        type ->
                                type.name().equals(name)
                                        || String.valueOf(type.code()).equals(name))
                .findFirst()
                .orElseThrow(
                        () ->
                                new BinlogException(
                                        "'"
                                                + text
                                                + "' is not one of "
                                                + List.of(EventType.values())));
    }

    /** Masks the passwords in a message that quotes arguments. */
    static String withoutPasswords(String message) {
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
    static String[] asUtf8(String[] args) {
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

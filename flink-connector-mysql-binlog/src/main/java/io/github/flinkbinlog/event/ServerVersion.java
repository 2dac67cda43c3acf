package io.github.flinkbinlog.event;

import io.github.flinkbinlog.Internal;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A server's version, and whether it is MariaDB, whose numbers are a series of their own. */
@Internal
public record ServerVersion(String text, boolean isMariaDb, int major, int minor, int patch) {
    private static final Pattern NUMBERS = Pattern.compile("(\\d{1,3})\\.(\\d{1,3})\\.(\\d{1,6})");
    private static final Pattern MARIADB = Pattern.compile("(?i)mariadb|-maria-");

    /**
     * Parses a version as {@code @@version}, a greeting or a binlog's format description gives it.
     * Returns empty if the text does not start with three numbers.
     */
    public static Optional<ServerVersion> parse(String announced) {
        boolean mariaDb = MARIADB.matcher(announced).find();
        // MariaDB 10 puts this in front, for clients that read only one digit.
        String text = mariaDb ? announced.replaceFirst("^5\\.5\\.5-(?=\\d+\\.)", "") : announced;
        Matcher numbers = NUMBERS.matcher(text);
        if (!numbers.lookingAt()) {
            return Optional.empty();
        }
        return Optional.of(
                new ServerVersion(
                        text,
                        mariaDb,
                        Integer.parseInt(numbers.group(1)),
                        Integer.parseInt(numbers.group(2)),
                        Integer.parseInt(numbers.group(3))));
    }

    /** Compares the numbers only: ask {@link #isMariaDb()} first. */
    public boolean atLeast(int otherMajor, int otherMinor, int otherPatch) {
        int[] other = {otherMajor, otherMinor, otherPatch};
        return Arrays.compare(new int[] {major, minor, patch}, other) >= 0;
    }

    /** The version as a versioned SQL comment spells it: 80023 for 8.0.23. */
    public int number() {
        return major * 10_000 + Math.min(minor, 99) * 100 + Math.min(patch, 99);
    }

    @Override
    public String toString() {
        return text;
    }
}

package io.github.flinkbinlog.source.config;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Refuses the keys that are not options, and names the nearest one that is. */
final class OptionKeys {
    private static final String CHANNEL_PREFIX = "channels.";

    private OptionKeys() {}

    static void check(Iterable<String> keys, List<String> channels) {
        for (String key : keys) {
            if (key.startsWith(CHANNEL_PREFIX)) {
                checkOfChannel(key, channels);
            } else if (keysOf(Options.ALL).noneMatch(key::equals)) {
                throw unknown(key, "", Stream.concat(keysOf(Options.ALL), FlinkCdcOptions.keys()));
            }
        }
    }

    private static void checkOfChannel(String key, List<String> channels) {
        String[] parts = key.split("\\.", 3);
        if (parts.length < 3 || !channels.contains(parts[1])) {
            throw new IllegalArgumentException(
                    ("Option '%s' belongs to no channel. List the channel in 'channels' (now %s),"
                                    + " and write its options as 'channels.NAME.hostname'.")
                            .formatted(key, channels));
        } else if (keysOf(Options.OF_CHANNEL).anyMatch(parts[2]::equals)) {
            return;
        } else if (keysOf(Options.ALL).anyMatch(parts[2]::equals)) {
            throw new IllegalArgumentException(
                    "Option '%s' cannot differ between channels. Set '%s' for the whole table."
                            .formatted(key, parts[2]));
        }
        throw unknown(parts[2], CHANNEL_PREFIX + parts[1] + ".", keysOf(Options.OF_CHANNEL));
    }

    private static IllegalArgumentException unknown(
            String key, String prefix, Stream<String> known) {
        String typed = key.strip().toLowerCase(Locale.ROOT);
        // A shortened key, such as 'host' or 'startup.mode', is nearer than its edit distance
        // suggests.
        Comparator<String> byLikeness =
                Comparator.<String, Boolean>comparing(other -> !other.contains(typed))
                        .thenComparingInt(other -> edits(typed, other));
        return new IllegalArgumentException(
                "Option '%s%s' is unknown. The nearest is '%s%s'."
                        .formatted(prefix, key, prefix, known.min(byLikeness).orElseThrow()));
    }

    private static Stream<String> keysOf(List<Option<?>> options) {
        return options.stream().map(Option::key);
    }

    private static int edits(String from, String to) {
        int[] costs = new int[to.length() + 1];
        Arrays.setAll(costs, j -> j);
        for (int i = 0; i < from.length(); i++) {
            int diagonal = costs[0]++;
            for (int j = 1; j <= to.length(); j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
                diagonal = costs[j];
                costs[j] = Math.min(replaced, 1 + Math.min(costs[j], costs[j - 1]));
            }
        }
        return costs[to.length()];
    }
}

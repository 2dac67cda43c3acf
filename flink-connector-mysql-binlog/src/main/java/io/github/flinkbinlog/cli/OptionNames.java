package io.github.flinkbinlog.cli;

import java.util.List;
import java.util.Map;

/** The shared code's messages name the SQL options. At a shell, the remedy is a flag. */
final class OptionNames {
    private static final List<Map.Entry<String, String>> FLAGS =
            List.of(
                    Map.entry("'scan.startup.specific-offset.file' and '.pos'", "--start-position"),
                    Map.entry("'scan.startup.specific-offset.file'", "--start-position"),
                    Map.entry("'scan.startup.specific-offset.pos'", "--start-position"),
                    Map.entry("'scan.startup.specific-offset.gtid-set'", "--start-gtids"),
                    Map.entry("'scan.startup.timestamp-millis'", "--start-time"),
                    Map.entry("'scan.startup.mode' = 'specific-offset'", "--start-position"),
                    Map.entry("'scan.bounded.specific-offset.file'", "--stop-position"),
                    Map.entry(
                            "'scan.startup.mode' = 'initial'",
                            "a Flink job's 'scan.startup.mode' = 'initial'"),
                    Map.entry("set 'archive.path' to read them", "give them as SOURCE"),
                    Map.entry("MessageFormat.MESSAGE", "--format message"),
                    Map.entry("turning verify-checksums off", "--no-verify-checksums"),
                    Map.entry(" ('connect.max-retries' sets their number)", ""));

    private OptionNames() {}

    static String asFlags(String message) {
        String translated = message;
        for (Map.Entry<String, String> flag : FLAGS) {
            translated = translated.replace(flag.getKey(), flag.getValue());
        }
        return translated;
    }
}

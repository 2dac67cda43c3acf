package io.github.flinkbinlog.cli.setup;

import java.util.List;

/** The last line of {@code check}, which sums up its findings. */
final class Verdict {
    private Verdict() {}

    /**
     * @param complete whether every host was checked to the end
     */
    static String of(List<Finding> findings, boolean complete) {
        long errors = count(findings, Finding.Level.ERROR);
        long warnings = count(findings, Finding.Level.WARNING);
        String outcome;
        if (errors > 0) {
            outcome = "not ready. A job will not work until the errors are fixed";
        } else if (!complete) {
            outcome = "unknown. The check could not be finished";
        } else if (warnings > 0) {
            outcome = "ready, with warnings. A job will start, but may stop later or miss changes";
        } else {
            outcome = "ready";
        }
        return "verdict: %s (%s, %s, %s)."
                .formatted(
                        outcome,
                        counted(errors, "error"),
                        counted(warnings, "warning"),
                        counted(count(findings, Finding.Level.NOTE), "note"));
    }

    private static long count(List<Finding> findings, Finding.Level level) {
        return findings.stream().filter(finding -> finding.level() == level).count();
    }

    static String counted(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}

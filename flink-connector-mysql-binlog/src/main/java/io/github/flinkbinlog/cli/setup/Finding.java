package io.github.flinkbinlog.cli.setup;

import io.github.flinkbinlog.transport.Hosting;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * One result of the preflight check.
 *
 * @param sql statements that fix it, in order
 * @param settings permanent settings that fix it, or keep it fixed after a restart
 * @param hosting decides where the settings go
 */
record Finding(
        Level level,
        String subject,
        String message,
        List<String> sql,
        List<String> settings,
        Hosting hosting) {
    private static final String INDENT = " ".repeat(9);

    /** How much a finding matters. */
    enum Level {
        OK,
        /** A job works, but could do more or survive more. */
        NOTE,
        /** A job may stop later, or miss changes. */
        WARNING,
        /** A job will not work. */
        ERROR;

        Finding on(String subject, String message) {
            return new Finding(this, subject, message, List.of(), List.of(), Hosting.SELF_MANAGED);
        }
    }

    Finding mendedBy(List<String> statements) {
        return new Finding(level, subject, message, statements, settings, hosting);
    }

    Finding mendedBy(String statement) {
        return mendedBy(List.of(statement));
    }

    Finding configuredBy(String... lines) {
        return new Finding(level, subject, message, sql, List.of(lines), hosting);
    }

    /** Adapts the remedy to who runs the server: a managed service refuses {@code SET GLOBAL}. */
    Finding hostedOn(Hosting actual) {
        List<String> allowed =
                sql.stream()
                        .filter(
                                statement ->
                                        !actual.isManaged() || !statement.startsWith("SET GLOBAL "))
                        .toList();
        // This is the one variable that Amazon's parameter groups spell differently.
        List<String> spelled =
                settings.stream()
                        .map(
                                line ->
                                        actual.isAmazon()
                                                ? line.replace("gtid_mode=", "gtid-mode=")
                                                : line)
                        .toList();
        return new Finding(level, subject, message, allowed, spelled, actual);
    }

    /** Returns the finding as text, whose indented lines can be pasted into a SQL client. */
    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add("%-8s %s: %s".formatted(level.name().toLowerCase(Locale.ROOT), subject, message));
        sql.forEach(statement -> lines.add(INDENT + statement + ";"));
        settings.forEach(line -> lines.add(INDENT + "-- " + hosting.settingsPlace() + ": " + line));
        return lines;
    }
}

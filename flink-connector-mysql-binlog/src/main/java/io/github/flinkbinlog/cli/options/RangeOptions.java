package io.github.flinkbinlog.cli.options;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.cli.input.TimeArgument;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which part of a log to read: at most one start and one stop. */
@Internal
public final class RangeOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(
            names = "--start-position",
            paramLabel = "[FILE:]OFFSET",
            description = "Start at this event. With no file, it is in the first.")
    private @Nullable FilePosition startPosition;

    @Option(
            names = "--start-time",
            paramLabel = "TIME",
            description = "Start at this time: '2026-01-31 13:45:00' in UTC, or with an offset.")
    private @Nullable TimeArgument startTime;

    @Option(names = "--start-datetime", hidden = true)
    private @Nullable TimeArgument startDatetime;

    @Option(
            names = "--start-gtids",
            paramLabel = "SET",
            description = "Leave out these transactions.")
    private @Nullable GtidSet startGtids;

    @Option(names = "--start-at-end", description = "Leave out all that is logged already.")
    private boolean startAtEnd;

    @Option(
            names = "--stop-position",
            paramLabel = "[FILE:]OFFSET",
            description = "Stop before this position. With no file, it is in the last.")
    private @Nullable FilePosition stopPosition;

    @Option(names = "--stop-time", paramLabel = "TIME", description = "Stop before this time.")
    private @Nullable TimeArgument stopTime;

    @Option(names = "--stop-datetime", hidden = true)
    private @Nullable TimeArgument stopDatetime;

    @Option(
            names = "--time-zone",
            paramLabel = "ZONE",
            description =
                    "The zone of times that name none: +08:00, Asia/Shanghai or local. Output stays in UTC.")
    private @Nullable ZoneId zone;

    @Option(
            names = "--stop-gtids",
            paramLabel = "SET",
            description = "Stop after the last of these transactions.")
    private @Nullable GtidSet stopGtids;

    @Option(
            names = {"-f", "--follow", "--stop-never"},
            description = "Wait for more at the end of the log.")
    private boolean follow;

    private boolean snapshot;

    public boolean follow() {
        return follow;
    }

    /** Notes whether a snapshot takes the place of a start. */
    public void takeSnapshot(boolean wanted) {
        snapshot = wanted;
    }

    /** Whether any start or stop is given. */
    public boolean isLimited() {
        return startAtEnd
                || Stream.of(
                                startPosition,
                                startTime(),
                                startGtids,
                                stopPosition,
                                stopTime(),
                                stopGtids)
                        .anyMatch(Objects::nonNull);
    }

    public boolean takesSnapshot() {
        return snapshot;
    }

    public @Nullable Instant startTime() {
        return instant(startTime != null ? startTime : startDatetime);
    }

    public @Nullable Instant stopTime() {
        return instant(stopTime != null ? stopTime : stopDatetime);
    }

    private @Nullable Instant instant(@Nullable TimeArgument time) {
        try {
            return time == null ? null : time.toInstant(zone != null ? zone : ZoneOffset.UTC);
        } catch (BinlogException e) {
            throw wrong(String.valueOf(e.getMessage()));
        }
    }

    /** Whether a time is taken as UTC only because nothing names its zone. */
    public boolean assumesUtc() {
        return zone == null
                && Stream.of(startTime, startDatetime, stopTime, stopDatetime)
                        .anyMatch(time -> time != null && time.zone() == null);
    }

    /** Refuses what can be seen to be wrong without the log. */
    public void check(SourceOptions source, Terminal terminal) {
        long starts =
                Stream.of(startPosition, startTime, startDatetime, startGtids)
                                .filter(Objects::nonNull)
                                .count()
                        + (startAtEnd ? 1 : 0);
        long stops =
                Stream.of(stopPosition, stopTime, stopDatetime, stopGtids)
                        .filter(Objects::nonNull)
                        .count();
        Instant from = startTime();
        Instant to = stopTime();
        if (starts > 1 || stops > 1) {
            throw wrong("Give at most one --start-... and one --stop-... option.");
        } else if (from != null && to != null && to.isBefore(from)) {
            throw wrong(
                    "--stop-time is before --start-time: "
                            + Output.time(to)
                            + " UTC and "
                            + Output.time(from)
                            + " UTC.");
        } else if (snapshot && (starts > 0 || !source.isServer())) {
            throw wrong(
                    "--snapshot reads the present rows of a server, so it takes no files and no --start-... option.");
        }
        if (follow && source.isPiped()) {
            follow = false;
            terminal.warn(
                    "--follow has no effect on a pipe, which is read to its end before anything is printed.");
        }
        Instant asInMysqlbinlog = startDatetime != null ? from : stopDatetime != null ? to : null;
        if (asInMysqlbinlog != null
                && assumesUtc()
                && !ZoneId.systemDefault()
                        .getRules()
                        .getOffset(asInMysqlbinlog)
                        .equals(ZoneOffset.UTC)) {
            terminal.warn(
                    "times are read as UTC, whereas mysqlbinlog reads them as local. For that, add --time-zone local.");
        }
    }

    private ParameterException wrong(String message) {
        return new ParameterException(command.commandLine(), message);
    }

    public LogBoundary start(Binlog log) throws IOException {
        Instant time = startTime();
        if (startPosition != null) {
            String file = startPosition.file();
            return at(file.isEmpty() ? log.files().get(0) : file, startPosition);
        } else if (startGtids != null) {
            return new LogBoundary.AtGtids(startGtids, 0, 0);
        } else if (time != null) {
            return new LogBoundary.AtTime(time.toEpochMilli());
        }
        return startAtEnd ? new LogBoundary.Latest() : new LogBoundary.Earliest();
    }

    /** Null if only the log's end, if anything, stops the read. */
    public @Nullable LogBoundary stop(Binlog log) throws IOException {
        if (stopPosition != null) {
            List<String> files = log.files();
            String file = stopPosition.file();
            String last = files.get(files.size() - 1);
            LogBoundary.AtPosition stop = at(file.isEmpty() ? last : file, stopPosition);
            stop.requireIn(last);
            return stop;
        } else if (stopGtids != null) {
            return new LogBoundary.AtGtids(stopGtids, 0, 0);
        }
        Instant time = stopTime();
        return time == null ? null : new LogBoundary.AtTime(time.toEpochMilli());
    }

    private static LogBoundary.AtPosition at(String file, FilePosition given) {
        return new LogBoundary.AtPosition(
                new FilePosition(StoredLog.at(file).name(), given.position()), 0, 0);
    }
}

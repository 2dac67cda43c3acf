package io.github.flinkbinlog.cli;

import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which part of a log to read: at most one start and one stop. */
final class RangeOptions {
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
    private @Nullable Instant startTime;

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
    private @Nullable Instant stopTime;

    @Option(
            names = "--stop-gtids",
            paramLabel = "SET",
            description = "Stop after the last of these transactions.")
    private @Nullable GtidSet stopGtids;

    @Option(
            names = {"-f", "--follow"},
            description = "Wait for more at the end of the log.")
    private boolean follow;

    boolean follow() {
        return follow;
    }

    /** Refuses what can be seen to be wrong without the log. */
    void check() {
        long starts =
                Stream.of(startPosition, startTime, startGtids).filter(Objects::nonNull).count();
        long stops = Stream.of(stopPosition, stopTime, stopGtids).filter(Objects::nonNull).count();
        if (starts + (startAtEnd ? 1 : 0) > 1 || stops > 1) {
            throw new ParameterException(
                    command.commandLine(),
                    "Give at most one --start-... and one --stop-... option.");
        }
        if (startTime != null && stopTime != null && stopTime.isBefore(startTime)) {
            throw new ParameterException(
                    command.commandLine(), "--stop-time is before --start-time.");
        }
    }

    LogBoundary start(Binlog log) throws IOException {
        if (startPosition != null) {
            String file = startPosition.file();
            return at(file.isEmpty() ? log.files().get(0) : file, startPosition);
        } else if (startGtids != null) {
            return new LogBoundary.AtGtids(startGtids, 0, 0);
        } else if (startTime != null) {
            return new LogBoundary.AtTime(startTime.toEpochMilli());
        }
        return startAtEnd ? new LogBoundary.Latest() : new LogBoundary.Earliest();
    }

    /** Null if only the log's end, if anything, stops the read. */
    @Nullable
    LogBoundary stop(Binlog log) throws IOException {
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
        return stopTime == null ? null : new LogBoundary.AtTime(stopTime.toEpochMilli());
    }

    private static LogBoundary.AtPosition at(String file, FilePosition given) {
        return new LogBoundary.AtPosition(
                new FilePosition(StoredLog.at(file).name(), given.position()), 0, 0);
    }
}

package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.cli.options.RangeOptions;
import io.github.flinkbinlog.cli.options.SourceOptions;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.Terminal;
import java.io.IOException;
import java.time.Instant;
import javax.annotation.Nullable;

/** Tells the user where the range that was asked for leaves the output empty or partial. */
@Internal
public final class RangeWarnings {
    /**
     * How a read went.
     *
     * @param printed whether there was any output
     * @param readAny whether anything was logged in the range, selected or not
     * @param reachedLogEnd whether the log ran out, as against a stop being reached
     */
    public record Outcome(boolean printed, boolean readAny, boolean reachedLogEnd) {}

    private final SourceOptions source;
    private final RangeOptions range;
    private final Terminal terminal;
    private boolean warned;

    public RangeWarnings(SourceOptions source, RangeOptions range, Terminal terminal) {
        this.source = source;
        this.range = range;
        this.terminal = terminal;
    }

    public void beforeReading(Binlog log) throws IOException {
        Instant start = range.startTime();
        if (start != null && start.isBefore(LogSpan.firstTime(log))) {
            warn(
                    time("--start-time", start)
                            + " is before the log's first event, so anything earlier is not shown.",
                    log);
        } else if (start != null && source.isServer() && start.isAfter(now(log))) {
            warn(time("--start-time", start) + " is in the future.", log);
        }
    }

    /**
     * @param unselected why nothing that was logged in the range was printed
     */
    public void afterReading(Outcome outcome, String unselected) throws IOException {
        Instant stop = range.stopTime();
        boolean mayEndEarly = stop != null && outcome.reachedLogEnd() && !range.follow();
        if (outcome.printed() && (warned || !mayEndEarly)) {
            return;
        }
        try (Binlog log = source.openForEvents(terminal)) {
            if (!outcome.printed()) {
                warn(
                        "there is nothing to show: "
                                + (outcome.readAny() ? unselected : whyEmpty(log))
                                + ".",
                        log);
            } else if (stop != null
                    && stop.isAfter(
                            (source.isServer() ? now(log) : LogSpan.of(log).last())
                                    .plusSeconds(1))) {
                warn(
                        time("--stop-time", stop)
                                + " is after the log's last event, so anything later is not shown.",
                        log);
            }
        }
    }

    private String whyEmpty(Binlog log) throws IOException {
        LogBoundary start = range.start(log);
        LogBoundary stop = range.stop(log);
        if (start instanceof LogBoundary.Latest) {
            return "--start-at-end leaves out all that is logged already, and only --follow waits for more";
        } else if (start instanceof LogBoundary.AtPosition from
                && stop instanceof LogBoundary.AtPosition to
                && to.position().compareTo(from.position()) <= 0) {
            return "--stop-position "
                    + to.position()
                    + " is not after --start-position "
                    + from.position();
        } else if (stop == null) {
            return start instanceof LogBoundary.Earliest
                    ? "the log has no transactions"
                    : "nothing is logged after the start" + at(range.startTime());
        }
        return "nothing is logged "
                + (start instanceof LogBoundary.Earliest
                        ? ""
                        : "after the start" + at(range.startTime()) + " and ")
                + "before the stop"
                + at(range.stopTime());
    }

    private static String at(@Nullable Instant time) {
        return time == null ? "" : " at " + Output.time(time) + " UTC";
    }

    private static String time(String option, Instant time) {
        return option + " " + Output.time(time) + " UTC";
    }

    private static Instant now(Binlog log) throws IOException {
        return Instant.now().plusMillis(log.clockSkewMillis());
    }

    private void warn(String fact, Binlog log) throws IOException {
        String span;
        try {
            span = " " + LogSpan.of(log);
        } catch (BinlogException damage) {
            span = "";
        }
        terminal.warn(
                fact + span + (range.assumesUtc() ? " For local times, add --time-zone." : ""));
        warned = true;
    }
}

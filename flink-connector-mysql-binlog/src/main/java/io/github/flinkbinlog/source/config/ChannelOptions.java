package io.github.flinkbinlog.source.config;

import static io.github.flinkbinlog.source.config.Options.BOUNDED_MODE;
import static io.github.flinkbinlog.source.config.Options.END;
import static io.github.flinkbinlog.source.config.Options.HOSTNAME;
import static io.github.flinkbinlog.source.config.Options.PATH;
import static io.github.flinkbinlog.source.config.Options.SKIP_EVENTS;
import static io.github.flinkbinlog.source.config.Options.SKIP_ROWS;
import static io.github.flinkbinlog.source.config.Options.START;
import static io.github.flinkbinlog.source.config.Options.STARTUP_MODE;

import io.github.flinkbinlog.WarningListener;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.source.config.ChannelSettings.Snapshot;
import io.github.flinkbinlog.source.config.Options.BoundedMode;
import io.github.flinkbinlog.source.config.Options.Place;
import io.github.flinkbinlog.source.config.Options.StartupMode;
import java.util.List;
import java.util.Optional;
import javax.annotation.Nullable;

/** Reads where one channel's log is, and where reading starts and ends. */
final class ChannelOptions {
    private final OptionValues values;
    private final WarningListener warnings;

    ChannelOptions(OptionValues values, WarningListener warnings) {
        this.values = values;
        this.warnings = warnings;
    }

    ChannelSettings read(String name) {
        if (!values.has(HOSTNAME) && !values.has(PATH)) {
            throw new IllegalArgumentException(
                    "Set %s to read a server, or %s to read binlog files."
                            .formatted(values.name(HOSTNAME), values.name(PATH)));
        }
        boolean files = values.choosesSecond(HOSTNAME, PATH);
        StartupMode startMode =
                files && !values.has(STARTUP_MODE)
                        ? StartupMode.EARLIEST_OFFSET
                        : values.get(STARTUP_MODE);
        BoundedMode endMode =
                files && !values.has(BOUNDED_MODE)
                        ? BoundedMode.LATEST_OFFSET
                        : values.get(BOUNDED_MODE);
        Snapshot snapshot =
                switch (startMode) {
                    case INITIAL -> Snapshot.THEN_STREAM;
                    case SNAPSHOT -> Snapshot.ONLY;
                    default -> Snapshot.NONE;
                };
        if (snapshot != Snapshot.NONE) {
            checkSnapshot(files, startMode, endMode);
        }
        LogBoundary start = start(startMode);
        LogBoundary end = end(endMode);
        checkOrder(start, end);
        return new ChannelSettings(
                name,
                files ? null : ServerOptions.read(values, warnings),
                files ? values.get(PATH) : null,
                schema(files),
                archivePath(files),
                values.get(Options.VERIFY_CHECKSUMS),
                // An end in time lies before the first later transaction of any table, so it needs
                // them all.
                !files && values.get(Options.SHARED_DUMP) && !(end instanceof LogBoundary.AtTime),
                snapshot,
                start,
                snapshot == Snapshot.ONLY ? null : end);
    }

    /** A channel that reads files ignores an archive that the table sets for its other channels. */
    private @Nullable String archivePath(boolean files) {
        if (files && values.hasOwn(Options.ARCHIVE_PATH)) {
            throw new IllegalArgumentException(
                    "Option %s stands in for files that a server has purged, so it goes with %s. With %s, remove it."
                            .formatted(
                                    values.name(Options.ARCHIVE_PATH),
                                    values.name(HOSTNAME),
                                    values.name(PATH)));
        }
        return files ? null : values.find(Options.ARCHIVE_PATH).orElse(null);
    }

    /** A server's channel passes over a schema that the table names for its channels of files. */
    private @Nullable SchemaSettings schema(boolean files) {
        for (Option<String> option : List.of(Options.SCHEMA_PATH, Options.SCHEMA_HOSTNAME)) {
            if (!files && values.hasOwn(option)) {
                throw new IllegalArgumentException(
                        "Option %s supplies definitions for %s. A server has its own, so with %s, remove it."
                                .formatted(
                                        values.name(option),
                                        values.name(PATH),
                                        values.name(HOSTNAME)));
            }
        }
        if (!files) {
            return null;
        }
        return values.choosesSecond(Options.SCHEMA_PATH, Options.SCHEMA_HOSTNAME)
                ? new SchemaSettings.FromServer(
                        ServerOptions.read(values, Options.SCHEMA_HOSTNAME, warnings))
                : values.find(Options.SCHEMA_PATH).map(SchemaSettings.FromDump::new).orElse(null);
    }

    private void checkSnapshot(boolean files, StartupMode startMode, BoundedMode endMode) {
        String start = values.name(STARTUP_MODE) + " = '" + Option.spelling(startMode) + "'";
        if (files) {
            throw new IllegalArgumentException(
                    "%s takes a snapshot, which needs a server. With %s, start at 'earliest-offset'."
                            .formatted(start, values.name(PATH)));
        } else if (endMode == BoundedMode.SPECIFIC_OFFSET || endMode == BoundedMode.TIMESTAMP) {
            throw new IllegalArgumentException(
                    ("%s reads the present rows, which may be past the end that %s sets. Start at"
                                    + " an offset or a time, or end at 'latest-offset'.")
                            .formatted(start, values.name(BOUNDED_MODE)));
        }
    }

    private LogBoundary start(StartupMode mode) {
        checkUse(STARTUP_MODE, mode, "timestamp", List.of(START.time()));
        checkUse(
                STARTUP_MODE,
                mode,
                "specific-offset",
                List.of(START.file(), START.position(), START.gtids(), SKIP_EVENTS, SKIP_ROWS));
        return switch (mode) {
            case INITIAL, SNAPSHOT, LATEST_OFFSET -> new LogBoundary.Latest();
            case EARLIEST_OFFSET -> new LogBoundary.Earliest();
            case TIMESTAMP -> new LogBoundary.AtTime(values.get(START.time()));
            case SPECIFIC_OFFSET -> offset(START, values.get(SKIP_EVENTS), values.get(SKIP_ROWS));
        };
    }

    private @Nullable LogBoundary end(BoundedMode mode) {
        checkUse(BOUNDED_MODE, mode, "timestamp", List.of(END.time()));
        checkUse(
                BOUNDED_MODE,
                mode,
                "specific-offset",
                List.of(END.file(), END.position(), END.gtids()));
        return switch (mode) {
            case UNBOUNDED -> null;
            case LATEST_OFFSET -> new LogBoundary.Latest();
            case TIMESTAMP -> new LogBoundary.AtTime(values.get(END.time()));
            case SPECIFIC_OFFSET -> offset(END, 0, 0);
        };
    }

    /**
     * A GTID set takes precedence over a position, since it is valid on every failover candidate.
     */
    private LogBoundary offset(Place place, long skipEvents, long skipRows) {
        Optional<GtidSet> gtids = values.find(place.gtids());
        boolean byPosition = values.has(place.file()) || values.has(place.position());
        boolean overridden = values.hasOwn(place.file()) && !values.hasOwn(place.gtids());
        if (gtids.isPresent() && !(byPosition && (gtids.get().isEmpty() || overridden))) {
            return new LogBoundary.AtGtids(gtids.get(), skipEvents, skipRows);
        } else if (!byPosition) {
            throw new IllegalArgumentException(
                    "'specific-offset' needs %s and %s, or %s."
                            .formatted(
                                    values.name(place.file()),
                                    values.name(place.position()),
                                    values.name(place.gtids())));
        }
        long position = Math.max(values.get(place.position()), FilePosition.FIRST_EVENT);
        return new LogBoundary.AtPosition(
                new FilePosition(values.get(place.file()), position), skipEvents, skipRows);
    }

    /**
     * An offset or time without its mode was most likely meant to be used, so it is not silently
     * ignored.
     */
    private void checkUse(
            Option<?> modeOption, Enum<?> mode, String needed, List<Option<?>> details) {
        for (Option<?> detail : details) {
            if (values.has(detail) && !Option.spelling(mode).equals(needed)) {
                String message =
                        "Option %s has no effect unless %s is '%s'."
                                .formatted(values.name(detail), values.name(modeOption), needed);
                if (!values.has(modeOption)) {
                    throw new IllegalArgumentException(message + " Set that, or remove it.");
                }
                warnings.warn(message);
            }
        }
    }

    private void checkOrder(LogBoundary start, @Nullable LogBoundary end) {
        boolean backwards =
                start instanceof LogBoundary.AtTime from
                                && end instanceof LogBoundary.AtTime to
                                && from.epochMillis() > to.epochMillis()
                        || start instanceof LogBoundary.AtPosition first
                                && end instanceof LogBoundary.AtPosition last
                                && first.position().compareTo(last.position()) > 0;
        if (backwards) {
            throw new IllegalArgumentException(
                    "The end that %s sets lies before the start that %s sets."
                            .formatted(values.name(BOUNDED_MODE), values.name(STARTUP_MODE)));
        }
    }
}

package io.github.flinkbinlog.cli.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import java.time.Instant;
import java.util.List;

/** From when to when a log runs, by the times of its events. */
record LogSpan(String firstFile, Instant first, FilePosition end, Instant last) {
    /** A replica's events keep the source's times, which may be before their file was begun. */
    private static final int OPENING_EVENTS = 8;

    /** This reads all of the last file. */
    static LogSpan of(Binlog log) throws IOException {
        List<String> files = log.files();
        FilePosition end = new FilePosition(files.get(files.size() - 1), FilePosition.FIRST_EVENT);
        long last = 0;
        try (EventStream events = log.events(end, false)) {
            for (Event event = events.next(); event != null; event = events.next()) {
                if (!event.isArtificial()) {
                    last = Math.max(last, event.timestamp());
                    end = new FilePosition(event.file(), event.nextPosition());
                }
            }
        } catch (BinlogException damage) {
            // A file that is cut, or still being written, spans the events before that.
            if (last == 0) {
                throw damage;
            }
        }
        return new LogSpan(files.get(0), firstTime(log), end, Instant.ofEpochSecond(last));
    }

    static Instant firstTime(Binlog log) throws IOException {
        long first = Instant.MAX.getEpochSecond();
        try (EventStream events = log.events(null, false)) {
            Event event;
            for (int i = 0; i < OPENING_EVENTS && (event = events.next()) != null; i++) {
                first =
                        event.isArtificial() || event.timestamp() == 0
                                ? first
                                : Math.min(first, event.timestamp());
            }
        }
        return Instant.ofEpochSecond(first);
    }

    @Override
    public String toString() {
        return "The log runs from %s UTC (%s) to %s UTC (%s)."
                .formatted(Output.time(first), firstFile, Output.time(last), end);
    }
}

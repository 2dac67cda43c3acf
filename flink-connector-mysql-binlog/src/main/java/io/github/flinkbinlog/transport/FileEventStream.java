package io.github.flinkbinlog.transport;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Interrupts;
import io.github.flinkbinlog.event.Event;
import io.github.flinkbinlog.event.FormatDescriptionEvent;
import io.github.flinkbinlog.position.FilePosition;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import javax.annotation.Nullable;

/** The events of a log's files, one file after another. */
@Internal
public final class FileEventStream implements EventStream {
    /** How far a stream reads. */
    public enum Extent {
        /** The file in which it starts. */
        ONE_FILE,
        /** The files that were there when it was opened. */
        PRESENT_FILES,
        /** For ever: it waits for the last file to grow and for new ones. */
        FOLLOW
    }

    private static final long SHORTEST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 500;

    /**
     * How long to wait for a file that is being copied in to grow, once the next file has appeared.
     */
    private static final Duration COPY_PATIENCE = Duration.ofMinutes(1);

    private final LogFiles log;
    private final boolean follow;
    private final boolean verifyChecksums;
    private final Deque<StoredLog> later = new ArrayDeque<>();
    private StoredLog file;
    private @Nullable LogFileReader reader;
    private long stalledAtBytes = -1;
    private long stalledSinceNanos;

    /**
     * @param from null for the first file; a position below 4 means the start of the file. The
     *     format description is always read, but returned only if the stream starts there.
     */
    public FileEventStream(
            LogFiles files, @Nullable FilePosition from, Extent extent, boolean verifyChecksums)
            throws IOException {
        this.follow = extent == Extent.FOLLOW;
        this.log = follow ? files.withSuccessors() : files;
        this.verifyChecksums = verifyChecksums;
        List<StoredLog> present = from == null ? log.list() : log.listFrom(from.file());
        file = present.get(0);
        if (extent != Extent.ONE_FILE) {
            later.addAll(present.subList(1, present.size()));
        }
        if (from != null && from.position() > FilePosition.FIRST_EVENT) {
            LogFileReader first = open(file);
            try {
                first.skipTo(from.position());
            } catch (IOException | RuntimeException e) {
                first.close();
                throw e;
            }
            reader = first;
        }
    }

    @Override
    public @Nullable Event next() throws IOException {
        long pause = SHORTEST_PAUSE_MILLIS;
        LogFileReader source;
        while ((source = advance()) == null) {
            if (!follow) {
                return null;
            }
            Interrupts.sleep(pause);
            pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS);
        }
        return source.next();
    }

    @Override
    public boolean ready() throws IOException {
        return !follow || advance() != null;
    }

    /** The reader that has the next event, or null if none has been written. */
    private @Nullable LogFileReader advance() throws IOException {
        while (true) {
            if (reader == null) {
                if (follow && isBlank(file) && !hasSuccessor()) {
                    return null;
                }
                reader = open(file);
            }
            LogFileReader current = reader;
            if (current.hasNext()) {
                return current;
            } else if (!hasSuccessor()) {
                if (!follow) {
                    current.requireWhole();
                }
                return null;
            } else if (follow && current.hasNext()) {
                // The file was completed after our first look, just before the next file appeared.
                return current;
            } else if (!isFinished(current, later.getFirst())) {
                return null;
            }
            reader = null;
            current.close();
            file = later.removeFirst();
        }
    }

    private boolean hasSuccessor() throws IOException {
        if (follow && later.isEmpty()) {
            later.addAll(log.listAfter(file));
        }
        return !later.isEmpty();
    }

    /** Only a crash leaves a file without a closing event. Any other such file has lost its end. */
    private boolean isFinished(LogFileReader current, StoredLog next) throws IOException {
        if (current.endsProperly()) {
            return true;
        }
        boolean restarted = !(follow && isBlank(next)) && startsWithRestart(next);
        if (follow && !restarted && !hasStalled(current)) {
            return false;
        }
        current.requireWhole();
        if (!restarted) {
            throw current.cutBefore(next);
        }
        return true;
    }

    private boolean startsWithRestart(StoredLog next) throws IOException {
        try (LogFileReader first = open(next)) {
            return first.hasNext()
                    && first.next().body() instanceof FormatDescriptionEvent format
                    && format.created() != 0;
        }
    }

    private boolean hasStalled(LogFileReader current) {
        if (current.bytesRead() != stalledAtBytes) {
            stalledAtBytes = current.bytesRead();
            stalledSinceNanos = System.nanoTime();
        }
        return System.nanoTime() - stalledSinceNanos > COPY_PATIENCE.toNanos();
    }

    private boolean isBlank(StoredLog stored) throws IOException {
        long size = log.opener().size(stored.path());
        return size >= 0 && size < FilePosition.FIRST_EVENT;
    }

    private LogFileReader open(StoredLog stored) throws IOException {
        // The file may have been compressed since it was listed.
        boolean moved = log.opener().size(stored.path()) < 0;
        StoredLog present = moved ? log.listFrom(stored.name()).get(0) : stored;
        return new LogFileReader(log.opener(), present, follow, verifyChecksums);
    }

    @Override
    public void close() throws IOException {
        if (reader != null) {
            reader.close();
        }
    }
}

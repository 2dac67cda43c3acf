package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.cli.output.Output;
import io.github.flinkbinlog.cli.output.ProgressLine;
import io.github.flinkbinlog.cli.output.Terminal;
import java.io.Closeable;
import java.util.concurrent.TimeUnit;
import javax.annotation.Nullable;

/** Shows how far reading has come, and saves that only after all before it has been written out. */
final class ProgressKeeper implements Closeable {
    private static final long SAVE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** The clock is too slow to read for every event. */
    private static final int STEPS_BETWEEN_LOOKS = 64;

    private final Output out;
    private final ProgressLine line;
    private final @Nullable OffsetFile offsets;
    private long savedAt = System.nanoTime();
    private long passedAt = savedAt;
    private int steps;

    ProgressKeeper(Terminal terminal, Output out, @Nullable OffsetFile offsets) {
        this.out = out;
        this.offsets = offsets;
        line = new ProgressLine(terminal, "changes");
    }

    void count(int changes) {
        line.count(changes);
    }

    /** Whether it is time to show and save the progress. */
    boolean isDue() {
        return ++steps % STEPS_BETWEEN_LOOKS == 0
                && System.nanoTime() - passedAt >= SAVE_INTERVAL_NANOS;
    }

    /** Notes that every change up to here has been printed. */
    void passed(FeedState state) {
        line.at(() -> state.stream().offset().position());
        if (offsets != null && !mustWaitToSave()) {
            save(state);
        }
        passedAt = System.nanoTime();
    }

    boolean mustWaitToSave() {
        return offsets != null && System.nanoTime() - savedAt < SAVE_INTERVAL_NANOS;
    }

    void save(FeedState state) {
        out.flush();
        if (offsets != null) {
            offsets.save(state);
            savedAt = System.nanoTime();
        }
    }

    Output out() {
        return out;
    }

    @Override
    public void close() {
        line.close();
    }
}

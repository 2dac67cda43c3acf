package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import java.io.IOException;

/** Receives the rows of a range in batches. Reading can resume from the end of any batch. */
@Internal
public interface RangeOutput {
    void row(Change insert) throws IOException;

    /** Whether the rows since the last flush make a batch. */
    boolean isFull();

    /**
     * Waits until a flush would not block. Returns false if {@link System#nanoTime} reaches the
     * deadline first.
     */
    boolean awaitRoom(long deadline) throws IOException;

    /** Hands over the rows since the last flush, which bring the range to this state. */
    void flush(KeyRange progress) throws IOException;
}

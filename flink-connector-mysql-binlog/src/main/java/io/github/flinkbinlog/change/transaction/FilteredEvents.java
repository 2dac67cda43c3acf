package io.github.flinkbinlog.change.transaction;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.transport.EventStream;
import java.io.IOException;
import javax.annotation.Nullable;

/**
 * A log's events without the transactions that do not concern one reader. Each stretch that was
 * left out is replaced by a {@link Gap}, so the reader's offset is still exact.
 */
@Internal
public interface FilteredEvents extends EventStream {

    /**
     * @param end the offset after the transactions that were left out
     * @param commitMillis when the last of them committed, or 0 if there was none
     * @param mayRepeat whether later transactions may be ones that the offset already contains
     */
    record Gap(LogOffset end, long commitMillis, boolean mayRepeat) {}

    /**
     * Waits for what comes next, and takes it if it is a gap. If this returns null, {@link #next}
     * has an event.
     */
    @Nullable
    Gap nextGap() throws IOException;
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.transaction.LogOffset;
import javax.annotation.Nullable;

/**
 * Asks for the next chunk of a re-read.
 *
 * @param stream where the stream stands. The chunk's offset is there or later.
 * @param mustSee under repair, an offset after the read's cause. What a transaction changes without
 *     logging it cannot be patched in, so the view has to see all that was logged before this.
 */
@Internal
public record ChunkRequest(
        Reread reread, long maxRows, LogOffset stream, @Nullable LogOffset mustSee) {}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.schema.TableDefinition;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import javax.annotation.Nullable;

/**
 * What one read view is to return: the rest of a first snapshot's range, or a chunk of a re-read.
 *
 * @param range for a chunk, a stand-in until the table's present key is known
 */
record ViewRequest(KeyRange range, @Nullable ChunkRequest chunk) {

    static ViewRequest of(KeyRange range) {
        return new ViewRequest(range, null);
    }

    static ViewRequest of(ChunkRequest chunk) {
        Reread reread = chunk.reread();
        return new ViewRequest(
                Objects.requireNonNullElse(reread.rest(), reread.rangeIn(null)), chunk);
    }

    KeyRange rangeIn(@Nullable TableDefinition present) {
        return chunk == null ? range : chunk.reread().rangeIn(present);
    }

    long maxRows() {
        return chunk == null ? Long.MAX_VALUE : chunk.maxRows();
    }

    /** The condition for a re-read of single rows, if it is one. */
    Optional<String> keyCondition(SelectedColumns selection) {
        List<RowKey> keys = chunk == null ? List.of() : chunk.reread().keysUnder(selection.key());
        return keys.isEmpty()
                ? Optional.empty()
                : Optional.of(selection.key().among(keys, selection::comparison));
    }

    /** Whether the rows may count as of an offset: the stream cannot go back for a chunk. */
    boolean allows(LogOffset rowsOffset) {
        return chunk == null || rowsOffset.hasReached(chunk.stream());
    }
}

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
 * @param range for a re-read, a stand-in until the table's present key is known
 * @param maxRows the most rows of a chunk
 * @param stream where the stream of a re-read stands. The rows must not be older.
 */
record ViewRequest(
        KeyRange range, @Nullable Reread reread, long maxRows, @Nullable LogOffset stream) {

    static ViewRequest of(KeyRange range) {
        return new ViewRequest(range, null, Long.MAX_VALUE, null);
    }

    static ViewRequest of(Reread reread, long maxRows, LogOffset stream) {
        return new ViewRequest(
                Objects.requireNonNullElse(reread.rest(), reread.rangeIn(null)),
                reread,
                maxRows,
                stream);
    }

    KeyRange rangeIn(@Nullable TableDefinition present) {
        return reread == null ? range : reread.rangeIn(present);
    }

    /** The condition for a re-read of single rows, if it is one. */
    Optional<String> keyCondition(SelectedColumns selection) {
        List<RowKey> keys = reread == null ? List.of() : reread.keysUnder(selection.key());
        return keys.isEmpty()
                ? Optional.empty()
                : Optional.of(selection.key().among(keys, selection::comparison));
    }

    boolean allows(LogOffset rowsOffset) {
        return stream == null || rowsOffset.hasReached(stream);
    }
}

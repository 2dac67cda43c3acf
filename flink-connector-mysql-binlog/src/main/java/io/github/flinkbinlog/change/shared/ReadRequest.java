package io.github.flinkbinlog.change.shared;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.archive.Archive;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.schema.TableId;
import java.util.Collection;
import java.util.function.Predicate;
import javax.annotation.Nullable;

/**
 * What one reader wants to read, and what the server must have for it.
 *
 * @param snapshots the offsets of the snapshot rows that have been emitted
 * @param tables the tables whose rows the reader needs. It is called on the dump's thread.
 * @param archive where the reader may look for files that the server has purged
 */
@Internal
public record ReadRequest(
        ResumeState progress,
        Collection<LogOffset> snapshots,
        Predicate<TableId> tables,
        @Nullable Archive archive) {

    LogOffset from() {
        return progress.offset();
    }

    /**
     * Whether no transaction is partly emitted. The count of such a transaction's rows may apply to
     * whichever one comes next, and a shared dump could leave that one out.
     */
    boolean isBetweenTransactions() {
        return progress.partial().isEmpty();
    }

    /**
     * Whether a dump of the given log can check this request merely by passing its offset. If not,
     * the server has to be asked.
     */
    boolean isCheckedInPassing(String log) {
        return from().server().equals(log)
                && !from().ahead()
                && snapshots.stream().allMatch(snapshot -> snapshot.server().equals(log));
    }

    /** Whether a server that can serve the other request can serve this one too. */
    boolean needsNoMoreThan(ReadRequest other) {
        return from().equals(other.from()) && other.snapshots.containsAll(snapshots);
    }

    /** Whether this request starts strictly before another. */
    boolean isBehind(ReadRequest other) {
        return other.from().hasReached(from()) && !from().hasReached(other.from());
    }
}

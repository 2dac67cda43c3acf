package io.github.flinkbinlog.change.visibility;

import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import javax.annotation.Nullable;

/**
 * Ages the commits that MariaDB applies only after its snapshot position has passed them, and of
 * which it tells nothing more. No wait for a disk or a replica lies between those two steps, only
 * the turn of a thread, so such a commit counts as visible once {@link #GRACE} has gone by.
 */
final class UnorderedCommits {
    static final Duration GRACE = Duration.ofSeconds(5);

    private record Mark(FilePosition position, long nanos) {}

    private final Deque<Mark> young = new ArrayDeque<>();
    private @Nullable FilePosition aged;

    /** Moves on to the time of a horizon, whose own position starts to age now. */
    void advance(CommitHorizon horizon) {
        while (!young.isEmpty() && horizon.nanos() - young.element().nanos() >= GRACE.toNanos()) {
            aged = young.remove().position();
        }
        young.add(new Mark(horizon.position(), System.nanoTime()));
    }

    boolean hasAgedAny() {
        return aged != null;
    }

    boolean isYoung(Transaction transaction) {
        return aged == null || transaction.start().compareTo(aged) >= 0;
    }
}

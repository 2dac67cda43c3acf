package io.github.flinkbinlog.change;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.position.Gtid;
import javax.annotation.Nullable;

/**
 * Where a change comes from. Like the change, it is valid only during the call to which it is
 * passed.
 */
@Internal
public interface Origin {
    /** The value of a number that the server did not log. */
    int NOT_LOGGED = -1;

    /** True for a row that was read by SELECT. It has the offset of its range, and no time. */
    boolean snapshot();

    String file();

    /** Where the event starts, or the compressed transaction that contains it. */
    long position();

    /** The index of the row within its event. */
    int row();

    @Nullable
    Gtid gtid();

    long serverId();

    /** When the statement started. */
    long timestampSeconds();

    /**
     * The commit time. If the server does not log it, the second in which the transaction's last
     * statement started.
     */
    long commitMicros();

    long lastCommitted();

    long sequenceNumber();

    int partitionId();

    /** The statement behind a row, where the server logs it. */
    @Nullable
    String query();
}

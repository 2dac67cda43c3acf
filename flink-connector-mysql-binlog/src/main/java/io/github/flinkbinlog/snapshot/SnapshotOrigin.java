package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.position.Gtid;
import javax.annotation.Nullable;

/** The origin of snapshot rows: the position in the binlog as of which they are exact. */
record SnapshotOrigin(String file, long position) implements Origin {
    @Override
    public boolean snapshot() {
        return true;
    }

    @Override
    public int row() {
        return 0;
    }

    @Override
    public @Nullable Gtid gtid() {
        return null;
    }

    @Override
    public long serverId() {
        return 0;
    }

    @Override
    public long timestampSeconds() {
        return 0;
    }

    @Override
    public long commitMicros() {
        return 0;
    }

    @Override
    public long lastCommitted() {
        return NOT_LOGGED;
    }

    @Override
    public long sequenceNumber() {
        return NOT_LOGGED;
    }

    @Override
    public int partitionId() {
        return NOT_LOGGED;
    }

    @Override
    public @Nullable String query() {
        return null;
    }
}

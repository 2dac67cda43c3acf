package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Takes a range's rows with no back-pressure, and keeps their keys and their place in the log. */
final class Reading implements RangeOutput {
    static final SnapshotSettings SETTINGS =
            new SnapshotSettings(100, 12, column -> true, table -> Optional.empty(), true, false);

    private final TableKey key;
    private final List<String> keys = new ArrayList<>();
    private long position;

    Reading(TableKey key) {
        this.key = key;
    }

    /** Reads a range into this output. */
    void read(RangeReader reader, KeyRange range, TestServer server) throws IOException {
        reader.read(
                range,
                rest ->
                        new RangeReader.Connected(
                                ServerBinlog.connect(server.serverSettings()), null),
                this);
    }

    List<String> keys() {
        return keys;
    }

    long position() {
        return position;
    }

    @Override
    public void row(Change insert) {
        keys.addAll(new KeyReader(key, insert.table()).read(insert.after(), null).parts());
    }

    @Override
    public boolean isFull() {
        return false;
    }

    @Override
    public boolean awaitRoom(long deadline) {
        return true;
    }

    @Override
    public void flush(KeyRange progress) {
        progress.offsets().forEach(offset -> position = offset.position().position());
    }
}

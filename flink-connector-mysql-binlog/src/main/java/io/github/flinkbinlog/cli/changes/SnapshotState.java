package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import java.util.ArrayList;
import java.util.List;

/**
 * How far the tool's snapshot has come. First there are ranges to read, then their coverage filters
 * the stream, and in the end neither is left.
 *
 * @param ranges one for each table, until all are read
 * @param mayHaveStaleRows whether rows were printed that no saved state accounts for
 */
record SnapshotState(List<KeyRange> ranges, SnapshotCoverage coverage, boolean mayHaveStaleRows) {
    static final SnapshotState PASSED = new SnapshotState(List.of(), SnapshotCoverage.NONE, false);

    SnapshotState with(int index, KeyRange range) {
        List<KeyRange> all = new ArrayList<>(ranges);
        all.set(index, range);
        return new SnapshotState(all, coverage, mayHaveStaleRows);
    }

    SnapshotState withAllRead() {
        return new SnapshotState(List.of(), coverage.with(ranges), mayHaveStaleRows);
    }

    SnapshotState withStaleRows(boolean possible) {
        return new SnapshotState(ranges, coverage, possible);
    }

    void writeTo(ByteBuilder out) {
        coverage.writeTo(out.list(ranges, KeyRange::writeTo).bool(mayHaveStaleRows));
    }

    static SnapshotState readFrom(ByteCursor in) {
        List<KeyRange> ranges = in.list(KeyRange::readFrom);
        boolean mayHaveStaleRows = in.bool();
        return new SnapshotState(ranges, SnapshotCoverage.readFrom(in), mayHaveStaleRows);
    }
}

package io.github.flinkbinlog.cli.changes;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.cli.options.TableSelection;
import io.github.flinkbinlog.snapshot.SnapshotCoverage;
import javax.annotation.Nullable;

/**
 * All that the {@code changes} command needs to go on.
 *
 * @param tables how the patterns were read; null if each is one regular expression
 * @param snapshot null if none was taken
 */
record FeedState(
        ResumeState stream, @Nullable TableSelection tables, @Nullable SnapshotState snapshot) {
    FeedState with(ResumeState newStream) {
        return new FeedState(newStream, tables, snapshot);
    }

    FeedState with(@Nullable TableSelection newTables) {
        return new FeedState(stream, newTables, snapshot);
    }

    FeedState with(SnapshotState newSnapshot) {
        return new FeedState(stream, tables, newSnapshot);
    }

    /** What the snapshot has printed and the stream has not passed yet. */
    SnapshotCoverage coverage() {
        return snapshot == null ? SnapshotCoverage.NONE : snapshot.coverage();
    }

    /** A plain stream ends after its own state, as it does in format version 1. */
    void writeTo(ByteBuilder out) {
        stream.writeTo(out);
        if (tables != null || snapshot != null) {
            out.optional(tables, TableSelection::writeTo)
                    .optional(snapshot, SnapshotState::writeTo);
        }
    }

    static FeedState readFrom(ByteCursor in) {
        ResumeState stream = ResumeState.readFrom(in);
        return in.hasRemaining()
                ? new FeedState(
                        stream,
                        in.optional(TableSelection::readFrom),
                        in.optional(SnapshotState::readFrom))
                : new FeedState(stream, null, null);
    }
}

package io.github.flinkbinlog.pipeline.format;

import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.source.format.SchemaFollower;
import java.util.ArrayList;
import java.util.List;

/** A stream that notes which tables it is asked to read again. */
final class FakeStream implements SchemaFollower.Stream {
    final List<TableId> readAgain = new ArrayList<>();

    @Override
    public SchemaFollower.EmittedRows emittedRows(TableId table) {
        throw new UnsupportedOperationException();
    }

    @Override
    public SchemaFollower.EarlierAttempt earlierAttempt() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean snapshotWasInterrupted() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean canRead() {
        return true;
    }

    @Override
    public void readAgain(TableId table, String cause) {
        readAgain.add(table);
    }

    @Override
    public void readAsNew(TableId table, String cause) {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isReadAsNew(TableId table) {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isCreatedAgain(TableId table) {
        throw new UnsupportedOperationException();
    }

    @Override
    public void flush() {
        throw new UnsupportedOperationException();
    }
}

package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.TableDefinition;

/** Makes the records of a {@link RepairFormat}, also from partial row images. */
@Internal
public interface RepairConverter extends RecordConverter<byte[]> {

    /** What has to be read from the server, because a change's images leave out too much. */
    enum Lack {
        NOTHING,
        /** The row that the change leaves. */
        ROW,
        /** The whole table, as the images do not tell which row has changed. */
        TABLE
    }

    /**
     * Sets the number that the following records carry. A sweep removes the rows with a lower one.
     */
    void generation(long number);

    /** Whether a definition has the columns and types that the declared fields need. */
    boolean fits(TableDefinition table);

    /**
     * Whether a change takes a declared key from its row, in a table where a row with another
     * primary key on the server may get it next.
     */
    boolean freesKeyForOtherRows(Change change);

    /** What the records of {@link #change} will not tell. */
    Lack lackOf(Change change);
}

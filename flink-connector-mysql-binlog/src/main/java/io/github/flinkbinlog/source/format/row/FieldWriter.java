package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;

/** Writes one field of the current row. */
interface FieldWriter {
    /**
     * Writes the field for one of a change's images.
     *
     * @param unchanged where to find what a partial image leaves out, if anywhere
     */
    void write(Change change, Row image, @Nullable Row unchanged);
}

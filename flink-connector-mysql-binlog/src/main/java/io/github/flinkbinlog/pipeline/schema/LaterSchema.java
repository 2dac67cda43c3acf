package io.github.flinkbinlog.pipeline.schema;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.change.transaction.LogOffset;
import java.util.ArrayList;
import java.util.List;

/**
 * A version of a table that the pipeline already has, although a failure has taken the stream back
 * to an earlier place in the log.
 *
 * @param offset where the stream will reach this version
 * @param isReadAgain whether the table's rows will be replaced from there on
 */
@Internal
public record LaterSchema(AnnouncedTable table, LogOffset offset, boolean isReadAgain) {
    /** Whether the inserts and updates before the offset can be left out. */
    public boolean skipsRows() {
        return isReadAgain || table.dropped();
    }

    /**
     * Returns the later table as the rows of an earlier version fill it. A column keeps its id
     * through renames, and one that did not exist yet is left unfilled.
     */
    public AnnouncedTable filledFrom(AnnouncedTable earlier) {
        List<AnnouncedColumn> columns = new ArrayList<>();
        for (AnnouncedColumn column : table.columns()) {
            String source = earlier.withId(column.id()).map(AnnouncedColumn::source).orElse("");
            columns.add(column.withSource(source, column.type()));
        }
        return table.withColumns(columns);
    }

    void writeTo(ByteBuilder out) {
        table.writeTo(out);
        offset.writeTo(out);
        out.bool(isReadAgain);
    }

    static LaterSchema readFrom(ByteCursor in) {
        return new LaterSchema(AnnouncedTable.readFrom(in), LogOffset.readFrom(in), in.bool());
    }
}

package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.Origin;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.value.Row;
import javax.annotation.Nullable;
import org.apache.flink.util.Collector;

/**
 * Converts changes to records, on one fetcher thread. The records must not share bytes with the
 * changes.
 */
@Internal
public interface RecordConverter<T> {
    void change(Change change, Collector<T> out) throws Exception;

    default void statement(LoggedStatement statement, Collector<T> out) throws Exception {}

    /** Null unless the records announce their tables' schemas. */
    default @Nullable SchemaFollower<T> schemaFollower() {
        return null;
    }

    default void commit(Origin origin, Collector<T> out) throws Exception {}

    /**
     * Two changes that cancel each other, and so clear a sink of a row that an interrupted snapshot
     * may have left in it. The first has that row as its after-image.
     */
    default void staleRow(Change appears, Change vanishes, Collector<T> out) throws Exception {
        change(appears, out);
        change(vanishes, out);
    }

    /**
     * A table's rows start to be read again. They come in chunks between transactions, each row as
     * it stood at that place in the log. A restore may go on with the rows and not repeat this
     * call, and a read that has to start over repeats it.
     */
    default void rereadStarted(Reread reread, Collector<T> out) throws Exception {}

    /** One row of a table that is read again, as an insert. */
    default void rereadRow(Change insert, Collector<T> out) throws Exception {
        change(insert, out);
    }

    /** All of the table's rows have been given. */
    default void rereadFinished(Reread reread, Collector<T> out) throws Exception {}

    /**
     * About how many bytes a record takes, or 0 if that is unknown. The reader limits its batches
     * by this size, or by the size of the rows in the log if that is larger.
     */
    default int sizeOf(T record) {
        return record instanceof String text ? text.length() : 0;
    }

    /**
     * A value that is equal for two rows with the same declared primary key, or null if the records
     * have no such key.
     *
     * @param unchanged has the columns that a partial after-image leaves out
     */
    default @Nullable Object declaredKey(Change change, Row image, @Nullable Row unchanged) {
        return null;
    }
}

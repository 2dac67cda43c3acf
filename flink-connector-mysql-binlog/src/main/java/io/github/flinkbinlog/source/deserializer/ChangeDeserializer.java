package io.github.flinkbinlog.source.deserializer;

import java.io.Serializable;
import org.apache.flink.api.java.typeutils.ResultTypeQueryable;
import org.apache.flink.util.Collector;

/**
 * Turns committed changes into a job's own records.
 *
 * <p>Each thread that reads works on its own copy. Emit a change's records in the call that
 * receives it, and keep nothing between calls: a restart goes on at the next row, also inside a
 * transaction, and after a lost connection a change whose records were dropped is passed again.
 *
 * @param <T> the type of the records
 */
public interface ChangeDeserializer<T> extends ResultTypeQueryable<T>, Serializable {
    /** Called once on each copy, before any other method. */
    default void open() throws Exception {}

    /** Called for each row of the snapshot, and for each row that a transaction changed. */
    void row(RowChange change, Collector<T> out) throws Exception;

    /** Called for DDL on captured tables, and for DML on them that was logged with no rows. */
    default void statement(SqlStatement statement, Collector<T> out) throws Exception {}

    /**
     * Called at the end of a transaction that had captured rows or statements. A DDL statement is a
     * transaction of its own.
     */
    default void commit(ChangeOrigin origin, Collector<T> out) throws Exception {}
}

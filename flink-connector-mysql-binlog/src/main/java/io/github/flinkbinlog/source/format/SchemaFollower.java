package io.github.flinkbinlog.source.format;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import java.io.IOException;
import javax.annotation.Nullable;
import org.apache.flink.util.Collector;

/**
 * The part of a converter whose records announce each table's schema, and every change of it. Such
 * a format sees all statements, also those that a snapshot already contains, and decides by itself
 * which tables are read again. Called by one fetching thread.
 *
 * <p>Only the stream changes a schema. A snapshot's rows must fit the schemas at the stream's
 * start, or their range is left for the stream to read.
 */
@Internal
public interface SchemaFollower<T> {
    /** How a table's emitted rows stand to the stream's place in the log. */
    enum EmittedRows {
        /** They are the table's rows at this place. */
        CURRENT,
        /** There are none yet, as the table waits to be read. */
        NONE,
        /** A snapshot read some of them at a later place. */
        PARTLY_AHEAD,
        /** A snapshot read all of them at a later place. */
        AHEAD
    }

    /** How far the stream's state had come before a failure, which may be past the checkpoint. */
    record EarlierAttempt(LogOffset offset, FormatState state) {}

    /** What a follower can ask of its stream. */
    interface Stream {
        EmittedRows emittedRows(TableId table);

        @Nullable
        EarlierAttempt earlierAttempt();

        /** Whether a sink may have rows from an attempt at the snapshot that failed. */
        boolean snapshotWasInterrupted();

        /** False for files, and for a stream whose end the present rows may lie beyond. */
        boolean canRead();

        /** Has a table's rows emitted again, while its changes go on. */
        void readAgain(TableId table, String cause);

        /** Has a table read of which the sink has no rows. Each key's changes follow its row. */
        void readAsNew(TableId table, String cause);

        /** Whether the rows that are being read of a table are its first in the sink. */
        boolean isReadAsNew(TableId table);

        /** Whether a table that the present statement removes is soon, or was since, made again. */
        boolean isCreatedAgain(TableId table) throws IOException;

        /** Ends the batch, so that a checkpoint can be taken. Only for use in {@link #resume}. */
        void flush() throws IOException;
    }

    /** Takes {@link RecordFormat#stateAtStart}, before any range is read. */
    void startSnapshot(byte[] state);

    /**
     * Announces as many tables as belong in one batch, of those that this reader has not announced
     * yet. Returns false if there were none.
     */
    boolean announceMoreTables(Collector<T> out);

    /** Whether a snapshot's rows with this definition can be emitted. */
    boolean takes(TableDefinition table);

    /**
     * Goes back to a stored state, before each connection of the stream. Until {@link #connected},
     * rows are treated as a snapshot's.
     *
     * @param schemas the definitions at the stream's offset, or null inside a transaction
     */
    void resume(FormatState stored, @Nullable SchemaState schemas, Stream stream, Collector<T> out)
            throws IOException;

    /** From now on the rows come in the order of the log. */
    void connected();

    /** Called before a transaction's rows of a table, and before its statements. */
    void passing(Transaction transaction);

    /** Follows a statement, given the definitions on both sides of it. */
    void statement(
            LoggedStatement statement, SchemaState before, SchemaState after, Collector<T> out)
            throws IOException;

    /** The state after the records so far. It is the same array for as long as nothing changes. */
    byte[] state();

    /** The records since the previous call were handed over, or else were discarded. */
    void batchEnded(boolean handedOver);
}

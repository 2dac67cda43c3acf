package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.IOException;

/**
 * Decides what a stream does about changes that the binlog does not hold as rows: which of them
 * stop the job, and which put a table into the {@link RereadQueue}. Used by the stream's thread.
 *
 * <p>The {@link StreamFetcher} calls the methods in this order:
 *
 * <ol>
 *   <li><b>Before each connection.</b> A lost connection discards the unflushed batch, so {@link
 *       #restore} first takes the policy back to the last flushed split. If the log cannot be
 *       continued, {@link #skipGap} finds another start. Then comes {@link #prepare}, if {@link
 *       #needsPreparing} asks for it, because the tables to read cannot change while a log is open.
 *       {@link #opening} is last.
 *   <li><b>Once connected.</b> {@link #connected} passes the log, and {@link #watch} puts the
 *       policy in front of the stream's filters. It is called again whenever those change.
 *   <li><b>Within a batch.</b> {@link #admits}, {@link #statement} and {@link #hiddenTable} get
 *       what the filters have let through. After a commit, {@link #endsBatchAtCommit} can end the
 *       batch, so that the next step comes before any further row.
 *   <li><b>At each flush.</b> If the batch ends between two transactions, {@link #batchEnds} may
 *       ask the server. Then {@link #save} puts the policy's state into the split, so that a
 *       checkpoint has it together with the offset and the queue.
 *   <li><b>Between two batches.</b> The {@link RereadFetcher} emits chunks of the queued tables,
 *       with {@link #starting} before a table's first chunk, and {@link #save} at each flush. The
 *       stream goes on with step 3, or with step 1 if {@link #needsPreparing} has become true.
 * </ol>
 */
interface RereadPolicy {

    /** Goes back to the state of a split. */
    default void restore(StreamSplit split) {}

    /** The split, with this policy's present state. */
    default StreamSplit save(StreamSplit split) {
        return split;
    }

    /** Whether the log has to be opened again, with {@link #prepare} first. */
    default boolean needsPreparing() {
        return false;
    }

    /** Asks the server what the policy has to know. Returns the progress to read on from. */
    default ResumeState prepare(Binlog log, ResumeState progress) throws IOException {
        return progress;
    }

    /** Goes on after a gap in the log, or throws it. Returns the progress to read on from. */
    default ResumeState skipGap(ServerBinlog log, BinlogException gap) throws IOException {
        throw gap;
    }

    /** A handler that sees every change before any is dropped as already emitted. */
    default ChangeHandler watch(ChangeHandler next) {
        return next;
    }

    /** Called before each connection of the stream, once the split fits what a restore changed. */
    default void opening(StreamSplit split) throws IOException {}

    default void connected(Binlog log, ChangeReader reader) {}

    /** Whether {@link #batchEnds} has to come before the next transaction. */
    default boolean endsBatchAtCommit() {
        return false;
    }

    /**
     * Returns false if a change is not to be emitted, as a read of its table will stand in for it.
     *
     * @param before the stream's state before the change
     */
    default boolean admits(Change change, StreamSplit before) {
        return true;
    }

    /**
     * @param before the stream's state before the statement
     */
    void statement(LoggedStatement statement, StreamSplit before, Transaction transaction);

    /** Rows have come for a table that the first snapshot could not see. */
    void hiddenTable(TableId table, String grant);

    /** Called between two transactions, before a batch is flushed. */
    default void batchEnds(Binlog log, ResumeState progress) throws IOException {}

    /** Called before the first rows of a whole table's read. Returns the read to go on with. */
    default Reread starting(Reread reread) {
        return reread;
    }
}

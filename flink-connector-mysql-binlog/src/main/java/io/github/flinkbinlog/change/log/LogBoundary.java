package io.github.flinkbinlog.change.log;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.transport.StoredLog;
import java.io.Serializable;

/** A place in the log as a user names it, at which reading starts or ends. */
@Internal
public sealed interface LogBoundary extends Serializable {
    /** The start of the oldest file. */
    record Earliest() implements LogBoundary {}

    /** The end of the log when reading starts. */
    record Latest() implements LogBoundary {}

    /**
     * A file position. The skips count from the BEGIN of the first transaction, as in Flink CDC.
     */
    record AtPosition(FilePosition position, long skipEvents, long skipRows)
            implements LogBoundary {
        /**
         * Refuses an end in a file with another base name, which would be compared by its number
         * alone.
         */
        public void requireIn(String fileOfLog) {
            if (!StoredLog.at(position.file())
                    .baseName()
                    .equals(StoredLog.at(fileOfLog).baseName())) {
                throw new BinlogException(
                        Message.of(
                                "The read is to end in ",
                                position.file(),
                                ", but this log's files are named like ",
                                fileOfLog,
                                ". Correct ",
                                Term.STOP_FILE,
                                "."));
            }
        }
    }

    /** The place after all of these transactions. */
    record AtGtids(GtidSet gtids, long skipEvents, long skipRows) implements LogBoundary {}

    /** The place before the first transaction that committed at or after this time. */
    record AtTime(long epochMillis) implements LogBoundary {}
}

package io.github.flinkbinlog.change.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.Message;
import io.github.flinkbinlog.Term;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.LogBoundary;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.LogTail;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.annotation.Nullable;

/** Where a bounded read stops. It always stops between two transactions. */
@Internal
public interface StopCondition {
    /** Follows the log for ever. */
    StopCondition NEVER = new StopCondition() {};

    /** Stops where the log ends by the time that reading gets there. */
    StopCondition LOG_END =
            new StopCondition() {
                @Override
                public boolean follows() {
                    return false;
                }
            };

    /** Whether to wait for more at the end of the log. */
    default boolean follows() {
        return true;
    }

    /** Whether everything up to the end lies before an offset, which is built only if asked for. */
    default boolean isReached(Supplier<LogOffset> offset) {
        return false;
    }

    /** Whether a transaction lies beyond the end, and so ends the read without being emitted. */
    default boolean excludes(Transaction transaction) {
        return false;
    }

    /** Whether the end has passed, given that the server had nothing more to send at this time. */
    default boolean isPassedAt(long epochMillis) {
        return false;
    }

    /**
     * Describes what is missing from a log that ran out before this end. Null if nothing is known
     * to be missing.
     */
    default @Nullable String shortfall(LogTail tail) {
        return null;
    }

    /** Refuses a log in which this end cannot be found. */
    default void requireValidIn(Binlog log) {}

    /** Reads on past an end that is given as an offset, until a condition holds too. */
    static StopCondition notBefore(StopCondition end, BooleanSupplier ready) {
        return new StopCondition() {
            @Override
            public boolean follows() {
                return end.follows();
            }

            @Override
            public boolean isReached(Supplier<LogOffset> offset) {
                return ready.getAsBoolean() && end.isReached(offset);
            }

            @Override
            public @Nullable String shortfall(LogTail tail) {
                return end.shortfall(tail);
            }
        };
    }

    /**
     * Stops at an offset.
     *
     * @param follow whether to wait for it, as on a replica that is behind
     */
    static StopCondition at(LogOffset end, boolean follow) {
        return new StopCondition() {
            @Override
            public boolean follows() {
                return follow;
            }

            @Override
            public boolean isReached(Supplier<LogOffset> offset) {
                return offset.get().hasReached(end);
            }

            @Override
            public @Nullable String shortfall(LogTail tail) {
                return isReached(tail::offset) ? null : endsBefore(tail, end.position());
            }
        };
    }

    /**
     * @param follow whether to wait for an end that the log has not reached
     */
    static StopCondition of(LogBoundary bound, boolean follow) {
        if (bound instanceof LogBoundary.AtPosition at) {
            return new AtPosition(at.position(), follow);
        } else if (bound instanceof LogBoundary.AtGtids at) {
            return new AtGtids(at.gtids(), follow);
        }
        return bound instanceof LogBoundary.AtTime at
                ? new AtTime(at.epochMillis(), follow)
                : LOG_END;
    }

    private static String endsBefore(LogTail tail, Object end) {
        return "The log ends at " + tail.offset().position() + ", but the read is to end at " + end;
    }

    /** After the last transaction that ends at or before a position. */
    record AtPosition(FilePosition position, boolean follows) implements StopCondition {
        @Override
        public boolean isReached(Supplier<LogOffset> offset) {
            return offset.get().position().compareTo(position) >= 0;
        }

        @Override
        public boolean excludes(Transaction transaction) {
            return transaction.end().compareTo(position) > 0;
        }

        @Override
        public @Nullable String shortfall(LogTail tail) {
            return tail.position().compareTo(position) >= 0 ? null : endsBefore(tail, position);
        }

        @Override
        public void requireValidIn(Binlog log) {
            if (!log.hasSamePositions()) {
                throw new BinlogException(
                        Message.of(
                                "The read has to go on from ",
                                log.host(),
                                ", where the file and position of its end mean nothing. Give the end as ",
                                Term.STOP_GTIDS,
                                "."));
            }
        }
    }

    /** Right after the last transaction of a set. */
    record AtGtids(GtidSet gtids, boolean follows) implements StopCondition {
        @Override
        public boolean isReached(Supplier<LogOffset> offset) {
            return offset.get().gtids().containsAll(gtids);
        }

        @Override
        public @Nullable String shortfall(LogTail tail) {
            GtidSet missing = gtids.subtract(tail.offset().gtids());
            return missing.isEmpty()
                    ? null
                    : endsBefore(tail, "a GTID set of which it lacks " + missing);
        }
    }

    /** Before the first transaction that committed at or after a time. */
    record AtTime(long epochMillis, boolean follows) implements StopCondition {
        @Override
        public boolean excludes(Transaction transaction) {
            return !transaction.committedBefore(epochMillis);
        }

        @Override
        public boolean isPassedAt(long now) {
            return now >= epochMillis;
        }

        /** Only a rotation shows that the server went on logging after the last file. */
        @Override
        public @Nullable String shortfall(LogTail tail) {
            Instant rotatedAt = tail.rotatedAt();
            if (rotatedAt == null
                    || rotatedAt.getEpochSecond() >= Math.floorDiv(epochMillis, 1000)) {
                return null;
            }
            return endsBefore(tail, Instant.ofEpochMilli(epochMillis))
                    + ", and the server went on to "
                    + tail.position().file()
                    + " at "
                    + rotatedAt;
        }
    }
}

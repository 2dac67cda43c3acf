package io.github.flinkbinlog.benchmark;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Commits one row a millisecond, and notes when each INSERT left and when it returned. */
final class PacedWriter {
    private static final long PERIOD_NANOS = 1_000_000;

    private final long[] sent;
    private final long[] committed;

    PacedWriter(int rows) {
        sent = new long[rows];
        committed = new long[rows];
    }

    /** Writes the ids from {@code from} up to {@code to}. After a delay, it catches up. */
    void write(Connection connection, int from, int to) throws SQLException {
        try (PreparedStatement insert =
                connection.prepareStatement("INSERT INTO t VALUES (?, ?)")) {
            long due = System.nanoTime();
            for (int id = from; id < to; id++, due += PERIOD_NANOS) {
                while (due - System.nanoTime() > 0) {
                    LockSupport.parkNanos(due - System.nanoTime());
                }
                insert.setLong(1, id);
                insert.setString(2, "customer-" + id);
                sent[id] = System.nanoTime();
                insert.executeUpdate();
                committed[id] = System.nanoTime();
            }
        }
    }

    /** The rate that was reached from this id on. */
    double transactionsPerSecond(int from) {
        return (sent.length - from) * 1e9 / (committed[sent.length - 1] - sent[from]);
    }

    /** The milliseconds from each INSERT's sending to the given time for its id, sorted. */
    double[] millisUntil(long[] nanos, int from) {
        return IntStream.range(from, sent.length)
                .mapToDouble(id -> (nanos[id] - sent[id]) / 1e6)
                .sorted()
                .toArray();
    }

    double[] commitMillis(int from) {
        return millisUntil(committed, from);
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.TestServer;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * What a job has cost the server, by the server's own counters.
 *
 * @param dumps the dumps that are open now
 */
record ServerLoad(long dumps, long peakConnections, long bytesSent) {

    /** Counts from its creation on, over one connection that stays open. */
    static final class Meter implements AutoCloseable {
        private static final int ER_NO_SUCH_THREAD = 1094;

        private final Connection root;
        private final long connectionsBefore;
        private final long bytesBefore;

        Meter(TestServer server) throws SQLException {
            root = server.connect("");
            try (Statement sql = root.createStatement()) {
                // An idle server does not notice that an earlier job's dump has lost its client.
                for (long dump : server.dumpThreads()) {
                    killIfAlive(sql, dump);
                }
                Await.until("the earlier dumps have ended", () -> dumps() == 0);
                // This resets Max_used_connections to the number that are open.
                sql.execute("FLUSH LOCAL STATUS");
            }
            connectionsBefore = status("Max_used_connections");
            bytesBefore = status("Bytes_sent");
        }

        private static void killIfAlive(Statement sql, long session) throws SQLException {
            try {
                sql.execute("KILL " + session);
            } catch (SQLException e) {
                if (e.getErrorCode() != ER_NO_SUCH_THREAD) {
                    throw e;
                }
            }
        }

        ServerLoad read() throws SQLException {
            return new ServerLoad(
                    dumps(),
                    status("Max_used_connections") - connectionsBefore,
                    status("Bytes_sent") - bytesBefore);
        }

        private long dumps() throws SQLException {
            return lastCell(
                    "SELECT COUNT(*) FROM information_schema.processlist WHERE command LIKE 'Binlog Dump%'");
        }

        private long status(String variable) throws SQLException {
            return lastCell("SHOW GLOBAL STATUS LIKE '" + variable + "'");
        }

        private long lastCell(String query) throws SQLException {
            try (Statement sql = root.createStatement();
                    ResultSet row = sql.executeQuery(query)) {
                row.next();
                return row.getLong(row.getMetaData().getColumnCount());
            }
        }

        @Override
        public void close() throws SQLException {
            root.close();
        }
    }
}

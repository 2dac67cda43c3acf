package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.benchmark.Scale;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.client.Credentials;
import io.github.flinkbinlog.client.EventPackets;
import io.github.flinkbinlog.client.Password;
import io.github.flinkbinlog.client.RowPackets;
import io.github.flinkbinlog.client.TlsSettings;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.time.Duration;

/** The server's own limit: a client that receives a job's input once, and decodes nothing. */
final class Wire {
    private static final int RUNS = 3;

    /** A dump with this server id is no replica's, so it takes the place of no other. */
    private static final int NO_SERVER_ID = 0;

    private Wire() {}

    /** The rate of the fastest of several reads. */
    static double recordsPerSecond(JobInput input, Scale scale) throws IOException {
        Credentials credentials =
                new Credentials(
                        TestServer.USER,
                        new Password(TestServer.PASSWORD),
                        TlsSettings.of(Connector.sslMode()),
                        Duration.ofSeconds(30));
        double fastest = 0;
        for (int i = 0; i < scale.repetitions(RUNS); i++) {
            try (Connection connection = Connection.open(input.server().address(), credentials)) {
                Moment start = Moment.now();
                if (input.start() == null) {
                    drainTables(connection, input);
                } else {
                    drainLog(connection, input.start(), input.logBytes());
                }
                fastest = Math.max(fastest, input.records() / Moment.now().secondsSince(start));
            }
        }
        return fastest;
    }

    private static void drainTables(Connection connection, JobInput input) throws IOException {
        long count = 0;
        for (SqlTable table : input.tables()) {
            String name =
                    table.options().get("database-name") + "." + table.options().get("table-name");
            RowPackets rows = connection.select("SELECT * FROM " + name);
            while (rows.next()) {
                count++;
            }
        }
        if (count != input.records()) {
            throw new IllegalStateException("The tables have " + count + " rows");
        }
    }

    /** The server also sends a few events of its own, so this ends within the log's last events. */
    private static void drainLog(Connection connection, FilePosition start, long logBytes)
            throws IOException {
        connection.execute(
                "SET @source_binlog_checksum = 'CRC32', @master_binlog_checksum = 'CRC32'");
        EventPackets events = connection.dump(start, NO_SERVER_ID);
        for (long received = start.position(); received < logBytes; received += events.length()) {
            if (!events.next()) {
                throw new IllegalStateException("An event is larger than the read buffer");
            }
        }
    }
}

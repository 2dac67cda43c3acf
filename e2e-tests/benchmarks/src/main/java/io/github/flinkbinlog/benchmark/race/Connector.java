package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.client.SslMode;
import io.github.flinkbinlog.testing.SqlTable;
import java.util.List;
import java.util.stream.IntStream;

/** The two sides of a race. Both encrypt their connections under {@code -Dtls=true}. */
enum Connector {
    OWN("mysql-binlog") {
        @Override
        SqlTable configure(SqlTable table, int index) {
            return table.with("ssl.mode", sslMode());
        }
    },

    /** It polls more often and reads larger chunks than by default, since both make it faster. */
    FLINK_CDC("Flink CDC") {
        @Override
        SqlTable configure(SqlTable table, int index) {
            return table.with("connector", "mysql-cdc")
                    .with("server-id", FIRST_SERVER_ID + index)
                    .with("server-time-zone", "UTC")
                    .with("debezium.poll.interval.ms", 5)
                    .with("scan.incremental.snapshot.chunk.size", 100_000)
                    .with("debezium.database.ssl.mode", sslMode())
                    .with("jdbc.properties.useSSL", usesTls())
                    .with("jdbc.properties.allowPublicKeyRetrieval", true);
        }
    };

    private static final int FIRST_SERVER_ID = 1000;

    private final String title;

    Connector(String title) {
        this.title = title;
    }

    abstract SqlTable configure(SqlTable table, int index);

    /** The same input, declared for this connector. */
    JobInput reading(JobInput input) {
        List<SqlTable> tables = input.tables();
        return input.withTables(
                IntStream.range(0, tables.size())
                        .mapToObj(i -> configure(tables.get(i), i))
                        .toList());
    }

    static boolean usesTls() {
        String setting = System.getProperty("tls", "false");
        if (!setting.equals("true") && !setting.equals("false")) {
            throw new IllegalArgumentException(
                    "-Dtls must be true or false, not '" + setting + "'.");
        }
        return setting.equals("true");
    }

    static SslMode sslMode() {
        return usesTls() ? SslMode.REQUIRED : SslMode.DISABLED;
    }

    @Override
    public String toString() {
        return title;
    }
}

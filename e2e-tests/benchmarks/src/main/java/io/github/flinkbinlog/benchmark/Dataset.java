package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A workload as one server holds it, in tables and in the log from {@code start} on. */
public record Dataset(TestServer server, String database, FilePosition start, Workload workload) {

    /** A MySQL 8.0 with room to take rows quickly. */
    public static TestServer startMySql(String... flags) {
        Stream<String> roomy =
                Stream.of(
                        "--innodb-buffer-pool-size=1G",
                        "--loose-innodb-redo-log-capacity=1G",
                        "--default-time-zone=+00:00");
        return TestServer.start(
                Flavor.MYSQL_80, Stream.concat(roomy, Stream.of(flags)).toArray(String[]::new));
    }

    Ids ids() {
        return Ids.below(workload.rows());
    }

    /** Reads the rows from the tables. */
    SqlTable snapshot() {
        return SqlTable.of(server, database, "t[0-9]+", workload.shape().flinkColumns())
                .with("ssl.mode", "disabled")
                .appendOnly();
    }

    /** Reads the rows from the log. */
    SqlTable stream() {
        return snapshot().from(start);
    }

    /** The closed binlog files from the start on. */
    List<Path> files() {
        List<Path> all = server.binlogFiles();
        return all.subList(all.indexOf(server.dataFile(start.file())), all.size() - 1);
    }
}

package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;
import javax.annotation.Nullable;

/**
 * The tables that one job reads, and how many records each must emit.
 *
 * @param start where the job starts in the log, or null for a snapshot
 * @param logBytes the size of the log that contains those records, or 0 for a snapshot
 */
record JobInput(
        TestServer server,
        List<SqlTable> tables,
        long recordsPerTable,
        @Nullable FilePosition start,
        long logBytes) {

    static JobInput snapshot(OrderTables tables, long rowsPerTable) {
        return new JobInput(tables.server(), tables.declarations(), rowsPerTable, null, 0);
    }

    /** The log from a position, which is at the start of a file, to its present end. */
    static JobInput backlog(OrderTables tables, FilePosition start, long recordsPerTable) {
        long logBytes =
                tables.server().query("SHOW BINARY LOGS").stream()
                        .dropWhile(file -> !file.get(0).equals(start.file()))
                        .mapToLong(file -> Long.parseLong(file.get(1)))
                        .sum();
        List<SqlTable> fromStart =
                tables.declarations().stream().map(table -> table.from(start)).toList();
        return new JobInput(tables.server(), fromStart, recordsPerTable, start, logBytes);
    }

    JobInput withTables(List<SqlTable> otherTables) {
        return new JobInput(server, otherTables, recordsPerTable, start, logBytes);
    }

    long records() {
        return tables.size() * recordsPerTable;
    }
}

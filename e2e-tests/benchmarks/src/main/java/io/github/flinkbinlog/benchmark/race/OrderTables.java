package io.github.flinkbinlog.benchmark.race;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A new database with the {@link Orders} tables {@code t0}, {@code t1} and so on. */
final class OrderTables implements AutoCloseable {
    /** The most rows that one {@link #insert} can write. */
    static final int BULK_ROWS = 1000;

    private final TestServer server;
    private final String database;
    private final List<String> names;

    OrderTables(TestServer server, int count) {
        this.server = server;
        database = server.newDatabase();
        names = IntStream.range(0, count).mapToObj(i -> "t" + i).toList();
        List<String> sql = new ArrayList<>();
        names.forEach(name -> sql.add("CREATE TABLE " + name + " (" + Orders.SERVER_COLUMNS + ")"));
        sql.add("CREATE TABLE numbers (n INT PRIMARY KEY)");
        sql.add(
                "INSERT numbers WITH RECURSIVE r (n) AS"
                        + " (SELECT 0 UNION ALL SELECT n + 1 FROM r WHERE n + 1 < %d) TABLE r"
                                .formatted(BULK_ROWS));
        execute(sql.toArray(String[]::new));
    }

    TestServer server() {
        return server;
    }

    List<String> names() {
        return names;
    }

    void execute(String... statements) {
        server.executeIn(database, statements);
    }

    /** A statement for {@link #repeat}, which inserts the round's rows into a table. */
    static String insert(String table, int rows) {
        return "INSERT %s SELECT %s FROM (SELECT turn * %3$d + n AS id FROM numbers WHERE n < %3$d) ids"
                .formatted(table, Orders.VALUES, rows);
    }

    /**
     * Runs the statements again and again, each as a transaction of its own. They see the number of
     * the round as {@code turn}.
     *
     * @return where the first of them is logged; they have binlog files of their own
     */
    FilePosition repeat(int rounds, List<String> statements) {
        execute(
                "DROP PROCEDURE IF EXISTS rounds",
                """
                CREATE PROCEDURE rounds() BEGIN
                  DECLARE turn BIGINT DEFAULT 0;
                  WHILE turn < %d DO %s; SET turn = turn + 1; END WHILE;
                END
                """
                        .formatted(rounds, String.join("; ", statements)),
                "FLUSH BINARY LOGS");
        FilePosition start = server.endPosition();
        execute("CALL rounds()", "FLUSH BINARY LOGS");
        // Flink CDC cuts its chunks by the table's statistics.
        execute("ANALYZE LOCAL TABLE " + String.join(", ", names));
        return start;
    }

    /** A Flink table for each, which starts with a snapshot. */
    List<SqlTable> declarations() {
        String columns = Orders.FLINK_COLUMNS + ", PRIMARY KEY (id) NOT ENFORCED";
        return names.stream().map(name -> SqlTable.of(server, database, name, columns)).toList();
    }

    /** Frees the disk, and spares later jobs the server's flushing of these tables. */
    @Override
    public void close() {
        server.execute("DROP DATABASE " + database);
        server.resetBinlog();
    }
}

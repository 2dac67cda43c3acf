package io.github.flinkbinlog.benchmark;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/**
 * Inserts to write: one statement for each transaction, and the tables in turn.
 *
 * @param gtidIntervals how many intervals a new writer's GTIDs have before the rows; 0 writes under
 *     the server's own
 * @param files how many binlog files share the rows
 */
record Workload(
        Shape shape, int rows, int transactionRows, int tables, int gtidIntervals, int files) {

    static Workload of(Shape shape, int rows) {
        return new Workload(shape, rows, 1000, 1, 0, 1);
    }

    Workload inTransactionsOf(int count) {
        return new Workload(shape, rows, count, tables, gtidIntervals, files);
    }

    Workload overTables(int count) {
        return new Workload(shape, rows, transactionRows, count, gtidIntervals, files);
    }

    Workload afterGtidIntervals(int count) {
        return new Workload(shape, rows, transactionRows, tables, count, files);
    }

    Workload overFiles(int count) {
        return new Workload(shape, rows, transactionRows, tables, gtidIntervals, count);
    }

    /** Writes the rows to a new database, and to binlog files that hold nothing else. */
    Dataset writeTo(TestServer server, String... sessionSettings) {
        String database = server.newDatabase();
        String writer = UUID.randomUUID().toString();
        server.executeIn(database, preparation(writer).toArray(String[]::new));
        server.execute("FLUSH BINARY LOGS");
        FilePosition start = server.endPosition();
        List<String> sql = new ArrayList<>(List.of(sessionSettings));
        int transactions = (rows + transactionRows - 1) / transactionRows;
        int perFile = (transactions + files - 1) / files;
        for (int i = 0; i < transactions; i++) {
            if (gtidIntervals > 0) {
                sql.add(gtidNext(writer, 2L * gtidIntervals + i));
            }
            sql.add(insert(i));
            if ((i + 1) % perFile == 0 && i + 1 < transactions) {
                sql.add("FLUSH BINARY LOGS");
            }
        }
        server.executeIn(database, sql.toArray(String[]::new));
        server.execute("FLUSH BINARY LOGS");
        return new Dataset(server, database, start, this);
    }

    private List<String> preparation(String writer) {
        List<String> sql = new ArrayList<>();
        for (int table = 0; table < tables; table++) {
            sql.add("CREATE TABLE t" + table + " (" + shape.serverColumns() + ")");
        }
        sql.add("CREATE TABLE numbers (n INT PRIMARY KEY)");
        sql.add("INSERT INTO numbers VALUES (0)");
        for (int count = 1; count < transactionRows; count *= 2) {
            sql.add("INSERT INTO numbers SELECT n + " + count + " FROM numbers");
        }
        for (int i = 0; i < gtidIntervals; i++) {
            sql.addAll(List.of(gtidNext(writer, 2L * i + 1), "BEGIN", "COMMIT"));
        }
        return sql;
    }

    private String insert(int transaction) {
        int first = transaction * transactionRows;
        return "INSERT INTO t%d SELECT %s FROM (SELECT n + %d AS id FROM numbers WHERE n < %d) ids"
                .formatted(
                        transaction % tables,
                        shape.values(),
                        first,
                        Math.min(transactionRows, rows - first));
    }

    private static String gtidNext(String writer, long number) {
        return "SET gtid_next = '" + writer + ":" + number + "'";
    }
}

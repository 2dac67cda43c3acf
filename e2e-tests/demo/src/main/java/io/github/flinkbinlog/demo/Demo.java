package io.github.flinkbinlog.demo;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.e2e.cluster.SqlSession;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Changes a small shop in MySQL, and shows the result of a query in Flink's SQL client moving. */
public final class Demo {
    private static final Duration TIME_TO_READ = Duration.ofSeconds(2);

    private static final String[] SHOP = {
        "CREATE TABLE products (id INT PRIMARY KEY, name VARCHAR(40), price DECIMAL(8, 2))",
        "CREATE TABLE orders (id INT PRIMARY KEY, product_id INT, quantity INT)",
        "INSERT INTO products VALUES (1, 'coffee', 3.20), (2, 'tea', 2.50), (3, 'cake', 4.75)",
        "INSERT INTO orders VALUES (1, 1, 2), (2, 2, 1), (3, 1, 1)"
    };

    private static final String CATALOG =
            """
            CREATE CATALOG mysql WITH (
              'type' = 'mysql-binlog', 'hostname' = '%s', 'port' = '%d',
              'username' = '%s', 'password' = '%s', 'scan.unlogged-changes' = 'repair');
            USE CATALOG mysql;
            """;

    private static final String QUERY =
            """
            SELECT p.name, SUM(o.quantity) AS sold, SUM(o.quantity * p.price) AS revenue
            FROM shop.orders o JOIN shop.products p ON p.id = o.product_id
            GROUP BY p.name;
            """;

    private static final List<String> CHANGES =
            List.of(
                    "INSERT INTO orders VALUES (4, 3, 2), (5, 2, 3)",
                    "UPDATE products SET price = 3.60 WHERE name = 'coffee'",
                    "BEGIN; DELETE FROM orders; ROLLBACK",
                    "ALTER TABLE orders ADD note VARCHAR(40) FIRST; UPDATE orders SET quantity = 10 WHERE id = 4",
                    "DELETE FROM orders WHERE product_id = 2",
                    "TRUNCATE orders; INSERT INTO orders (id, product_id, quantity) VALUES (1, 2, 4)");

    private static final PrintStream OUT = System.out;

    private Demo() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        OUT.println("Starting MySQL, a JobManager and a TaskManager.");
        try (TestServer mysql = TestServer.start(Flavor.MYSQL_80);
                FlinkCluster flink = FlinkCluster.start("1.20.3", Map.of())) {
            mysql.execute("CREATE DATABASE shop");
            mysql.executeIn("shop", SHOP);
            String script =
                    CATALOG.formatted(
                                    mysql.host(),
                                    mysql.port(),
                                    TestServer.USER,
                                    TestServer.PASSWORD)
                            + QUERY;
            OUT.print("\nIn Flink's SQL client:\n\n" + script.indent(4));
            try (SqlSession session = flink.sql(script)) {
                show(session, mysql);
                for (String change : CHANGES) {
                    Thread.sleep(TIME_TO_READ.toMillis());
                    OUT.println("\nmysql> " + change + ";");
                    if (change.startsWith("TRUNCATE")) {
                        OUT.println(
                                "The binlog has no rows for a TRUNCATE, so the connector repairs the table.");
                    }
                    mysql.executeIn("shop", change.split("; "));
                    show(session, mysql);
                }
            }
        }
        OUT.println(
                "\nEach result came from Flink, and equalled MySQL's own answer. Both have stopped.");
    }

    private static void show(SqlSession session, TestServer mysql) throws IOException {
        session.awaitRows(mysql.query(QUERY));
        String line = "    %-8s %6s %9s%n";
        OUT.printf("%n" + line, "name", "sold", "revenue");
        session.rows().forEach(row -> OUT.printf(line, row.toArray()));
    }
}

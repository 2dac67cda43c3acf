package io.github.flinkbinlog.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.flink.streaming.util.TestStreamEnvironment;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each example on real servers, and holds its result against their tables. */
class ExamplesITCase {
    private static final String[] ORDERS = {
        "CREATE TABLE orders (id BIGINT PRIMARY KEY, customer VARCHAR(20), total DECIMAL(10, 2))",
        "INSERT orders VALUES (1, 'Ada', 10), (2, 'Björn', 20.5), (3, 'Chen', 30)"
    };
    private static final String[] CHANGES = {
        "UPDATE orders SET total = 19.9 WHERE id = 2",
        "UPDATE orders SET id = 4 WHERE id = 1",
        "DELETE FROM orders WHERE id = 3"
    };

    private static Broker broker;

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String database = server.newDatabase();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<Future<?>> programs = new ArrayList<>();

    @BeforeAll
    static void startBroker(@TempDir Path folder) throws Exception {
        broker = new Broker(folder);
    }

    @AfterAll
    static void stopBroker() {
        broker.close();
    }

    @AfterEach
    void stopPrograms() throws Exception {
        threads.shutdownNow();
        TestStreamEnvironment.unsetAsContext();
        for (var job : FlinkCluster.get().listJobs().get()) {
            if (!job.getJobState().isGloballyTerminalState()) {
                FlinkCluster.get().cancelJob(job.getJobId());
                FlinkCluster.get().requestJobResult(job.getJobId()).get();
            }
        }
    }

    @Test
    void topicMirrorsATable() throws Exception {
        server.executeIn(database, ORDERS);
        broker.createTopic("orders");
        SqlScript script =
                SqlScript.prepare(
                        "orders-to-kafka.sql",
                        Map.of(
                                "db:3306",
                                server.address().toString(),
                                "kafka:9092",
                                broker.address(),
                                "shop",
                                database));
        script.tables().executeSql(script.lastStatement());

        try (var topic = RunningQuery.start(script.tables(), "SELECT * FROM orders_topic")) {
            topic.awaitEqualTo(server, database, "SELECT * FROM orders");
            server.executeIn(database, CHANGES);
            topic.awaitEqualTo(server, database, "SELECT * FROM orders");
        }
    }

    @Test
    void consumersFollowAWholeDatabase() throws Exception {
        server.executeIn(database, ORDERS);
        server.executeIn(
                database,
                "CREATE TABLE stock (shelf INT, item CHAR(9), PRIMARY KEY (shelf, item))",
                "INSERT stock VALUES (1, 'tea'), (1, 'rice')");
        Topic topic = broker.createTopic("changes");
        String[] arguments = {
            topic.brokers(),
            topic.name(),
            "hostname=" + server.address(),
            "username=" + TestServer.USER,
            "password=" + TestServer.PASSWORD,
            "database-name=" + database,
            "scan.unlogged-changes=warn"
        };
        RowCache cache = new RowCache();
        List<String> lines = new CopyOnWriteArrayList<>();
        TestStreamEnvironment.setAsContext(FlinkCluster.get(), 2);
        start(() -> DatabaseToKafka.main(arguments));
        start(() -> topic.follow(cache::apply));
        start(
                () ->
                        topic.follow(
                                change ->
                                        lines.add(
                                                PrintChanges.line(change)
                                                        .replace(database, "shop"))));

        awaitCached(cache, "orders");
        awaitCached(cache, "stock");
        server.executeIn(database, CHANGES);
        server.executeIn(database, "TRUNCATE stock", "INSERT stock VALUES (2, 'tea')");
        awaitCached(cache, "orders");
        awaitCached(cache, "stock");

        assertThat(cache.rows(database + ".stock")).containsOnlyKeys(List.of(List.of("2", "tea")));
        await("five rows and five changes are printed", () -> lines.size() >= 10);
        assertThat(lines)
                .hasSize(10)
                .containsSubsequence(
                        "shop.orders + {\"id\":3,\"customer\":\"Chen\",\"total\":30.00}",
                        "shop.orders ~ {\"id\":2,\"customer\":\"Björn\",\"total\":20.50} -> {\"id\":2,\"customer\":\"Björn\",\"total\":19.90}",
                        "shop.orders - {\"id\":3,\"customer\":\"Chen\",\"total\":30.00}")
                .containsSubsequence(
                        "shop.stock truncated", "shop.stock + {\"shelf\":2,\"item\":\"tea\"}");
    }

    @Test
    void shardsOfTwoServersMerge() throws Exception {
        TestServer other = TestServer.shared(Flavor.MARIADB);
        other.execute("CREATE DATABASE " + database);
        Map<String, TestServer> regions = Map.of("eu", server, "us", other);
        for (TestServer region : regions.values()) {
            region.executeIn(
                    database,
                    "CREATE TABLE orders_0 (id BIGINT PRIMARY KEY, total DECIMAL(10, 2))",
                    "CREATE TABLE orders_1 LIKE orders_0",
                    "INSERT orders_0 VALUES (1, 10), (2, 20)",
                    "INSERT orders_1 VALUES (1, 10)");
        }
        SqlScript script =
                SqlScript.prepare(
                        "merge-shards.sql",
                        Map.of(
                                "'db:3306",
                                "'" + server.address(),
                                "us-db:3306",
                                other.address().toString(),
                                "shop",
                                database));

        try (var merged = RunningQuery.start(script.tables(), script.lastStatement())) {
            assertThat(texts(merged.awaitRows(6)))
                    .containsExactlyInAnyOrderElementsOf(shardRows(regions));
            server.executeIn(database, "UPDATE orders_1 SET total = 11");
            other.executeIn(database, "DELETE FROM orders_0 WHERE id = 1");
            assertThat(texts(merged.awaitRows(9)))
                    .containsExactlyInAnyOrderElementsOf(shardRows(regions));
        }
    }

    @Test
    void archiveTellsAnOrdersHistory(@TempDir Path archive) throws Exception {
        server.execute("FLUSH BINARY LOGS");
        for (String[] statements : List.of(ORDERS, CHANGES, new String[] {"DELETE FROM orders"})) {
            String file = server.endPosition().file();
            server.executeIn(database, statements);
            server.execute("FLUSH BINARY LOGS");
            Files.copy(server.dataFile(file), archive.resolve(file));
        }
        SqlScript script =
                SqlScript.prepare(
                        "audit-archive.sql",
                        Map.of("/backup/binlogs", archive.toString(), "shop", database));

        try (var history = RunningQuery.start(script.tables(), script.lastStatement())) {
            assertThat(history.awaitEnd().rows())
                    .map(row -> row.getField("kind") + " " + row.getField("total"))
                    .containsExactly("+I 20.50", "+U 19.90", "-D 19.90");
        }
    }

    private List<String> shardRows(Map<String, TestServer> regions) {
        List<String> rows = new ArrayList<>();
        for (var region : regions.entrySet()) {
            for (String shard : List.of("orders_0", "orders_1")) {
                String select =
                        "SELECT '%s', '%s', id, total FROM %s.%2$s"
                                .formatted(region.getKey(), shard, database);
                region.getValue().query(select).forEach(row -> rows.add("+I" + row));
            }
        }
        return rows;
    }

    private static List<String> texts(RunningQuery query) {
        return query.fold().keySet().stream().map(Row::toString).toList();
    }

    private void awaitCached(RowCache cache, String table) {
        String name = database + "." + table;
        Set<List<String>> expected = Set.copyOf(server.query("SELECT * FROM " + name));
        await(
                "the cache holds " + expected,
                () ->
                        cache.rows(name).values().stream()
                                .map(
                                        row ->
                                                row.properties().stream()
                                                        .map(cell -> cell.getValue().asText())
                                                        .toList())
                                .collect(Collectors.toSet())
                                .equals(expected));
    }

    private void start(Program program) {
        programs.add(
                threads.submit(
                        () -> {
                            program.run();
                            return null;
                        }));
    }

    /** Waits for the condition, but fails at once if a program does. */
    private void await(String what, Callable<Boolean> condition) {
        Await.until(
                what,
                () -> {
                    for (Future<?> program : programs) {
                        if (program.isDone()) {
                            program.get();
                        }
                    }
                    return condition.call();
                });
    }

    private interface Program {
        void run() throws Exception;
    }
}

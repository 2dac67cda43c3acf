package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.event.QueryEvent;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomTable;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.BinlogReader;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The tool against what real servers say of their own logs. */
@Timeout(180)
class ToolITCase {
    @TempDir Path folder;

    /** Logs most kinds of event that the server has, into a file of their own, which it closes. */
    private static String logVariedEvents(TestServer server, String database) {
        Flavor flavor = server.flavor();
        RandomTable table = RandomTable.ofAllKinds("t", new Random(1), flavor);
        List<String> sql =
                new ArrayList<>(List.of(RandomTable.SESSION, table.create(), table.insert(3)));
        sql.add(
                flavor.isMariaDb()
                        ? "SET binlog_annotate_row_events = 1"
                        : "SET binlog_rows_query_log_events = 1");
        Stream.generate(table::change).limit(10).forEach(sql::add);
        sql.addAll(
                List.of(
                        "CREATE TABLE s (id INT AUTO_INCREMENT PRIMARY KEY, x TEXT)",
                        "XA START 'g', 'b', 7",
                        "INSERT INTO s (x) VALUES ('xa')",
                        "XA END 'g', 'b', 7",
                        "XA PREPARE 'g', 'b', 7",
                        "XA COMMIT 'g', 'b', 7",
                        "SET binlog_format = STATEMENT, @v = 1.25",
                        "INSERT INTO s (x) VALUES (@v), (RAND())",
                        "SET binlog_format = ROW"));
        if (flavor != Flavor.MYSQL_57) {
            sql.add(
                    flavor.isMariaDb()
                            ? "SET GLOBAL log_bin_compress = 1"
                            : "SET binlog_transaction_compression = 1");
        }
        sql.add("UPDATE s SET x = REPEAT('compress ', 100)");
        server.execute("FLUSH BINARY LOGS");
        String file = server.endPosition().file();
        try {
            server.executeIn(database, sql.toArray(String[]::new));
        } finally {
            server.execute("/*M! SET GLOBAL log_bin_compress = 0 */", "FLUSH BINARY LOGS");
        }
        return file;
    }

    @EveryFlavor
    void eventsAgreeWithShowBinlogEventsAndRawCopiesTheFile(Flavor flavor) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        String file = logVariedEvents(server, database);
        String uri = Tool.uri(server.address());
        String start = "--start-position=" + file;
        String stop = "--stop-position=" + server.endPosition().file();
        Tool live = Tool.run("events", "--json", start, stop, uri);

        List<List<String>> shown = server.query("SHOW BINLOG EVENTS IN '" + file + "'");
        List<Map<String, String>> events = live.json();
        assertThat(events).hasSameSizeAs(shown);
        for (int i = 0; i < shown.size(); i++) {
            assertAgrees(events.get(i), shown.get(i));
        }
        assertThat(Tool.run("events", "--raw", "--output-dir", folder, start, stop, uri).lines())
                .isEmpty();
        Path copy = folder.resolve(file);
        assertThat(Tool.run("events", "--json", copy).lines()).isEqualTo(live.lines());
        assertThat(Tool.run("files", uri).lines()).contains(file + "\t" + Files.size(copy));
        if (flavor.runsNatively()) {
            // MariaDB marks a file as closed a moment after it has rotated.
            Await.until(
                    "the copy equals the file",
                    () -> Files.mismatch(copy, server.dataFile(file)) < 0);
        }
        assertThat(Tool.run("changes", copy).lines())
                .hasSizeGreaterThan(10)
                .isEqualTo(Tool.run("changes", "--database", database, start, stop, uri).lines());
    }

    /** The server's row is: file, position, type, server id, end position, description. */
    private static void assertAgrees(Map<String, String> event, List<String> shown) {
        String type = event.get("/type");
        // MySQL 8.0 shows an inner event at its payload's end.
        String position =
                event.get(
                        event.containsKey("/inner") && shown.get(1).equals(shown.get(4))
                                ? "/next_position"
                                : "/position");
        assertThat(
                        List.of(
                                event.get("/file"),
                                position,
                                serversName(type),
                                event.get("/server_id")))
                .containsExactly(
                        shown.get(0),
                        shown.get(1),
                        shown.get(2).toLowerCase(Locale.ROOT),
                        shown.get(3));
        if (!shown.get(4).equals("0")) {
            assertThat(event.get("/next_position")).isEqualTo(shown.get(4));
        }
        String info = shown.get(5);
        for (String field :
                List.of(
                        "gtid",
                        "gtids",
                        "list/0",
                        "table_id",
                        "server_version",
                        "next_file",
                        "value",
                        "seed1",
                        "oldest_file")) {
            assertThat(info).as("%s", event).contains(event.getOrDefault("/body/" + field, ""));
        }
        if (type.equals("TABLE_MAP")) {
            assertThat(info)
                    .endsWith(
                            "("
                                    + event.get("/body/database")
                                    + "."
                                    + event.get("/body/table")
                                    + ")");
        } else if (type.equals("XID") || type.equals("XA_PREPARE")) {
            assertThat(info).contains(event.get("/body/xid"));
        } else if (event.containsKey("/body/sql")) {
            assertThat(info).contains(event.get("/body/sql"));
        }
    }

    private static String serversName(String type) {
        String name = type.toLowerCase(Locale.ROOT).replace("mariadb_", "");
        return Map.of("format_description", "format_desc", "user_var", "user var")
                .getOrDefault(name, name);
    }

    @EveryFlavor
    void changesLosesNothingThroughAKillAndACutAndRepeatsNothingAfterAStop(Flavor flavor)
            throws Exception {
        TestServer server = TestServer.shared(flavor);
        String database = server.newDatabase();
        server.executeIn(
                database, "CREATE TABLE t (id INT PRIMARY KEY, name CHAR(1) DEFAULT '\u00e9')");
        Path out = Files.createFile(folder.resolve("out"));
        try (TcpProxy proxy = TcpProxy.to(server.address())) {
            Object[] args = {
                "changes",
                "--database",
                database,
                "--offset-file",
                folder.resolve("offset"),
                "--start-position",
                server.endPosition(),
                Tool.uri(proxy.address())
            };
            ProcessBuilder follower =
                    Tool.process(Stream.concat(Stream.of(args), Stream.of("--follow")).toArray());
            follower.redirectOutput(Redirect.appendTo(out.toFile()))
                    .redirectError(Redirect.DISCARD);

            Process process = follower.start();
            try {
                insertAndAwait(server, database, 1, out);
                insertAndAwait(server, database, 2, out);
                process.destroyForcibly().waitFor();
                server.executeIn(
                        database,
                        "ALTER TABLE t ADD first_column INT FIRST",
                        "INSERT INTO t (id) VALUES (3)");
                process = follower.start();
                insertAndAwait(server, database, 4, out);
                proxy.cut();
                insertAndAwait(server, database, 5, out);
                process.destroy();
                process.waitFor();
            } finally {
                process.destroyForcibly();
            }
            List<Map<String, String>> printed =
                    Files.readAllLines(out).stream().map(Tool::scalars).toList();
            assertThat(printed).extracting(line -> line.get("/new/name")).containsOnly("\u00e9");
            assertThat(printed)
                    .extracting(line -> line.get("/new/id"))
                    .startsWith("1", "2")
                    .endsWith("3", "4", "5");
            server.executeIn(database, "INSERT INTO t (id) VALUES (6)");
            assertThat(Tool.run(args).values("/new/id")).containsExactly("6");
        }
    }

    private static void insertAndAwait(TestServer server, String database, int id, Path out) {
        server.executeIn(database, "INSERT INTO t (id) VALUES (" + id + ")");
        Await.until(
                "row " + id + " is printed", () -> Files.readString(out).contains("\"id\":" + id));
    }

    @Test
    void thePasswordMayComeFromAFile() throws IOException {
        String uri = Tool.uri(TestServer.shared(Flavor.MYSQL_80).address());
        Path file =
                Files.writeString(
                        folder.resolve("password"), "\ufeff" + TestServer.PASSWORD + "\r\n");
        Map<String, String> wrong = Map.of("MYSQL_PWD", "wrong");
        assertThat(
                        Tool.runWith(
                                        wrong,
                                        new ByteBuilder(),
                                        "files",
                                        "--ssl-mode=REQUIRED",
                                        "--password-file",
                                        file,
                                        uri)
                                .lines())
                .isNotEmpty();
        Tool refused = Tool.runWith(wrong, new ByteBuilder(), "files", uri);
        assertThat(refused.status()).isEqualTo(ServerCommand.FAILED);
        assertThat(refused.err()).contains("password");
    }

    @EveryFlavor
    void theJavaReaderFollowsAServerUntilItIsClosed(Flavor flavor) throws Exception {
        TestServer server = TestServer.shared(flavor);
        BinlogReader.Builder builder =
                BinlogReader.from(Tool.uri(server.address())).password(TestServer.PASSWORD);
        BinlogReader reader =
                builder.startAfter(GtidSet.parse(server.executedGtids())).follow(true).open();
        List<String> statements = Collections.synchronizedList(new ArrayList<>());
        CompletableFuture<Void> reading =
                CompletableFuture.runAsync(
                        () ->
                                reader.forEach(
                                        event -> {
                                            if (event.body() instanceof QueryEvent query) {
                                                statements.add(query.sql());
                                            }
                                        }));
        String database = server.newDatabase();
        Await.until("the statement arrives", () -> !statements.isEmpty());
        reader.close();
        reading.get();
        assertThat(statements).singleElement().asString().contains(database);
    }
}

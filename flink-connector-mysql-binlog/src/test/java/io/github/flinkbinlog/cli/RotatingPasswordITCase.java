package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A password that changes on the server first, and in its file only after a refused log-in. */
class RotatingPasswordITCase {
    private static final String SELECT = "SELECT id FROM t";

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String database = server.newDatabase();
    private final String user = "rotated_" + database;
    private Path file;

    @BeforeEach
    void createAccount(@TempDir Path folder) throws IOException {
        file = Files.writeString(folder.resolve("token"), "first-token\n");
        server.execute(
                "CREATE USER " + user + " IDENTIFIED BY 'first-token'",
                "GRANT SELECT, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + user);
        server.executeIn(
                database, "CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
    }

    @Test
    void aCatalogsTableOutlastsARotation() throws IOException {
        try (TcpProxy proxy = TcpProxy.to(server.address())) {
            TableEnvironment tables =
                    TableEnvironment.create(EnvironmentSettings.inStreamingMode());
            SqlTable login =
                    table().with("port", proxy.address().port())
                            .without("connector", "database-name", "table-name")
                            .with("type", "mysql-binlog");
            tables.executeSql("CREATE CATALOG live " + SqlTable.withClause(login.options()));
            try (RunningQuery query =
                    RunningQuery.start(tables, "SELECT id FROM live." + database + ".t")) {
                query.awaitRows(1);
                rotate(proxy);
                query.awaitEqualTo(server, database, SELECT);
            }
        }
    }

    @Test
    void aChannelsFileOverridesTheTablesPasswordAndNeedNotExistAtPlanning() throws IOException {
        Path later = file.resolveSibling("later");
        SqlTable table =
                table().without("rotating-password-file")
                        .with("password", "wrong")
                        .with("channels", "eu")
                        .with("channels.eu.rotating-password-file", later);
        try (RunningQuery query = table.start()) {
            Files.move(file, later);
            query.awaitEqualTo(server, database, SELECT);
        }
    }

    @Test
    void aWrongPasswordNamesTheFileButNotItsContent() throws IOException {
        Files.writeString(file, "hunter2");
        try (RunningQuery query = table().with("connect.max-retries", 1).start()) {
            assertThat(query.awaitFailure())
                    .contains("Access denied", file.toString())
                    .doesNotContain("hunter2");
        }
        for (String command : List.of("files", "check")) {
            Tool refused =
                    Tool.run(
                            command,
                            "mysql://" + user + "@" + server.address(),
                            "--password-file",
                            file);
            assertThat(refused.status()).isEqualTo(ServerCommand.FAILED);
            assertThat(refused.toString()).contains("Access denied").doesNotContain("hunter2");
        }
    }

    @Test
    void theToolOutlastsARotation() throws IOException, InterruptedException {
        Path output = file.resolveSibling("output");
        try (TcpProxy proxy = TcpProxy.to(server.address())) {
            FilePosition start = server.endPosition();
            server.executeIn(database, "INSERT INTO t VALUES (11111)");
            Process tool =
                    Tool.process(
                                    "changes",
                                    "mysql://" + user + "@" + proxy.address(),
                                    "--follow",
                                    "--password-file",
                                    file,
                                    "--database",
                                    database,
                                    "--start-position",
                                    start)
                            .redirectErrorStream(true)
                            .redirectOutput(output.toFile())
                            .start();
            try {
                Await.until(
                        "the first row is printed",
                        () -> Files.readString(output).contains(":11111}"));
                rotate(proxy);
                Await.until(
                        "the next row is printed",
                        () -> Files.readString(output).contains(":22222}"));
            } finally {
                tool.destroyForcibly().waitFor();
            }
        }
    }

    private void rotate(TcpProxy proxy) throws IOException {
        server.execute("ALTER USER " + user + " IDENTIFIED BY 'second-token'");
        long before = refusedLogins();
        proxy.cut();
        server.executeIn(database, "INSERT INTO t VALUES (22222)");
        Await.until("the old password is refused", () -> refusedLogins() > before);
        Files.writeString(file, "second-token\n");
    }

    private long refusedLogins() {
        return Long.parseLong(
                server.query("SHOW GLOBAL STATUS LIKE 'Aborted_connects'").get(0).get(1));
    }

    private SqlTable table() {
        return SqlTable.of(server, database, "t", "id INT")
                .without("password")
                .with("username", user)
                .with("rotating-password-file", file);
    }
}

package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.DocPage;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.TestServer;
import java.util.List;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the manual's SQL, with only the servers' addresses and the files' path changed. */
class DocsITCase {
    private static TestServer server;

    @BeforeAll
    static void startServer() {
        server = TestServer.start(Flavor.MARIADB);
        server.execute(
                // MariaDB takes the commit time from the session, so a window is already over.
                "SET timestamp = UNIX_TIMESTAMP() - 600",
                "CREATE DATABASE shop",
                "CREATE TABLE shop.orders (id BIGINT PRIMARY KEY, customer VARCHAR(20), total DECIMAL(10, 2))",
                "INSERT INTO shop.orders VALUES (1, 'Ada', 9.99)");
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sql.md",
                "metadata.md",
                "event-time.md",
                "channels.md",
                "files.md",
                "catalog.md",
                "flink-cdc.md",
                "start.md",
                "../README.md"
            })
    void everyQueryGivesRows(String page) {
        TableEnvironment tables = FlinkCluster.tables();
        List<String> statements = DocPage.read(page).statements();
        assertThat(statements).anyMatch(sql -> sql.startsWith("SELECT"));
        for (String written : statements) {
            String sql =
                    written.replace("'localhost:3306'", "'" + server.address() + "'")
                            .replace("'localhost'", "'" + server.host() + "'")
                            .replace("'3306'", "'" + server.port() + "'")
                            .replace("'eu-db'", "'" + server.address() + "'")
                            .replace(
                                    "'us-db'",
                                    "'" + server.address() + "," + server.address() + "'")
                            .replace(
                                    "/var/lib/mysql/binlog.index",
                                    server.dataFile("binlog.index").toString());
            if (sql.startsWith("SELECT")) {
                try (RunningQuery query = RunningQuery.start(tables, sql)) {
                    query.awaitRows(1);
                }
            } else {
                tables.executeSql(sql);
            }
        }
    }
}

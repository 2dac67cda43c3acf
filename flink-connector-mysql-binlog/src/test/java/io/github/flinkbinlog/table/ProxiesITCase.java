package io.github.flinkbinlog.table;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ProtocolProxy;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jobs on real servers, behind a proxy that imitates the habits of real ones. */
class ProxiesITCase {
    private static final String SELECT = "SELECT id, v FROM t";

    @ParameterizedTest
    @CsvSource({"MARIADB, 8.0.11", "MYSQL_80, 5.5.5-10.2.12-MariaDB-maxscale", "MYSQL_57, a proxy"})
    void theVersionInTheGreetingIsIgnored(Flavor flavor, String announced) throws IOException {
        TestServer server = TestServer.shared(flavor);
        String database = withTable(server);
        try (ProtocolProxy proxy = new ProtocolProxy(server).announce(announced);
                RunningQuery query = proxy.inFrontOf(table(server, database)).start()) {
            query.awaitRows(1);
            server.executeIn(database, "UPDATE t SET v = 2");
            query.awaitEqualTo(server, database, SELECT);
        }
    }

    @Test
    void theFirstLogInWaitsForABackendThoughAnotherCandidateIsDown() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = withTable(server);
        ProtocolProxy down = new ProtocolProxy(server);
        down.close();
        try (ProtocolProxy proxy = new ProtocolProxy(server).refuse(4, 2003);
                RunningQuery query =
                        proxy.inFrontOf(table(server, database))
                                .with("hostname", down.address() + "," + proxy.address())
                                .start()) {
            query.awaitEqualTo(server, database, SELECT);
            assertThat(proxy.refusalsLeft()).isZero();
        }
    }

    @Test
    void theCatalogWaitsForAFreeConnection() throws IOException {
        TestServer server = TestServer.shared(Flavor.MYSQL_80);
        String database = withTable(server);
        try (ProtocolProxy proxy = new ProtocolProxy(server).refuse(3, 1040)) {
            TableEnvironment tables =
                    TableEnvironment.create(EnvironmentSettings.inStreamingMode());
            SqlTable login =
                    proxy.inFrontOf(table(server, database))
                            .without("connector", "database-name", "table-name")
                            .with("type", "mysql-binlog");
            tables.executeSql("CREATE CATALOG live " + SqlTable.withClause(login.options()));
            assertThat(tables.listTables("live", database)).containsExactly("t");
            assertThat(proxy.refusalsLeft()).isZero();
        }
    }

    private static String withTable(TestServer server) {
        String database = server.newDatabase();
        server.executeIn(
                database,
                "CREATE TABLE t (id INT PRIMARY KEY, v INT)",
                "INSERT INTO t VALUES (1, 1)");
        return database;
    }

    private static SqlTable table(TestServer server, String database) {
        return SqlTable.of(server, database, "t", "id INT, v INT");
    }
}

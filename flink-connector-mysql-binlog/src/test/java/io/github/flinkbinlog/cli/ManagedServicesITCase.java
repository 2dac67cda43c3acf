package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ProtocolProxy;
import io.github.flinkbinlog.testing.RunningQuery;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Imitates managed services: a proxy adds a service's variable to those of a real server, which has
 * Azure's default retention and row image, and Amazon's table of settings.
 */
class ManagedServicesITCase {
    private static TestServer server;
    private static FilePosition purged;

    @BeforeAll
    static void startServer() {
        server =
                TestServer.start(
                        Flavor.MYSQL_80,
                        "--binlog-expire-logs-seconds=0",
                        "--binlog-row-image=MINIMAL");
        server.execute(
                "CREATE DATABASE shop",
                "CREATE TABLE shop.t (id INT PRIMARY KEY, v INT)",
                "INSERT INTO shop.t VALUES (1, 1)",
                "CREATE TABLE shop.amazon (name VARCHAR(100) PRIMARY KEY, value VARCHAR(100))",
                "INSERT INTO shop.amazon VALUES ('binlog retention hours', NULL)");
        purged = server.endPosition();
        server.execute("FLUSH BINARY LOGS");
        server.execute("PURGE BINARY LOGS TO '" + server.endPosition().file() + "'");
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            basedir | /rdsdbbin/mysql-8.0.35.R2/ | Amazon RDS | as soon as it can | CALL mysql.rds_set_configuration | DB parameter group
            aurora_version | 3.05.2 | Amazon Aurora | as soon as it can | CALL mysql.rds_set_configuration | DB cluster parameter group
            aad_auth_only | OFF | Azure Database for MySQL | as soon as it can | binlog_expire_logs_seconds=604800 | server parameters
            version | 8.0.31-google | Google Cloud SQL | cannot see | binlog_expire_logs_seconds=604800 | database flags
            """)
    void checkGivesTheServicesOwnRemedies(
            String variable,
            String value,
            String service,
            String retention,
            String remedy,
            String place)
            throws IOException {
        try (ProtocolProxy proxy = showing(variable, value)) {
            Preflight check = check(proxy);
            assertThat(check.findings()).contains("warning retention", "error binlog_row_image");
            assertThat(check.out())
                    .contains(
                            "service: " + service,
                            retention,
                            remedy,
                            "-- " + place + ": binlog_row_image=FULL")
                    .doesNotContain("SET GLOBAL", "my.cnf", "do not expire");
        }
    }

    @Test
    void onASelfManagedServerZeroMeansForever() throws IOException {
        try (ProtocolProxy proxy = new ProtocolProxy(server)) {
            assertThat(check(proxy).out())
                    .contains("do not expire", "SET GLOBAL binlog_row_image")
                    .doesNotContain("service:");
        }
    }

    @Test
    void amazonIsRecognisedByItsTableWhichHoldsTheRetention() throws IOException {
        server.execute(
                "CREATE TABLE mysql.rds_configuration LIKE shop.amazon",
                "INSERT INTO mysql.rds_configuration VALUES ('binlog retention hours', '96')");
        try (ProtocolProxy proxy = new ProtocolProxy(server)) {
            assertThat(check(proxy).out())
                    .contains(
                            "service: Amazon RDS",
                            "ok       retention: binlog files are kept for 96.0 hours");
        } finally {
            server.execute("DROP TABLE mysql.rds_configuration");
        }
    }

    @Test
    void aJobsErrorsGiveTheServicesOwnRemedies() throws IOException {
        try (ProtocolProxy proxy = showing("aurora_version", "3.05.2")) {
            SqlTable table = proxy.inFrontOf(SqlTable.of(server, "shop", "t", "id INT, v INT"));
            Tool tool =
                    Tool.run(
                            "events",
                            Tool.uri(proxy.address()),
                            "--ssl-mode=disabled",
                            "--start-position",
                            purged);
            assertThat(tool.err())
                    .contains("purged", "rds_set_configuration")
                    .doesNotContain("binlog_expire_logs_seconds");

            FilePosition beforeUpdate = server.endPosition();
            server.execute("UPDATE shop.t SET v = v + 1");
            assertThat(failure(table.from(beforeUpdate)))
                    .contains("set binlog_row_image to FULL in the DB cluster parameter group");

            server.execute("SET GLOBAL binlog_format = MIXED");
            try {
                assertThat(failure(table))
                        .contains(
                                "set binlog_format to ROW in the DB cluster parameter group, and reboot")
                        .doesNotContain("SET GLOBAL");
            } finally {
                server.execute("SET GLOBAL binlog_format = ROW");
            }
        }
    }

    @Test
    void aBinlogThatIsOffGetsTheServicesOwnRemedy() throws IOException {
        try (ProtocolProxy proxy = new ProtocolProxy(server)) {
            proxy.rewriteQueries(
                    sql -> {
                        if (sql.matches("SHOW (MASTER|BINARY LOG) STATUS")) {
                            return "SELECT 1 FROM DUAL WHERE FALSE";
                        }
                        return sql.endsWith("= 'log_bin'")
                                ? "SELECT 'log_bin', 'OFF'"
                                : withVariable(sql, "cloudsql_iam_authentication", "OFF");
                    });
            assertThat(check(proxy).out()).contains("--enable-bin-log").doesNotContain("my.cnf");
            assertThat(failure(proxy.inFrontOf(SqlTable.of(server, "shop", "t", "id INT"))))
                    .contains("--enable-bin-log");
        }
    }

    @Test
    void mariaDbsInnoDbBinlogIsRefusedByName() throws IOException {
        TestServer mariaDb = TestServer.shared(Flavor.MARIADB);
        try (ProtocolProxy proxy = new ProtocolProxy(mariaDb)) {
            proxy.rewriteQueries(
                    sql ->
                            sql.endsWith("= 'binlog_storage_engine'")
                                    ? "SELECT 'binlog_storage_engine', 'innodb'"
                                    : sql.replace("@@global.version", "'12.3.2-MariaDB'"));
            assertThat(check(proxy).findings()).contains("error binlog_storage_engine");
            assertThat(failure(proxy.inFrontOf(SqlTable.of(mariaDb, "shop", "t", "id INT"))))
                    .contains("binlog_storage_engine=innodb", "classic binlog");
        }
    }

    private static ProtocolProxy showing(String variable, String value) throws IOException {
        return new ProtocolProxy(server)
                .rewriteQueries(
                        sql ->
                                withVariable(sql, variable, value)
                                        .replace("mysql.rds_configuration", "shop.amazon"));
    }

    private static String withVariable(String sql, String variable, String value) {
        return sql.contains("'aurora_version'")
                ? "SELECT '" + variable + "', '" + value + "'"
                : sql;
    }

    private static Preflight check(ProtocolProxy proxy) {
        return Preflight.run(
                "check",
                proxy.address(),
                TestServer.USER,
                "--database=shop",
                "--ssl-mode=disabled");
    }

    private static String failure(SqlTable table) {
        try (RunningQuery query = table.start()) {
            return query.awaitFailure();
        }
    }
}

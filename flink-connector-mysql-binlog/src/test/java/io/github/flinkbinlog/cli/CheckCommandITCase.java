package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Breaks a server in each way that the check knows, and mends it with what the check prints. */
class CheckCommandITCase {

    @EveryFlavor
    void printedSqlMendsSettingsAndTables(Flavor flavor) {
        try (TestServer server = TestServer.start(flavor)) {
            boolean old = flavor == Flavor.MYSQL_57;
            server.execute("CREATE DATABASE shop");
            server.executeIn(
                    "shop",
                    "CREATE TABLE `no key` (row_id INT)",
                    "CREATE TABLE counted (n INT AUTO_INCREMENT, KEY (n))",
                    "CREATE TABLE flat (id INT PRIMARY KEY) ENGINE = MyISAM",
                    "CREATE TABLE p (id INT PRIMARY KEY, wide DECIMAL(50, 2)"
                            + (old ? ")" : ", e ENUM('😀'))"),
                    "CREATE TABLE kid (id INT PRIMARY KEY, FOREIGN KEY (id) REFERENCES p (id) ON DELETE CASCADE)",
                    "CREATE TABLE twin (id INT PRIMARY KEY, a INT, FOREIGN KEY (id) REFERENCES p (id) ON UPDATE CASCADE,"
                            + " FOREIGN KEY (a) REFERENCES p (id) ON DELETE SET NULL)",
                    "SET GLOBAL binlog_format = 'MIXED', GLOBAL binlog_row_image = 'MINIMAL'",
                    old
                            ? "SET GLOBAL expire_logs_days = 1"
                            : "SET GLOBAL binlog_expire_logs_seconds = 3600");
            List<String> expected =
                    new ArrayList<>(
                            List.of(
                                    "error binlog_format",
                                    "error binlog_row_image",
                                    "warning retention",
                                    "warning shop.no key",
                                    "warning shop.counted",
                                    "warning shop.flat",
                                    "note shop.p.wide",
                                    "note TLS"));
            if (!flavor.isMariaDb()) {
                Stream.of("ON_PERMISSIVE", "OFF_PERMISSIVE", "OFF")
                        .forEach(mode -> server.execute("SET GLOBAL gtid_mode = " + mode));
                expected.add("note GTIDs");
            }
            if (!server.isMySql(9, 6)) {
                expected.add("warning foreign keys");
            }
            if (!old) {
                expected.add("note binlog_row_metadata");
            }
            if (flavor == Flavor.MYSQL_80) {
                expected.add("warning shop.p.e");
            }
            Preflight broken = check(server, TestServer.USER, "--ssl-mode=disabled");
            assertThat(broken.findings())
                    .as(broken.toString())
                    .containsExactlyInAnyOrderElementsOf(expected);
            assertThat(broken.status()).isEqualTo(ServerCommand.FAILED);
            assertThat(broken.out().lines())
                    .last()
                    .asString()
                    .startsWith("verdict: not ready")
                    .contains("(2 errors, ");

            server.execute(broken.sql());
            Preflight mended = check(server, TestServer.USER, "--ssl-mode=disabled");
            assertThat(mended.findings()).containsExactly("note TLS", "note shop.p.wide");
            assertThat(mended.status()).isZero();
            assertThat(mended.out().lines())
                    .last()
                    .isEqualTo("verdict: ready (0 errors, 0 warnings, 2 notes).");

            printedSqlMendsAccounts(server);
        }
    }

    private static void printedSqlMendsAccounts(TestServer server) {
        String create = "CREATE USER %s IDENTIFIED BY '" + TestServer.PASSWORD + "'";
        server.execute(
                create.formatted("bare"),
                create.formatted("partial"),
                "GRANT REPLICATION CLIENT ON *.* TO partial",
                "GRANT INSERT ON shop.flat TO partial");
        Map<String, List<String>> errors =
                new HashMap<>(
                        Map.of(
                                "nobody", List.of("error log-in"),
                                "bare", List.of("error grants", "error tables"),
                                "partial", List.of("error grants", "error shop.flat")));
        if (server.isMySql(8, 4)) {
            server.execute(
                    create.formatted("upgraded"),
                    "UPDATE mysql.user SET plugin = 'mysql_native_password', authentication_string = '' WHERE user = 'upgraded'",
                    "FLUSH PRIVILEGES");
            errors.put("upgraded", List.of("error log-in"));
        }
        errors.forEach(
                (user, expected) -> {
                    Preflight broken = check(server, user);
                    assertThat(broken.findings())
                            .as(broken.toString())
                            .filteredOn(f -> f.startsWith("error"))
                            .isEqualTo(expected);
                    assertThat(broken.toString()).doesNotContain(TestServer.PASSWORD);

                    server.execute(broken.sql());
                    Preflight mended = check(server, user);
                    assertThat(mended.status()).as(mended.toString()).isZero();
                });
    }

    @Test
    void printedSettingsTurnTheBinlogOn() {
        assertMendedByRestart(List.of("--skip-log-bin"), "error log_bin");
    }

    @Test
    void printedSettingsMendTlsFiltersAndASilentReplica() {
        String noTls =
                TestServer.shared(Flavor.MYSQL_80).isMySql(8, 4) ? "--tls-version=" : "--skip-ssl";
        assertMendedByRestart(
                List.of(noTls, "--log-slave-updates=OFF", "--binlog-ignore-db=shop"),
                "warning TLS",
                "error log_replica_updates",
                "error shop",
                "warning binlog filters");
    }

    private static void assertMendedByRestart(List<String> faults, String... expected) {
        Preflight broken = checkReplica(faults);
        assertThat(broken.findings()).as(broken.toString()).contains(expected);

        TestServer withKeys = TestServer.shared(Flavor.MYSQL_80);
        List<String> flags = new ArrayList<>(faults);
        for (String setting : broken.settings()) {
            if (setting.startsWith("remove ")) {
                flags.removeIf(
                        flag -> flag.replace('-', '_').contains(setting.replace("remove ", "")));
            } else {
                flags.add(
                        "--"
                                + setting.replace(
                                                "<certificate.pem>",
                                                withKeys.dataFile("server-cert.pem").toString())
                                        .replace(
                                                "<key.pem>",
                                                withKeys.dataFile("server-key.pem").toString()));
            }
        }
        Preflight mended = checkReplica(flags);
        assertThat(mended.findings()).as(mended.toString()).doesNotContain(expected);
        assertThat(mended.status()).as(mended.toString()).isZero();
    }

    private static Preflight checkReplica(List<String> flags) {
        try (TestServer server = TestServer.start(Flavor.MYSQL_80, flags.toArray(String[]::new))) {
            server.execute(
                    "CREATE DATABASE shop",
                    "CREATE TABLE shop.t (id INT PRIMARY KEY)",
                    // Never started: being set up as a replica is enough.
                    "CHANGE REPLICATION SOURCE TO SOURCE_HOST = '127.0.0.1', SOURCE_PORT = "
                            + server.port());
            return check(server, TestServer.USER);
        }
    }

    private static Preflight check(TestServer server, String user, String... options) {
        return Preflight.run(
                "check",
                server,
                user,
                Stream.concat(Stream.of("--database=shop"), Stream.of(options))
                        .toArray(String[]::new));
    }
}

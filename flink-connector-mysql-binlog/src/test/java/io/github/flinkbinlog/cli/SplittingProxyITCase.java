package io.github.flinkbinlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.cli.options.ServerCommand;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.SplittingProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A proxy that sends one connection's commands to two servers is refused, however it splits. */
class SplittingProxyITCase {
    private static final String USER = "nopassword";
    private static final String REFUSAL = "is a proxy that splits";

    private static TestServer primary;
    private static TestServer replica;

    @BeforeAll
    static void startServers() {
        primary = TestServer.start(Flavor.MARIADB, "--server-id=1");
        replica = TestServer.start(Flavor.MARIADB, "--server-id=2");
        for (TestServer server : new TestServer[] {primary, replica}) {
            server.execute(
                    "CREATE DATABASE shop",
                    "CREATE USER " + USER,
                    "GRANT SELECT, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO " + USER);
            KeyedTable.PLAIN.create(server, "shop", 3);
        }
    }

    @AfterAll
    static void stopServers() {
        primary.close();
        replica.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "\\n(3 SELECT|3 SHOW|22|23|25).*; 2; the binlog dump",
                "\\n(3 SELECT|3 SHOW|22|23|25).*; 1; the binlog dump",
                "\\n3 SELECT(?!.*FOR UPDATE).*; 1; a locking SELECT",
                "READ ONLY(\\n3 (SELECT|COMMIT).*){0,2}; 1; READ ONLY",
                "\\n3 SHOW.*; 2; a SHOW statement",
                "\\n(22|23|25) .*; 1; a prepared statement"
            })
    void checkAndChangesNameTheProxy(String toReplica, int replicaId, String misrouted)
            throws IOException {
        replica.execute("SET GLOBAL server_id = " + replicaId);
        try (SplittingProxy proxy = proxy(toReplica)) {
            Tool check = run("check", proxy);
            assertThat(check.status()).isEqualTo(ServerCommand.FAILED);
            assertThat(check.out().replaceAll("\\s+", " ")).contains(REFUSAL, misrouted);
            Tool changes = run("changes", proxy);
            assertThat(changes.status()).isEqualTo(ServerCommand.FAILED);
            assertThat(changes.err()).contains(REFUSAL, misrouted);
        }
    }

    @Test
    void aProxyThatKeepsToOneServerPasses() throws IOException {
        try (SplittingProxy proxy = proxy("\\nnever")) {
            assertThat(run("check", proxy).lines()).noneMatch(line -> line.contains(REFUSAL));
        }
    }

    @Test
    void aJobRefusesARuleThatRoutesItsTableElsewhere() throws Exception {
        try (SplittingProxy proxy = proxy("\\n3 SELECT.*FROM `shop`.`t`.*");
                Mirror mirror =
                        new Mirror(primary, "shop", "t")
                                .hosts(proxy.address())
                                .option("username", USER)
                                .option("password", "")
                                .option("connect.max-retries", 1)
                                .start()) {
            assertThat(mirror.awaitFailure()).contains(REFUSAL, "`shop`.`t`");
            assertThat(mirror.records()).isZero();
        }
    }

    private static SplittingProxy proxy(String toReplica) throws IOException {
        return new SplittingProxy(
                primary.address(),
                replica.address(),
                Pattern.compile(toReplica + "\\z").asPredicate());
    }

    private static Tool run(String command, SplittingProxy proxy) {
        return Tool.runWith(
                Map.of("MYSQL_PWD", ""),
                new ByteArrayOutputStream(),
                command,
                "mysql://" + USER + "@" + proxy.address());
    }
}

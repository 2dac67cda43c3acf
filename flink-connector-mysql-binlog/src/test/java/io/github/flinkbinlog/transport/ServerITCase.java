package io.github.flinkbinlog.transport;

import static io.github.flinkbinlog.transport.DumpITCase.connect;
import static io.github.flinkbinlog.transport.DumpITCase.drain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.event.EventType;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import io.github.flinkbinlog.transport.DumpException.Reason;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

/** What a server tells about its log, and each way in which it can be unfit. */
class ServerITCase {
    @EveryFlavor
    void reportsWhatRootSees(Flavor flavor) throws IOException {
        TestServer test = TestServer.shared(flavor);
        test.newDatabase();
        try (Server server = connect(test)) {
            server.requireRowLog();
            assertThat(server.identity())
                    .isEqualTo(
                            test.queryValue(
                                    flavor.isMariaDb()
                                            ? "SELECT CONCAT(@@server_id, '@', @@hostname, ':', @@port)"
                                            : "SELECT @@server_uuid"));
            assertThat(server.endPosition()).isEqualTo(test.endPosition());
            assertThat(server.files())
                    .endsWith(
                            new LogFile(test.endPosition().file(), test.endPosition().position()));
            assertThat(server.executedGtids()).isEqualTo(GtidSet.parse(test.executedGtids()));
            assertThat(server.variable("log_bin")).isEqualTo("ON");
            assertThat(server.variable("log_bi_")).isNull();
            assertThat(server.logsDatabase("any")).isTrue();
        }
    }

    @EveryFlavor
    void everyRefusalNamesItsRemedy(Flavor flavor) throws IOException {
        try (TestServer test =
                TestServer.start(flavor, "--log-slave-updates=OFF", "--binlog-ignore-db=quiet")) {
            missingGrant(test, "REPLICATION CLIENT");
            missingGrant(test, "REPLICATION SLAVE");
            try (Server server = connect(test)) {
                assertThat(server.logsDatabase("quiet")).isFalse();
                assertThat(server.logsDatabase("qui")).isTrue();
                wrongFormat(test, server);
                badStarts(test, server);
                if (!flavor.isMariaDb()) {
                    wrongGtidMode(test, server);
                }
                try (TcpProxy silentSource = TcpProxy.to(test.address())) {
                    silentSource.stall();
                    test.steer(
                            "CHANGE REPLICATION SOURCE TO SOURCE_HOST = '127.0.0.1', SOURCE_USER = 'root', SOURCE_PORT = "
                                    + silentSource.address().port(),
                            "START REPLICA SQL_THREAD");
                    assertThatThrownBy(server::requireRowLog)
                            .hasMessageContainingAll("is a replica", "_updates=ON");
                }
            }
        }
    }

    @Test
    void binlogOff() throws IOException {
        try (TestServer test =
                        TestServer.start(
                                Flavor.MYSQL_80, "--skip-log-bin", "--log-slave-updates=OFF");
                Server server = connect(test)) {
            assertThatThrownBy(server::requireRowLog).hasMessageContaining("log_bin is OFF");
            assertThatThrownBy(server::files).hasMessageContaining("log_bin is OFF");
            assertThatThrownBy(() -> server.dump(GtidSet.empty(), true))
                    .hasMessageContaining("log_bin is OFF");
        }
    }

    private static void missingGrant(TestServer test, String privilege) throws IOException {
        test.execute("REVOKE " + privilege + " ON *.* FROM cdc");
        String grant = "GRANT " + privilege + " ON *.* TO `cdc`@`%`";
        try (Server server = connect(test)) {
            assertThatThrownBy(server::requireRowLog)
                    .isInstanceOf(BinlogException.class)
                    .hasMessageEndingWith(grant);
        }
        test.execute(grant);
        try (Server server = connect(test)) {
            server.requireRowLog();
        }
    }

    private static void wrongFormat(TestServer test, Server server) {
        test.execute("SET GLOBAL binlog_format = 'MIXED'");
        assertThatThrownBy(server::requireRowLog)
                .hasMessageContainingAll("MIXED", "SET GLOBAL binlog_format = 'ROW'");
        test.execute("SET GLOBAL binlog_format = 'ROW'");
    }

    private static void badStarts(TestServer test, Server server) throws IOException {
        FilePosition old = server.endPosition();
        GtidSet oldGtids = server.executedGtids();
        test.newDatabase();
        GtidSet purged = server.executedGtids();
        test.execute("FLUSH BINARY LOGS");
        test.newDatabase();
        String file = test.endPosition().file();
        if (!test.query("SHOW VARIABLES LIKE 'slave_connections_needed_for_purge'").isEmpty()) {
            test.execute("SET GLOBAL slave_connections_needed_for_purge = 0");
        }
        Await.until(
                "the old file is purged",
                () -> {
                    test.execute("PURGE BINARY LOGS TO '" + file + "'");
                    return server.files().size() == 1;
                });
        assertThat(server.purgedGtids()).isEqualTo(purged);
        assertThat(drain(server.dump(purged, false))).anyMatch(e -> e.type() == EventType.QUERY);

        assertRefused(() -> drain(server.dump(old, false)), Reason.PURGED);
        assertRefused(() -> drain(server.dump(oldGtids, false)), Reason.PURGED);
        for (long position : List.of(5L, 1L << 20, 1L << 33)) {
            assertRefused(
                    () -> drain(server.dump(new FilePosition(file, position), false)),
                    Reason.BAD_POSITION);
        }
        boolean mariaDb = server.isMariaDb();
        GtidSet ahead =
                GtidSet.parse(
                        mariaDb ? "0-" + server.serverId() + "-999" : server.identity() + ":1-999");
        assertRefused(() -> drain(server.dump(ahead, false)), Reason.AHEAD_OF_SERVER);
        GtidSet foreign = GtidSet.parse(mariaDb ? new UUID(1, 1) + ":1" : "0-1-1");
        assertThatThrownBy(() -> server.dump(foreign, false))
                .hasMessageContaining("this server writes GTIDs as");
    }

    private static void wrongGtidMode(TestServer test, Server server) throws IOException {
        FilePosition from = server.endPosition();
        test.newDatabase();
        test.execute(
                "SET GLOBAL gtid_mode = ON_PERMISSIVE",
                "SET GLOBAL gtid_mode = OFF_PERMISSIVE",
                "SET GLOBAL gtid_mode = OFF");
        assertRefused(() -> drain(server.dump(from, false)), Reason.GTID_MODE);
        assertRefused(() -> drain(server.dump(server.executedGtids(), false)), Reason.GTID_MODE);
        test.execute("SET GLOBAL gtid_mode = OFF_PERMISSIVE");
        assertThat(drain(server.dump(from, false))).anyMatch(e -> e.type() == EventType.QUERY);
    }

    private static void assertRefused(ThrowingCallable dump, Reason reason) {
        assertThatThrownBy(dump)
                .isInstanceOfSatisfying(
                        DumpException.class,
                        e -> assertThat(e.reason()).as(e.getMessage()).isEqualTo(reason));
    }
}

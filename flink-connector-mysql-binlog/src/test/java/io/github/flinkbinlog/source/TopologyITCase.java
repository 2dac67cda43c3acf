package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A job notices that its server, though it still answers, is no longer the one to read. */
class TopologyITCase {
    @ParameterizedTest
    @EnumSource(names = {"MYSQL_57", "MARIADB"})
    void leavesTheOldSideOfASwitchAndStopsIfTheSidesDiverge(Flavor flavor) throws Exception {
        try (TestServer blue = TestServer.start(flavor);
                TestServer green = TestServer.start(flavor);
                TestServer detached = TestServer.start(flavor);
                TcpProxy name = TcpProxy.to(blue.address())) {
            String db = replicatedTable(blue, green, detached);
            try (Mirror byName = follow(new Mirror(blue, db, "t").hosts(name.address()));
                    Mirror byList =
                            follow(
                                    new Mirror(blue, db, "t")
                                            .hosts(blue.address(), green.address()));
                    Mirror diverging =
                            follow(
                                    new Mirror(blue, db, "t")
                                            .hosts(detached.address(), green.address()))) {
                detached.promote();
                detached.executeIn(db, "UPDATE t SET v = 7", "SET GLOBAL read_only = 1");
                green.promote();
                name.redirect(green.address());
                green.executeIn(db, "UPDATE t SET v = 1");

                byName.awaitEqualTo(green, db, "t");
                byList.awaitEqualTo(green, db, "t");
                assertThat(diverging.awaitFailure()).contains("has diverged");
            }
        }
    }

    @Test
    void withoutGtidsARoundRobinAddressWorksAndAMovedOneStopsTheJob() throws Exception {
        try (TestServer blue = TestServer.start(Flavor.MYSQL_57, "--gtid-mode=OFF");
                TestServer green = TestServer.start(Flavor.MYSQL_57, "--gtid-mode=OFF");
                TcpProxy name = TcpProxy.to(blue.address())) {
            for (TestServer server : List.of(blue, green)) {
                server.execute("CREATE DATABASE shop");
                KeyedTable.PLAIN.create(server, "shop", 10);
            }
            name.alternate(blue.address(), green.address());
            try (Mirror byName = follow(new Mirror(blue, "shop", "t").hosts(name.address()));
                    Mirror byList =
                            follow(
                                    new Mirror(blue, "shop", "t")
                                            .hosts(blue.address(), green.address()))) {
                name.cut();
                blue.executeIn("shop", "UPDATE t SET v = 1");
                byName.awaitEqualTo(blue, "shop", "t");

                name.redirect(green.address());
                Await.until(
                        "both jobs have stopped",
                        () -> {
                            green.executeIn("shop", "UPDATE t SET v = v + 1");
                            return byName.job().getJobExecutionResult().isDone()
                                    && byList.job().getJobExecutionResult().isDone();
                        });
                assertThat(byName.awaitFailure())
                        .contains("taken over its address", "gtid_mode=ON");
                assertThat(byList.awaitFailure()).contains("has newer changes", "gtid_mode=ON");
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MYSQL_57", "MARIADB"})
    void noticesThatADemotedPrimaryLogsNothing(Flavor flavor) throws Exception {
        try (TestServer demoted = TestServer.start(flavor, "--log-slave-updates=OFF");
                TestServer promoted = TestServer.start(flavor)) {
            String db = replicatedTable(demoted, promoted);
            LogOffset before = end(demoted);
            try (Mirror alone = follow(new Mirror(demoted, db, "t"));
                    Mirror withCandidate =
                            follow(
                                    new Mirror(demoted, db, "t")
                                            .hosts(demoted.address(), promoted.address()))) {
                promoted.promote();
                promoted.executeIn(db, "UPDATE t SET v = 1");
                demoted.replicateFrom(promoted);
                demoted.awaitGtids(promoted.executedGtids());
                demoted.promote();

                assertThat(alone.awaitFailure()).contains("log_slave_updates=ON");
                withCandidate.awaitEqualTo(promoted, db, "t");
            }
            assertThatThrownBy(() -> resume(demoted, before))
                    .isInstanceOf(BinlogException.class)
                    .hasMessageContaining("not in its binlog");
            // A fresh start is right again, as the server no longer replicates.
            resume(demoted, end(demoted)).close();
        }
    }

    @Test
    void aServerPromotedWithResetSlaveIsNoReplica() throws Exception {
        try (TestServer promoted = TestServer.start(Flavor.MYSQL_57, "--log-slave-updates=OFF");
                TestServer source = TestServer.start(Flavor.MYSQL_57)) {
            replicatedTable(source, promoted);
            assertThatThrownBy(() -> end(promoted)).hasMessageContaining("RESET SLAVE ALL");
            promoted.execute("STOP SLAVE", "RESET SLAVE");
            assertThat(promoted.query("SHOW SLAVE STATUS")).hasSize(1);
            assertThat(end(promoted).position()).isEqualTo(promoted.endPosition());
        }
    }

    @Test
    void waitsOutAReaderWithNoBinlogButDoesNotStartOnOne() throws Exception {
        TestServer writer = TestServer.shared(Flavor.MARIADB);
        try (TestServer reader = TestServer.start(Flavor.MARIADB, "--skip-log-bin");
                TcpProxy endpoint = TcpProxy.to(writer.address())) {
            assertThatThrownBy(() -> end(reader)).hasMessageContaining("writer endpoint");
            String db = replicatedTable(writer);
            try (Mirror mirror = follow(new Mirror(writer, db, "t").hosts(endpoint.address()))) {
                endpoint.redirect(reader.address());
                endpoint.cut();
                writer.executeIn(db, "UPDATE t SET v = 1");
                awaitGauge(mirror, "lastError", "writes no binlog");
                endpoint.redirect(writer.address());
                mirror.awaitEqualTo(writer, db, "t");
            }
        }
    }

    @Test
    void anOffsetThatNamesMariaDbByItsServerIdAloneResumesByPosition() throws Exception {
        TestServer server = TestServer.shared(Flavor.MARIADB);
        server.newDatabase();
        LogOffset now = end(server);
        String id = server.queryValue("SELECT @@server_id");
        LogOffset stored =
                new LogOffset(
                        id,
                        now.position(),
                        now.priorEvent(),
                        now.gtids(),
                        true,
                        false,
                        now.prepared());
        try (ServerBinlog log = resume(server, stored)) {
            assertThat(log.hasSamePositions()).isTrue();
            assertThat(log.identity()).isEqualTo(id);
        }
    }

    private static String replicatedTable(TestServer source, TestServer... replicas) {
        String db = source.newDatabase();
        KeyedTable.PLAIN.create(source, db, 10);
        for (TestServer replica : replicas) {
            replica.replicateFrom(source);
            replica.awaitGtids(source.executedGtids());
        }
        return db;
    }

    /** Starts a job, and waits until it has left its snapshot for the stream. */
    static Mirror follow(Mirror mirror) throws Exception {
        awaitGauge(mirror.start().awaitRecords(10), "connectionState", "STREAMING");
        return mirror;
    }

    static void awaitGauge(Mirror mirror, String gauge, String text) {
        Await.until(
                gauge + " shows " + text,
                () -> FlinkCluster.gauges(mirror.job(), gauge).toString().contains(text));
    }

    private static LogOffset end(TestServer server) throws IOException {
        try (ServerBinlog log = ServerBinlog.connect(server.serverSettings())) {
            return log.end();
        }
    }

    private static ServerBinlog resume(TestServer server, LogOffset offset) throws IOException {
        return ServerBinlog.connect(server.serverSettings(), offset, offset.gtids(), List.of());
    }
}

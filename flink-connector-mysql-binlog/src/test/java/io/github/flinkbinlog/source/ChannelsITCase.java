package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.DocPage;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.Mirror;
import io.github.flinkbinlog.testing.TcpProxy;
import io.github.flinkbinlog.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several servers in one table, and what the metrics tell of each. */
class ChannelsITCase {
    private final TestServer eu = TestServer.shared(Flavor.MYSQL_80);
    private final TestServer us = TestServer.shared(Flavor.MARIADB);
    private final String euDatabase = eu.newDatabase();
    private final String usDatabase = us.newDatabase();

    @TempDir Path savepoints;

    private Map<String, Integer> both() {
        Map<String, Integer> rows = Mirror.select(eu, euDatabase, List.of("t"));
        rows.putAll(Mirror.select(us, usDatabase, List.of("t_us")));
        return rows;
    }

    @Test
    void anOutageStallsOnlyItsChannelAndARestoreMayAddOrRemoveOne() throws Exception {
        KeyedTable.PLAIN.create(eu, euDatabase, 100);
        KeyedTable.PLAIN.named("t_us", "").create(us, usDatabase, 100);
        try (TcpProxy proxy = TcpProxy.to(us.address());
                Mirror mirror =
                        new Mirror(eu, euDatabase + "|" + usDatabase, "t|t_us")
                                .option("channels", "eu")
                                .start()) {
            String onlyEu = mirror.awaitEqualTo(eu, euDatabase, "t").stop(savepoints);
            mirror.option("channels", "eu;us")
                    .option("channels.us.port", proxy.address().port())
                    .restore(onlyEu, 1)
                    .awaitEqualTo(both());
            us.executeIn(usDatabase, "UPDATE t_us SET v = 1");
            mirror.awaitEqualTo(both());

            proxy.refuse();
            proxy.cut();
            eu.executeIn(euDatabase, "UPDATE t SET v = 2");
            mirror.awaitEqualTo(both());
            Await.until(
                    "the outage shows",
                    () ->
                            FlinkCluster.gauges(mirror.job(), "us.connectionState")
                                    .contains("RETRYING"));
            assertThat(FlinkCluster.gauges(mirror.job(), "eu.connectionState"))
                    .containsExactly("STREAMING");
            us.executeIn(usDatabase, "UPDATE t_us SET v = 3");
            proxy.redirect(us.address());
            String withUs = mirror.awaitEqualTo(both()).stop(savepoints);

            eu.executeIn(euDatabase, "UPDATE t SET v = 4");
            Map<String, Integer> expected = both();
            us.executeIn(usDatabase, "UPDATE t_us SET v = 5");
            mirror.option("channels", "eu")
                    .option("channels.us.port", null)
                    .restore(withUs, 2)
                    .awaitEqualTo(expected);
        }
    }

    @Test
    void theOffsetOfAQuietTableMovesAndTheMetricsTellWhatIsSafeToPurge() throws Exception {
        KeyedTable.PLAIN.create(eu, euDatabase, 10);
        eu.executeIn(euDatabase, "CREATE TABLE busy (n INT)");
        try (Mirror mirror =
                new Mirror(eu, euDatabase, "t")
                        .option("heartbeat.interval", "100 ms")
                        .start()
                        .awaitRecords(10)) {
            eu.executeIn(euDatabase, "FLUSH BINARY LOGS", "INSERT INTO busy VALUES (1)");
            FilePosition end = eu.endPosition();
            Map<String, Object> expected =
                    Map.of(
                            "oldestNeededFile",
                            end.file(),
                            "binlogFile",
                            end.file(),
                            "binlogPosition",
                            end.position(),
                            "gtidSet",
                            GtidSet.parse(eu.executedGtids()).toString(),
                            "bytesBehind",
                            0L,
                            "secondsBehind",
                            0L,
                            "connected",
                            1,
                            "host",
                            eu.address().toString(),
                            "snapshotRowsRead",
                            10L);
            expected.forEach(
                    (name, value) ->
                            Await.until(
                                    name + " is " + value,
                                    () ->
                                            FlinkCluster.gauges(mirror.job(), "default." + name)
                                                    .contains(value)));
            assertThat(FlinkCluster.metricNames(mirror.job(), "channel.default"))
                    .containsExactlyInAnyOrderElementsOf(
                            DocPage.read("metrics.md").rowsUnder("| Metric").stream()
                                    .map(row -> row.get(0))
                                    .toList());
        }
    }
}

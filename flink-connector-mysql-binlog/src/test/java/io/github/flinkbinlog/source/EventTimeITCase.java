package io.github.flinkbinlog.source;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.FlinkCluster;
import io.github.flinkbinlog.testing.KeyedStore;
import io.github.flinkbinlog.testing.KeyedTable;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.streaming.api.windowing.assigners.TumblingEventTimeWindows;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.Schema;
import org.apache.flink.table.api.bridge.java.StreamTableEnvironment;
import org.apache.flink.table.data.RowData;
import org.apache.flink.util.CloseableIterator;
import org.apache.flink.util.Collector;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins and windows over a snapshot, whose rows are in key order and not in time order. */
@Timeout(180)
class EventTimeITCase {
    private static final int ROWS = 2000;
    private static final String VERSIONED =
            "id INT, v INT, changed TIMESTAMP(3), WATERMARK FOR changed AS changed, PRIMARY KEY (id) NOT ENFORCED";

    private final TestServer server = TestServer.shared(Flavor.MYSQL_80);
    private final String db = server.newDatabase();

    /** Its snapshot takes two seconds, or one with two readers. */
    private final SqlTable rates =
            SqlTable.of(server, db, "rates", VERSIONED)
                    .with("scan.incremental.snapshot.chunk.size", 400)
                    .with("scan.rate-limit.rows-per-second", 1000);

    @BeforeEach
    void createRates() {
        server.executeIn(
                db,
                "CREATE TABLE rates (id INT PRIMARY KEY, v INT, changed DATETIME(3) NOT NULL)",
                "INSERT INTO rates SELECT n, n * 7919 % 200, TIMESTAMP '2020-01-01 00:00:00' + INTERVAL (n * 7919 % 200) HOUR FROM "
                        + KeyedTable.numbers(ROWS)
                        + " s");
    }

    private static StreamTableEnvironment tables(int parallelism, String idleTimeout) {
        return FlinkCluster.tables(
                Map.of(
                        "parallelism.default",
                        "" + parallelism,
                        "table.exec.source.idle-timeout",
                        idleTimeout,
                        "pipeline.auto-watermark-interval",
                        "20 ms"));
    }

    /** With a timeout the rates never change, so the join fires only if they become idle. */
    @ParameterizedTest
    @CsvSource({"1, 0 ms", "3, 0 ms", "1, 600 ms", "3, 600 ms"})
    void aTemporalJoinWaitsForTheWholeTable(int parallelism, String idleTimeout) throws Exception {
        StreamTableEnvironment tables = tables(parallelism, idleTimeout);
        tables.executeSql(rates.ddl("rates"));
        tables.executeSql(
                "CREATE TABLE orders (n INT, placed AS TO_TIMESTAMP('2021-01-01 00:00:00') + n * INTERVAL '1' SECOND,"
                        + " WATERMARK FOR placed AS placed) WITH ('connector' = 'datagen',"
                        + " 'fields.n.kind' = 'sequence', 'fields.n.start' = '0', 'fields.n.end' = '"
                        + (ROWS - 1)
                        + "')");
        String join =
                "SELECT n, r.v FROM orders o LEFT JOIN rates FOR SYSTEM_TIME AS OF o.placed r ON o.n = r.id";
        try (KeyedStore store = new KeyedStore(tables, join, 1000)) {
            if (idleTimeout.equals("0 ms")) {
                store.await(
                        "a stream",
                        () ->
                                FlinkCluster.gauges(store.job(), "connectionState")
                                        .contains("STREAMING"));
                server.executeIn(db, "INSERT INTO rates VALUES (-1, 0, '2030-01-01')");
            }
            store.awaitEqualTo(server, "SELECT id, v FROM " + db + ".rates WHERE id >= 0");
        }
    }

    /** The snapshot's own watermark closes all windows but the last, with no further change. */
    @ParameterizedTest
    @CsvSource({
        "1, 0 ms, scan.watermark.emit.strategy, on-event",
        "2, 600 ms, scan.watermark.emit.strategy, on-periodic",
        "2, 0 ms, scan.watermark.alignment.group, rates"
    })
    void noWindowClosesBeforeTheSnapshotEnds(
            int parallelism, String idleTimeout, String option, String value) throws Exception {
        StreamTableEnvironment tables = tables(parallelism, idleTimeout);
        SqlTable table = rates.with(option, value);
        if (option.endsWith("group")) {
            table =
                    table.with("scan.watermark.alignment.max-drift", "1 h")
                            .with("scan.watermark.alignment.update-interval", "50 ms");
        }
        tables.executeSql(table.ddl("rates"));
        String daily =
                "SELECT DAYOFYEAR(TUMBLE_START(changed, INTERVAL '1' DAY)), COUNT(*) FROM rates GROUP BY TUMBLE(changed, INTERVAL '1' DAY)";
        try (KeyedStore store = new KeyedStore(tables, daily, 1000)) {
            store.awaitEqualTo(
                    server,
                    "SELECT DAYOFYEAR(changed), COUNT(*) FROM "
                            + db
                            + ".rates WHERE v < 192 GROUP BY 1");
        }
    }

    private MySqlBinlogSourceBuilder builder(StreamExecutionEnvironment env) {
        Map<String, String> options = new HashMap<>(rates.options());
        options.remove("connector");
        return MySqlBinlogSource.builder()
                .options(options)
                .jobConfiguration(env.getConfiguration());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aDataStreamStrategyIsHeldBackToo(int parallelism) throws Exception {
        StreamExecutionEnvironment env =
                FlinkCluster.environment(Map.of("parallelism.default", "" + parallelism));
        WatermarkStrategy<RowData> byValue =
                WatermarkStrategy.<RowData>forMonotonousTimestamps()
                        .withTimestampAssigner((row, logged) -> row.getInt(0))
                        .withIdleness(Duration.ofMillis(600));
        Schema schema = Schema.newBuilder().column("v", DataTypes.INT()).build();
        DataStream<Integer> counts =
                env.fromSource(builder(env).buildRowData(schema), byValue, "rates")
                        .map(row -> 1)
                        .windowAll(TumblingEventTimeWindows.of(Duration.ofMillis(100)))
                        .sum(0);
        try (CloseableIterator<Integer> windows = counts.executeAndCollect()) {
            assertThat(windows.next()).isEqualTo(ROWS / 2);
        }
    }

    @Test
    void aSnapshotRowHasATimestampThatNoLaterChangePrecedes() throws Exception {
        StreamExecutionEnvironment env = FlinkCluster.environment(Map.of());
        MySqlBinlogSource<String> source =
                builder(env)
                        .option("scan.startup.mode", "snapshot")
                        .buildJson(MessageFormat.MESSAGE);
        long start = System.currentTimeMillis();
        DataStream<Long> latest =
                env.fromSource(source, WatermarkStrategy.forMonotonousTimestamps(), "rates")
                        .process(new Timestamps())
                        .windowAll(TumblingEventTimeWindows.of(Duration.ofDays(100_000)))
                        .max(0);
        assertThat(latest.executeAndCollect(2))
                .singleElement()
                .satisfies(
                        time ->
                                assertThat(time)
                                        .isBetween(start - 2000, System.currentTimeMillis()));
    }

    private static final class Timestamps extends ProcessFunction<String, Long> {
        private static final long serialVersionUID = 1L;

        @Override
        public void processElement(String row, Context context, Collector<Long> out) {
            out.collect(context.timestamp());
        }
    }
}

package io.github.flinkbinlog.source.enumerator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.change.start.SharedStarts;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.json.MessageFormat;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.SourceSettings;
import io.github.flinkbinlog.source.format.JsonFormat;
import io.github.flinkbinlog.source.reader.Splits;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.testing.EveryFlavor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.ServerLoad;
import io.github.flinkbinlog.testing.SqlTable;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.sql.Connection;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The tables of one server share connections and scans, and each still gets its own answer. */
class SharedPlanningITCase {
    private static final int TABLES = 20;

    /** Two connections and three dumps, and some that the server has not seen closed yet. */
    private static final long MOST_CONNECTIONS = 10;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private TestServer server;
    private String db;

    @AfterEach
    void stop() throws InterruptedException {
        threads.shutdownNow();
        assertThat(threads.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }

    @EveryFlavor
    void snapshotsArePlannedOnAFewConnections(Flavor flavor) throws Exception {
        createTables(flavor, TABLES);
        ServerLoad load = new ServerLoad(server);

        List<Future<ChannelPlan>> plans =
                planAll(i -> table(i).with("scan.incremental.snapshot.chunk.size", 2));

        for (int i = 0; i < TABLES; i++) {
            assertThat(done(plans.get(i)).splits()).isEqualTo(2);
            assertThat(columns(plans.get(i))).containsExactly("k", "v" + i);
        }
        assertThat(load.peakConnections()).isBetween(1L, MOST_CONNECTIONS);
        load.awaitNoSessions();
    }

    @EveryFlavor
    void aBacklogIsScannedOnceForTablesWithDifferentStarts(Flavor flavor) throws Exception {
        createTables(flavor, TABLES);
        server.executeIn(db, "CREATE TABLE filler (b LONGBLOB) ENGINE = MyISAM");
        FilePosition early = server.endPosition();
        server.executeIn(
                db,
                IntStream.range(0, TABLES)
                        .mapToObj(i -> "ALTER TABLE t" + i + " ADD early INT")
                        .toArray(String[]::new));
        FilePosition late = server.endPosition();

        server.executeIn(db, "ALTER TABLE t1 ADD late INT", "FLUSH BINARY LOGS");
        long backlog = 0;
        for (int file = 0; file < 3; file++) {
            server.executeIn(
                    db,
                    "INSERT INTO filler VALUES (REPEAT('x', 20 << 20))",
                    "ALTER TABLE t0 ADD late" + file + " INT",
                    "FLUSH BINARY LOGS");
            backlog += 20 << 20;
        }
        ServerLoad load = new ServerLoad(server);

        List<Future<ChannelPlan>> plans = planAll(i -> table(i).from(i % 2 == 0 ? early : late));

        for (int i = 0; i < TABLES; i++) {
            assertThat(startOf(plans.get(i)).offset().position())
                    .isEqualTo(i % 2 == 0 ? early : late);
            assertThat(columns(plans.get(i)))
                    .isEqualTo(i % 2 == 0 ? List.of("k", "v" + i) : List.of("k", "v" + i, "early"));
        }
        assertThat(load.peakConnections()).isBetween(1L, MOST_CONNECTIONS);
        // Each short dump, as for an offset, has sent some megabytes by the time it is closed.
        assertThat(load.bytesSent()).isBetween(backlog, 3 * backlog);
    }

    @Test
    void aLaterStartTakesNothingThatIsOutOfDate() throws Exception {
        createTables(Flavor.MYSQL_80, 1);
        SqlTable latest = table(0).with("scan.startup.mode", "latest-offset");
        Channel channel = channel(latest);
        // These stand for another table, which is still starting.
        try (var pool = PlanningPool.join(channel.server());
                var starts = new SharedStarts(channel.server())) {
            done(plan(latest));
            server.executeIn(db, "ALTER TABLE t0 ADD later INT");

            Future<ChannelPlan> second = plan(latest);

            assertThat(startOf(second).offset().position()).isEqualTo(server.endPosition());
            assertThat(columns(second)).containsExactly("k", "v0", "later");
            assertThatThrownBy(() -> done(plan(latest.with("password", "wrong"))))
                    .hasMessageContaining("Access denied");
        }
    }

    @Test
    void whatWasScannedIsForgottenOnceTheLogIsReset() throws Exception {
        try (TestServer own = TestServer.start(Flavor.MARIADB);
                var starts =
                        new SharedStarts(
                                channel(SqlTable.of(own, "shop", "t", "").without("connector"))
                                        .server())) {
            own.execute("CREATE DATABASE shop", "CREATE TABLE shop.t (k INT)");
            SqlTable earliest =
                    SqlTable.of(own, "shop", "t", "")
                            .without("connector")
                            .with("scan.startup.mode", "earliest-offset");
            own.resetBinlog();
            own.execute("ALTER TABLE shop.t ADD a INT");
            assertThat(columns(plan(earliest))).containsExactly("k");
            long second = System.currentTimeMillis() / 1000;
            Await.until(
                    "events get another time", () -> System.currentTimeMillis() / 1000 > second);

            own.resetBinlog();
            own.execute("ALTER TABLE shop.t ADD b INT");

            assertThat(columns(plan(earliest))).containsExactly("k", "a");
        }
    }

    @Test
    void aMissingOrLockedTableHoldsUpNoOther() throws Exception {
        createTables(Flavor.MYSQL_80, 2);
        try (Connection writer = server.connect(db);
                Statement sql = writer.createStatement()) {
            sql.execute("LOCK TABLES t0 WRITE");
            List<Future<ChannelPlan>> locked = List.of(plan(table(0)), plan(table(0)));
            Await.until(
                    "the whole pool waits for the table",
                    () ->
                            server.query(
                                                    "SELECT 1 FROM information_schema.PROCESSLIST WHERE STATE LIKE '%metadata lock'")
                                            .size()
                                    == 2);
            Future<ChannelPlan> missing = plan(table(2));

            assertThat(columns(plan(table(1)))).containsExactly("k", "v1");
            assertThatThrownBy(() -> done(missing)).hasMessageContaining("match no table");
            sql.execute("UNLOCK TABLES");
            for (Future<ChannelPlan> plan : locked) {
                assertThat(done(plan).splits()).isEqualTo(1);
            }
        }
    }

    private void createTables(Flavor flavor, int count) {
        server = TestServer.shared(flavor);
        db = server.newDatabase();
        server.execute("FLUSH BINARY LOGS");
        for (int i = 0; i < count; i++) {
            server.executeIn(
                    db,
                    "CREATE TABLE t%d (k INT PRIMARY KEY, v%1$d INT)".formatted(i),
                    "INSERT INTO t%d (k) VALUES (1), (2), (3)".formatted(i));
        }
    }

    private SqlTable table(int number) {
        return SqlTable.of(server, db, "t" + number, "").without("connector");
    }

    private static Channel channel(SqlTable table) {
        SourceSettings settings = Splits.settings(table.options());
        return new Channel(
                settings.channels().get(0), settings, new JsonFormat(MessageFormat.MESSAGE));
    }

    private List<Future<ChannelPlan>> planAll(IntFunction<SqlTable> tables) {
        return IntStream.range(0, TABLES).mapToObj(tables).map(this::plan).toList();
    }

    private Future<ChannelPlan> plan(SqlTable table) {
        return threads.submit(() -> planToTheEnd(channel(table)));
    }

    private static ChannelPlan planToTheEnd(Channel channel) throws IOException {
        try (SplitPlanner planner = new SplitPlanner(channel, true)) {
            ChannelPlan plan = planner.step(null).plan();
            while (!plan.isComplete()) {
                plan = planner.step(plan).plan();
            }
            return plan;
        }
    }

    private static ChannelPlan done(Future<ChannelPlan> plan) throws Exception {
        return plan.get(2, TimeUnit.MINUTES);
    }

    private static ResumeState startOf(Future<ChannelPlan> plan) throws Exception {
        return done(plan).stream().progress();
    }

    private static List<String> columns(Future<ChannelPlan> plan) throws Exception {
        return startOf(plan).schemas().captured().get(0).columns().stream()
                .map(Column::name)
                .toList();
    }
}

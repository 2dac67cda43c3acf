package io.github.flinkbinlog.e2e.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.e2e.job.FoldJob;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.TestServer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

/**
 * No row is lost, repeated or reordered, whatever fails. Each round is a new job with a snapshot of
 * its own. The seed fixes the faults and the statements, but not how they interleave.
 */
class ChaosITCase {
    private static final long SEED = Long.getLong("chaos.seed", 1);
    private static final Flavor FLAVOR =
            Flavor.valueOf(System.getProperty("chaos.flavor", "MYSQL_80"));
    private static final int FAULTS_PER_ROUND = 70;

    private static FlinkCluster cluster;
    private static ServerPair servers;

    private final Random random = new Random(SEED);
    private final Map<Fault, Integer> inSnapshot = new EnumMap<>(Fault.class);
    private final Map<Fault, Integer> inStream = new EnumMap<>(Fault.class);

    @BeforeAll
    static void start() throws IOException {
        var settings =
                Map.of(
                        "execution.checkpointing.interval", "250 ms",
                        "execution.buffer-timeout.interval", "10 ms",
                        "taskmanager.numberOfTaskSlots", "" + FaultInjector.MOST_READERS);
        servers = new ServerPair(FLAVOR);
        cluster = FlinkCluster.start("1.20.3", settings);
    }

    @AfterAll
    static void stop() throws IOException {
        servers.close();
        cluster.close();
    }

    @AfterEach
    void printFaults(TestInfo test) throws IOException {
        System.out.printf(
                "%s with seed %d on %s%n  in a snapshot: %s%n  in the stream: %s%n",
                test.getDisplayName(), SEED, FLAVOR, inSnapshot, inStream);
        cluster.cancelRunningJobs();
    }

    @Test
    void oneSourceOfAllTables() throws Exception {
        for (List<Fault> plan : rounds(Fault.OF_ANY_JOB)) {
            try (Traffic traffic =
                    new Traffic(servers, Traffic.variedKeys(FLAVOR, 1), 8_000, random.nextLong())) {
                String slowly = "scan.rate-limit.rows-per-second=1500";
                FaultInjector faults = startJob(traffic, RunningFold.ONE_SOURCE, slowly);
                assertThat(faults.rescale().total())
                        .as("records at the rescale in mid-snapshot")
                        .isLessThan(traffic.firstRows() * 9L / 10);
                inSnapshot.merge(Fault.RESCALE, 1, Integer::sum);
                faults.fold().awaitProgress();

                survive(plan, faults);
                faults.fold().job().cancel();
            }
        }
    }

    @Test
    void aSourceForEachTableOnOneDump() throws Exception {
        for (List<Fault> plan : rounds(EnumSet.allOf(Fault.class))) {
            try (Traffic traffic =
                    new Traffic(servers, Traffic.variedKeys(FLAVOR, 2), 1_500, random.nextLong())) {
                FaultInjector faults = startJob(traffic, traffic.tableNames());
                survive(plan, faults);

                RunningFold fold = faults.fold();
                fold.awaitDumpSharedBy(fold.sources());
                fold.await("the server has one dump of the job", () -> dumpsOfTheJob() == 1);
                fold.job().cancel();
            }
        }
    }

    /** Each fault follows a change that needs a repair, and the rate limit makes them overlap. */
    @Test
    void repairsThroughFaults() throws Exception {
        for (List<Fault> plan : rounds(Fault.OF_A_REPAIR)) {
            try (Traffic traffic =
                    new Traffic(
                            servers,
                            UnloggedChange.TABLES,
                            UnloggedChange.ROWS_PER_TABLE,
                            random.nextLong())) {
                String database = traffic.database();
                traffic.pauseFor(() -> UnloggedChange.prepare(servers.primary(), database));
                FaultInjector faults =
                        startJob(
                                traffic,
                                traffic.tableNames(),
                                FoldJob.REPAIR,
                                "scan.rate-limit.rows-per-second=1000");
                RunningFold fold = faults.fold();
                fold.await("the streams have started", fold::isStreaming);
                for (int i = 0; i < plan.size(); i++) {
                    UnloggedChange change =
                            UnloggedChange.values()[i % UnloggedChange.values().length];
                    int number = random.nextInt(1000);
                    System.out.println(change + ", then " + plan.get(i));
                    traffic.pauseFor(() -> change.make(servers, database, number));
                    inStream.merge(plan.get(i), 1, Integer::sum);
                    faults.inject(plan.get(i));
                    fold.awaitProgress();

                    // A later repair must not make up for this one.
                    traffic.pause();
                    fold.awaitEqualTo(servers.primary());
                    traffic.resume();
                }
                fold.job().cancel();
            }
        }
    }

    /** By default there is one round, with each kind of fault once. */
    private List<List<Fault>> rounds(Set<Fault> kinds) {
        List<List<Fault>> rounds = new ArrayList<>();
        int faults = Integer.getInteger("chaos.faults", kinds.size());
        for (int left = faults; left > 0; left -= FAULTS_PER_ROUND) {
            rounds.add(Fault.plan(kinds, Math.min(left, FAULTS_PER_ROUND), random));
        }
        return rounds;
    }

    private FaultInjector startJob(Traffic traffic, List<String> patterns, String... more)
            throws IOException {
        List<String> options = new ArrayList<>(List.of(more));
        options.add("hostname=" + servers.hostnames());
        options.add("heartbeat.interval=500 ms");
        options.add("connect.timeout=" + FaultInjector.TIMEOUT_MILLIS + " ms");
        options.add("scan.incremental.snapshot.chunk.size=1000");
        RunningFold fold =
                new RunningFold(
                        cluster, traffic.database(), patterns, 2, options.toArray(String[]::new));
        fold.awaitProgress();
        return new FaultInjector(cluster, servers, traffic, fold, random);
    }

    /** Injects the faults, at least half of them in the stream, and then compares the rows. */
    private void survive(List<Fault> plan, FaultInjector faults) throws Exception {
        RunningFold fold = faults.fold();
        for (int i = 0; i < plan.size(); i++) {
            if (i == plan.size() / 2) {
                fold.await("the streams have started", fold::isStreaming);
            }
            (fold.isStreaming() ? inStream : inSnapshot).merge(plan.get(i), 1, Integer::sum);
            faults.inject(plan.get(i));
            fold.awaitProgress();
        }
        faults.traffic().pause();
        int rows = fold.awaitEqualTo(servers.primary());
        System.out.printf(
                "%d faults: %s fold to %d rows%n", plan.size(), fold.checkpointed(), rows);
    }

    /** The replica has a dump too, under another user. */
    private static long dumpsOfTheJob() {
        TestServer primary = servers.primary();
        return primary.dumpThreads().stream().filter(primary.userSessions()::contains).count();
    }
}

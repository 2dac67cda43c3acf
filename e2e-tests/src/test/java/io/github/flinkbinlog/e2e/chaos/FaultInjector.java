package io.github.flinkbinlog.e2e.chaos;

import io.github.flinkbinlog.e2e.cluster.FlinkCluster;
import io.github.flinkbinlog.e2e.job.FoldReport.Counts;
import io.github.flinkbinlog.e2e.job.SinkFaults;
import io.github.flinkbinlog.testing.TcpProxy;
import java.io.IOException;
import java.util.Random;

/** Makes each {@link Fault} happen to a running job. */
record FaultInjector(
        FlinkCluster cluster,
        ServerPair servers,
        Traffic traffic,
        RunningFold fold,
        Random random) {
    static final int MOST_READERS = 3;

    /** The job's {@code connect.timeout}. */
    static final int TIMEOUT_MILLIS = 3_000;

    void inject(Fault fault) throws Exception {
        TcpProxy proxy = servers.proxy();
        fold.await("the job is connected", () -> proxy.openConnections() > 0);
        switch (fault) {
            case CUT -> proxy.cut();
            case CUT_AT_A_BYTE -> {
                proxy.cutAfter(random.nextInt(8_000));
                fold.await("the proxy has cut", () -> !proxy.isCutDue());
            }
            case SHORT_STALL -> stall(proxy, 100 + random.nextInt(600));
            case STALL_PAST_THE_TIMEOUT -> stall(proxy, TIMEOUT_MILLIS + 500);
            case KILL_TASK_MANAGER -> {
                cluster.killTaskManager();
                cluster.startTaskManager();
            }
            case KILL_AND_RESTART_SERVER ->
                    traffic.pauseFor(
                            () -> {
                                servers.primary().kill();
                                servers.primary().restart();
                            });
            case KILL_SERVER_AND_PROMOTE -> traffic.pauseFor(servers::failOver);
            case RESCALE -> rescale();
            case FAIL_ONE_SINK -> failOneSink();
            case STALL_ONE_SINK -> stallOneSink();
        }
    }

    /** Changes the parallelism, and returns what the savepoint in between contains. */
    Counts rescale() throws IOException {
        int step = random.nextInt(MOST_READERS - 1);
        return fold.rescale(1 + (fold.parallelism() + step) % MOST_READERS);
    }

    private static void stall(TcpProxy proxy, int millis) throws InterruptedException {
        proxy.stall();
        Thread.sleep(millis);
        proxy.resume();
    }

    /** Flink restarts only that sink and its source, which is then behind the other sources. */
    private void failOneSink() throws IOException {
        SinkFaults sink = fold.sinkOf(traffic.anyTable(random));
        sink.failOnce();
        fold.await("the sink has failed", () -> !sink.isFailureDue());
    }

    /**
     * The stalled sink's source must leave the shared dump, and the others must go on, also through
     * a further fault. Afterwards all must share one dump again.
     */
    private void stallOneSink() throws Exception {
        // Another source's stream could not start without a checkpoint.
        fold.await("the streams have started", fold::isStreaming);
        fold.awaitDumpSharedBy(fold.sources());
        String table = traffic.anyTable(random);
        SinkFaults sink = fold.sinkOf(table);
        sink.stall();
        fold.await("the sink has stalled", sink::isStalled);

        traffic.pauseFor(() -> traffic.flood(table));
        fold.awaitLedgerEntry(traffic.nextLedgerEntry());
        fold.awaitDumpSharedBy(fold.sources() - 1);

        inject(Fault.draw(Fault.OF_THE_MACHINES, random));
        fold.awaitLedgerEntry(traffic.nextLedgerEntry());

        sink.resume();
        fold.awaitDumpSharedBy(fold.sources());
    }
}

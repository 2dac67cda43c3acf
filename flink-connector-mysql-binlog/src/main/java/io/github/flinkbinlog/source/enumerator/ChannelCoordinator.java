package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.source.channel.Channel;
import java.io.Closeable;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.flink.metrics.MetricGroup;

/**
 * Runs one channel's planning on a thread of its own, so that an outage of its server stalls no
 * other channel.
 */
final class ChannelCoordinator implements Closeable {
    private final Channel channel;
    private final ChannelAssigner assigner;
    private final SplitPlanner planner;
    private final ExecutorService thread;
    private boolean planning;

    // For the gauges, which another thread reads.
    private volatile int tablesToPlan;
    private volatile int openRanges;
    private volatile String startFile = "";

    ChannelCoordinator(Channel channel, ChannelAssigner assigner, boolean cutTables) {
        this.channel = channel;
        this.assigner = assigner;
        planner = new SplitPlanner(channel, cutTables);
        thread =
                Executors.newSingleThreadExecutor(
                        task -> {
                            Thread created =
                                    new Thread(task, "mysql-binlog planner " + channel.name());
                            created.setDaemon(true);
                            return created;
                        });
    }

    void register(MetricGroup metrics) {
        MetricGroup group = metrics.addGroup("channel", channel.name());
        group.gauge("snapshotTablesToPlan", () -> tablesToPlan);
        group.gauge("snapshotRangesOpen", () -> openRanges);
        group.gauge("snapshotNeededFile", () -> startFile);
    }

    ChannelAssigner assigner() {
        return assigner;
    }

    /**
     * Starts the next step if one is due. Called by the coordinator's thread.
     *
     * @param coordinator runs a task on that thread
     * @param afterwards runs there once the step's result is in
     */
    void plan(Consumer<Runnable> coordinator, Runnable afterwards) {
        ChannelPlan plan = assigner.plan();
        tablesToPlan = plan == null ? 0 : plan.tables().size();
        openRanges = assigner.openRanges();
        startFile =
                plan == null || assigner.hasAssignedAll()
                        ? ""
                        : plan.stream().progress().offset().oldestFile();
        if (planning || !assigner.wantsPlanning() || thread.isShutdown()) {
            return;
        }
        planning = true;
        thread.execute(
                () -> {
                    Runnable result;
                    try {
                        SplitPlanner.Step step = planner.step(plan);
                        result =
                                () -> {
                                    planning = false;
                                    assigner.planned(step);
                                    afterwards.run();
                                };
                    } catch (Throwable e) {
                        result =
                                () -> {
                                    throw channel.failure(e);
                                };
                    }
                    if (!thread.isShutdown()) {
                        coordinator.accept(result);
                    }
                });
    }

    @Override
    public void close() throws IOException {
        thread.shutdownNow();
        try (planner) {
            if (!thread.awaitTermination(30, TimeUnit.SECONDS)) {
                channel.warn("The planning thread has not stopped.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}

package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.log.FirstLogin;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangePlanner;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.transport.SharedByKey.Share;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import javax.annotation.Nullable;

/** Does a channel's planning, which talks to the server. Called by the channel's own thread. */
final class SplitPlanner implements Closeable {
    /** The plan after one more step, and the split that the step produced, if any. */
    record Step(ChannelPlan plan, @Nullable BinlogSplit split) {}

    private static final ChangeHandler NO_ROWS =
            new ChangeHandler() {
                @Override
                public boolean wants(TableId table, Transaction transaction) {
                    return false;
                }

                @Override
                public void change(Change change, Transaction transaction) {}
            };

    private final Channel channel;
    private final boolean cutTables;

    /** The log whose files are being split off. */
    private @Nullable Binlog log;

    /** Joined while there is something to plan on a server. */
    private @Nullable Share<PlanningPool> pool;

    /**
     * @param cutTables whether several readers may come to share a table
     */
    SplitPlanner(Channel channel, boolean cutTables) {
        this.channel = channel;
        this.cutTables = cutTables;
    }

    /**
     * @param plan null for a fresh start
     */
    Step step(@Nullable ChannelPlan plan) throws IOException {
        Step step =
                plan == null
                        ? new Step(FirstLogin.run(channel.newRetry(), this::start), null)
                        : nextWithRetries(plan);
        if (step.plan().isComplete()) {
            close();
        }
        return step;
    }

    private ChannelPlan start() throws IOException {
        FreshStart start = new FreshStart(channel);
        ChannelPlan plan =
                channel.own().server() == null ? start.inFiles() : start.onServer(pool());
        StreamSplit stream = plan.stream();
        return plan.withStream(
                stream.withFormat(
                        channel.format()
                                .stateAtStart(channel.name(), stream.progress().schemas())));
    }

    private Step nextWithRetries(ChannelPlan plan) throws IOException {
        RetryPolicy retry = channel.newRetry();
        while (true) {
            try {
                if (!plan.moreFiles()) {
                    return pool().forRanges(
                                    channel,
                                    plan.stream().progress().offset(),
                                    ranges -> nextRange(ranges, plan));
                }
                if (log == null) {
                    leavePool();
                    log = channel.open(plan.stream().progress(), List.of());
                }
                return nextFile(log, plan);
            } catch (IOException e) {
                close();
                retry.failed(e);
            }
        }
    }

    private PlanningPool pool() {
        if (pool == null) {
            pool = PlanningPool.join(channel.server());
        }
        return pool.get();
    }

    private void leavePool() {
        if (pool != null) {
            pool.close();
            pool = null;
        }
    }

    private Step nextRange(RangePlanner ranges, ChannelPlan plan) throws IOException {
        KeyRange range =
                ranges.next(
                        plan.tables().get(0),
                        plan.lastRange(),
                        cutTables,
                        channel.snapshotSettings());
        boolean last = range.upTo() == null;
        List<TableId> tables =
                last ? plan.tables().subList(1, plan.tables().size()) : plan.tables();
        return new Step(
                new ChannelPlan(
                        plan.stream(), tables, last ? null : range, false, plan.splits() + 1),
                new RangeSplit(
                        channel.name(), plan.splits(), plan.stream().progress().offset(), range));
    }

    /** Skims one file for its DDL and GTIDs, which the next file's reader starts from. */
    private Step nextFile(Binlog files, ChannelPlan plan) throws IOException {
        StreamSplit rest = plan.stream();
        String file = rest.progress().offset().position().file();
        List<String> names = files.files();
        if (!file.equals(names.get(names.size() - 1))) {
            try (ChangeReader reader =
                    new ChangeReader(
                            files,
                            rest.progress(),
                            channel.source().tables(),
                            channel.endOf(rest),
                            true)) {
                for (ChangeReader.Step step = reader.step(NO_ROWS);
                        step != ChangeReader.Step.ENDED;
                        step = reader.step(NO_ROWS)) {
                    if (reader.isBetweenTransactions()
                            && !reader.offset().position().file().equals(file)) {
                        return new Step(
                                new ChannelPlan(
                                        rest.with(reader.progress()),
                                        List.of(),
                                        null,
                                        true,
                                        plan.splits() + 1),
                                StreamSplit.of(
                                        channel.name(),
                                        plan.splits(),
                                        rest.progress(),
                                        reader.offset()));
                    }
                }
            }
        }
        return new Step(new ChannelPlan(rest, List.of(), null, false, plan.splits()), null);
    }

    @Override
    public void close() throws IOException {
        Binlog open = log;
        log = null;
        leavePool();
        if (open != null) {
            open.close();
        }
    }
}

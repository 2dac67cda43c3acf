package io.github.flinkbinlog.source.enumerator;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.ChangeHandler;
import io.github.flinkbinlog.change.ChangeLog;
import io.github.flinkbinlog.change.ChangeReader;
import io.github.flinkbinlog.change.FirstLogin;
import io.github.flinkbinlog.change.Retry;
import io.github.flinkbinlog.change.Transaction;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Coverage;
import io.github.flinkbinlog.snapshot.Range;
import io.github.flinkbinlog.snapshot.RangePlanner;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.split.BinlogSplit;
import io.github.flinkbinlog.source.split.RangeSplit;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import javax.annotation.Nullable;

/** Does a channel's planning, which talks to the server. Called by the channel's own thread. */
final class SplitPlanner implements Closeable {
    /** A plan taken one step further, and the split that the step gave. */
    record Step(Plan plan, @Nullable BinlogSplit split) {}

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
    private @Nullable ChangeLog log;
    private @Nullable RangePlanner ranges;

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
    Step step(@Nullable Plan plan) throws IOException {
        if (plan == null) {
            return new Step(
                    FirstLogin.run(channel.newRetry(), new FreshStart(channel)::plan), null);
        }
        Retry retry = channel.newRetry();
        while (true) {
            try {
                if (log == null) {
                    log = channel.open(plan.stream().progress(), List.of());
                }
                Step step = plan.moreFiles() ? nextFile(log, plan) : nextRange(log, plan);
                if (step.plan().isComplete()) {
                    close();
                }
                return step;
            } catch (IOException e) {
                close();
                retry.failed(e);
            }
        }
    }

    private Step nextRange(ChangeLog server, Plan plan) throws IOException {
        if (ranges == null) {
            ranges = new RangePlanner(server.connection(), channel.snapshotSettings());
        }
        Range range = ranges.next(plan.tables().get(0), plan.lastRange(), cutTables);
        boolean last = range.upTo() == null;
        List<TableId> tables =
                last ? plan.tables().subList(1, plan.tables().size()) : plan.tables();
        return new Step(
                new Plan(plan.stream(), tables, last ? null : range, false, plan.splits() + 1),
                new RangeSplit(
                        channel.name(), plan.splits(), plan.stream().progress().offset(), range));
    }

    /** Skims one file for its DDL and GTIDs, which the next file's reader starts from. */
    private Step nextFile(ChangeLog files, Plan plan) throws IOException {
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
                                new Plan(
                                        rest.with(reader.progress()),
                                        List.of(),
                                        null,
                                        true,
                                        plan.splits() + 1),
                                new StreamSplit(
                                        channel.name(),
                                        plan.splits(),
                                        rest.progress(),
                                        reader.offset(),
                                        Coverage.NONE,
                                        List.of()));
                    }
                }
            }
        }
        return new Step(new Plan(rest, List.of(), null, false, plan.splits()), null);
    }

    @Override
    public void close() throws IOException {
        ChangeLog open = log;
        log = null;
        ranges = null;
        if (open != null) {
            open.close();
        }
    }
}

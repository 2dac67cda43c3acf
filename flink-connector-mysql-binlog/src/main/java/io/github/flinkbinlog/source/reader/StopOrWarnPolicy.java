package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.config.ChannelSettings;
import io.github.flinkbinlog.source.split.StreamSplit;
import java.util.ArrayList;
import java.util.List;

/**
 * The policy of {@code 'scan.unlogged-changes'} = {@code fail} and {@code warn}. A table is read
 * again only after a statement for which the record format asks for that.
 */
final class StopOrWarnPolicy implements RereadPolicy {
    private final Channel channel;
    private final RereadQueue queue;
    private final UnloggedChanges unlogged;
    private List<Reread> unfinishedRepairs = List.of();

    StopOrWarnPolicy(Channel channel, RereadQueue queue) {
        this.channel = channel;
        this.queue = queue;
        unlogged =
                new UnloggedChanges(
                        channel.source().failOnUnloggedChanges(),
                        channel.format()::reads,
                        channel.format()::readsAsText,
                        channel::warn);
    }

    @Override
    public void restore(StreamSplit split) {
        unfinishedRepairs = split.repair() == null ? List.of() : split.rereads();
    }

    @Override
    public boolean needsPreparing() {
        return !unfinishedRepairs.isEmpty();
    }

    @Override
    public ResumeState prepare(Binlog log, ResumeState progress) {
        throw new BinlogException(
                "The state was stored in the middle of a repair of "
                        + unfinishedRepairs.get(0).table()
                        + ". Restore it with 'scan.unlogged-changes' = 'repair', and let that finish first.");
    }

    /** Rows are no longer kept, so a later restore must not take up the repairs again. */
    @Override
    public StreamSplit save(StreamSplit split) {
        return split.repair() == null ? split : split.withRepair(null);
    }

    @Override
    public void statement(LoggedStatement statement, StreamSplit before, Transaction transaction) {
        List<StatementEffect> others = new ArrayList<>();
        for (StatementEffect effect : statement.effects()) {
            if (channel.own().server() != null && channel.format().rereadsAfter(effect)) {
                queue.request(effect.table(), Reread.Purpose.AT_ONCE, statement.describe(effect));
            } else {
                others.add(effect);
            }
        }
        unlogged.check(new LoggedStatement(statement.statement(), others, statement.origin()));
    }

    @Override
    public void hiddenTable(TableId table, String grant) {
        if (channel.own().snapshot() != ChannelSettings.Snapshot.NONE) {
            throw new BinlogException(
                    "The table "
                            + table
                            + " has changes in the binlog, but the user could not see it when the snapshot was taken, so its earlier rows are missing. Run "
                            + grant
                            + " and start again without state, or leave the table out with 'tables.exclude'.");
        }
    }
}

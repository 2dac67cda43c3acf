package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.LoggedStatement;
import io.github.flinkbinlog.change.UnloggedChanges;
import io.github.flinkbinlog.change.log.Binlog;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.StaleRows;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.split.StreamSplit;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Puts what {@link StaleRows} retracts into batches, which leave the stream's offset as it is. */
final class StaleRowOutput<T> implements StaleRows.Output {
    private static final Logger LOG = LoggerFactory.getLogger(StaleRowOutput.class);
    private static final long MAX_BYTES = 32 << 20;

    private final Channel channel;
    private final Batcher<T> batcher;
    private final StreamSplit split;
    private long retracted;

    StaleRowOutput(Channel channel, Batcher<T> batcher, StreamSplit split) {
        this.channel = channel;
        this.batcher = batcher;
        this.split = split;
    }

    void retract(Binlog log) throws IOException {
        LOG.info(
                "Channel {} searches the log from {} for rows that its interrupted snapshot may have left in a sink.",
                channel.name(),
                split.progress().offset());
        boolean filtered = channel.source().query().filtered();
        new StaleRows(split.coverage(), filtered, MAX_BYTES, this).retract(log, split.progress());
        flush();
        LOG.info("Channel {} has retracted {} such rows.", channel.name(), retracted);
    }

    @Override
    public @Nullable Object declaredKey(Change change, Row image, @Nullable Row unchanged) {
        return batcher.converter().declaredKey(change, image, unchanged);
    }

    @Override
    public boolean keepsRows(LoggedStatement statement) {
        List<String> harm = new ArrayList<>();
        // A schema follower has other values emitted again, so only rows that came or went matter.
        boolean values = !channel.format().followsSchemas();
        new UnloggedChanges(
                        false,
                        column -> values && channel.format().reads(column),
                        column -> values && channel.format().readsAsText(column),
                        harm::add)
                .check(statement);
        if (!harm.isEmpty()) {
            channel.warn(
                    "The statement at "
                            + statement.origin().file()
                            + ":"
                            + statement.origin().position()
                            + " changed rows without logging them while the snapshot was interrupted. The changelog is right, but a sink that keeps rows outside checkpoints may still have rows that the table has lost.");
        }
        return harm.isEmpty();
    }

    @Override
    public void leftOut(TableId table, BinlogException cause) {
        warnOfUnreadable(channel, table, cause);
    }

    static void warnOfUnreadable(Channel channel, TableId table, BinlogException cause) {

        channel.warn(
                "The former rows of "
                        + table
                        + " cannot be read. The changelog is right, but if a failure interrupted its snapshot, a sink that keeps rows outside checkpoints may still have rows that the table has lost. The cause: "
                        + cause.getMessage());
    }

    @Override
    public void emit(Change first, Change second, Transaction transaction) throws IOException {
        int before = batcher.size();
        try {
            batcher.staleRow(first, second, transaction.commitMillis());
        } catch (BinlogException e) {
            // Half a pair must not be emitted.
            batcher.truncate(before);
            throw e;
        }
        retracted++;
        if (batcher.isFull()) {
            flush();
        }
    }

    private void flush() throws IOException {
        batcher.flush(split, RecordBatch.NO_TIME, 0, false);
    }
}

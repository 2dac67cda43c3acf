package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.LogClock;
import io.github.flinkbinlog.change.log.RetryPolicy;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangeOutput;
import io.github.flinkbinlog.snapshot.RangeReader;
import io.github.flinkbinlog.source.channel.Channel;
import io.github.flinkbinlog.source.format.SchemaFollower;
import io.github.flinkbinlog.source.split.RangeSplit;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads ranges into batches, over connections that it keeps from one range to the next. */
final class RangeFetcher<T> implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(RangeFetcher.class);

    /** Ends the reading of a range whose rows no longer fit the schema that was announced. */
    private static final class TableAltered extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private final Channel channel;
    private final Batcher<T> batcher;
    private final ChannelMetrics metrics;

    private @Nullable RangeReader reader;
    private String host = "";
    private long clockSkewMillis;

    /**
     * The event time of the rows: shortly before they are read, by the server's clock, so that the
     * changes which follow them are not earlier.
     */
    private long eventMillis;

    RangeFetcher(Channel channel, Batcher<T> batcher, ChannelMetrics metrics) {
        this.channel = channel;
        this.batcher = batcher;
        this.metrics = metrics;
    }

    /** Reads a range to its end, through lost connections, and returns its last state. */
    KeyRange fetch(RangeSplit split) throws IOException {
        KeyRange range = split.range();
        LogOffset stream = split.streamStart();
        RetryPolicy retry = channel.newRetry();
        Output output = new Output(split, retry);

        if (!range.done() && !channel.source().tables().matches(range.table())) {
            // A restore narrowed the patterns, and the stream will not ask for this table.
            output.flush(range.finished(stream));
        }
        while (!output.reached.done()) {
            if (reader == null) {
                reader = new RangeReader(channel.server(), channel.snapshotSettings());
            }
            try {
                takeEventTime();
                output.progressLog.started();
                reader.read(output.reached, rest -> connect(stream, rest), output);
            } catch (TableAltered e) {
                output.deferRest();
            } catch (IOException e) {
                batcher.discard();
                metrics.lost(e);
                retry.failed(e);
            }
        }
        return output.reached;
    }

    /** Announces every table, in batches that leave the range as it is. */
    void announceTables(RangeSplit split) throws IOException {
        SchemaFollower<T> follower = Objects.requireNonNull(batcher.converter().schemaFollower());
        while (follower.announceMoreTables(batcher.outsideTransactions())) {
            batcher.flush(split, RecordBatch.NO_TIME, 0, false);
        }
    }

    /** Every SELECT sees all that was logged before the stream's start. */
    private RangeReader.Connected connect(LogOffset stream, KeyRange range) throws IOException {
        ServerBinlog log;
        boolean continuesStream = true;
        try {
            log = channel.connect(stream, range.offsets());
        } catch (IOException | BinlogException e) {
            if (!channel.repairsGap(e)) {
                throw e;
            }
            // The stream will meet the same gap, and have every table compared.
            log = channel.connectPastGap(e, stream);
            continuesStream = false;
        }
        try {
            clockSkewMillis = log.clockSkewMillis();
        } catch (IOException | RuntimeException e) {
            log.close();
            throw e;
        }
        takeEventTime();
        metrics.connected(log, ChannelMetrics.State.SNAPSHOT);
        // A reader that takes turns with others connects again for each turn.
        if (!log.host().equals(host)) {
            host = log.host();
            LOG.info(
                    "Connected to {} for a snapshot. The binlog will be read from {}.",
                    host,
                    stream);
        }
        return new RangeReader.Connected(
                log, continuesStream && log.hasSamePositions() ? stream : null);
    }

    private void takeEventTime() {
        long settled = System.currentTimeMillis() + clockSkewMillis - LogClock.MARGIN_MILLIS;
        eventMillis = settled - Math.floorMod(settled, 1000);
    }

    @Override
    public void close() throws IOException {
        try (RangeReader closing = reader) {
            reader = null;
        }
    }

    private final class Output implements RangeOutput {
        private final RangeSplit split;
        private final RetryPolicy retry;
        private final RangeProgressLog progressLog;
        private KeyRange reached;
        private @Nullable TableDefinition checked;

        Output(RangeSplit split, RetryPolicy retry) {
            this.reached = split.range();
            this.split = split;
            this.retry = retry;
            progressLog = new RangeProgressLog(reached);
        }

        @Override
        public void row(Change insert) {
            if (insert.table() != checked) {
                SchemaFollower<T> follower = batcher.converter().schemaFollower();
                if (follower != null && channel.hasStream() && !follower.takes(insert.table())) {
                    throw new TableAltered();
                }
                checked = insert.table();
            }
            batcher.snapshotChange(insert, eventMillis);
        }

        void deferRest() throws IOException {
            LOG.info(
                    "The table {} was altered during its snapshot, so the stream will read it after that DDL.",
                    reached.table());
            batcher.discard();
            RangeSplit deferred = split.with(reached).deferRest();
            metrics.snapshotRead(0, true);
            batcher.flush(deferred, RecordBatch.NO_TIME, 0, true);
            reached = deferred.range();
        }

        @Override
        public boolean isFull() {
            return batcher.isFull();
        }

        @Override
        public boolean awaitRoom(long deadline) throws IOException {
            return batcher.awaitRoom(deadline);
        }

        @Override
        public void flush(KeyRange progress) throws IOException {

            int records = batcher.size();
            metrics.snapshotRead(records, progress.done());
            batcher.flush(
                    split.with(progress), RecordBatch.NO_TIME, batcher.bytes(), progress.done());
            reached = progress;
            retry.succeeded();
            progressLog.emitted(records, progress.done());
        }
    }
}

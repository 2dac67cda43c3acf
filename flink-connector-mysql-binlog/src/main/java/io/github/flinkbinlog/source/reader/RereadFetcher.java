package io.github.flinkbinlog.source.reader;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.transaction.LogOffset;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.reread.RereadQueue;
import io.github.flinkbinlog.schema.StatementEffect;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.Chunk;
import io.github.flinkbinlog.snapshot.ChunkRequest;
import io.github.flinkbinlog.snapshot.KeyRange;
import io.github.flinkbinlog.snapshot.RangeOutput;
import io.github.flinkbinlog.snapshot.RangeReader;
import io.github.flinkbinlog.snapshot.Reread;
import io.github.flinkbinlog.source.channel.Channel;
import java.io.Closeable;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import javax.annotation.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads tables again while their stream goes on, on the stream's own thread.
 *
 * <ol>
 *   <li>Between two transactions, it reads one chunk as of the log's present end, and spools it.
 *   <li>The stream goes on, for all tables, until it stands exactly at the chunk's offset.
 *   <li>The chunk is emitted there, in batches that each store the last key in the split.
 * </ol>
 *
 * <p>So all records leave in the order of the log, each under the definition of its time, and no
 * change ever has to be compared with a chunk. A chunk is sized to hold the stream up only briefly.
 */
final class RereadFetcher<T> implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(RereadFetcher.class);

    private static final long CHUNK_NANOS = TimeUnit.MILLISECONDS.toNanos(400);
    private static final long FIRST_CHUNK_ROWS = 4096;
    private static final long MIN_CHUNK_ROWS = 16;
    private static final int MAX_CHUNK_GROWTH = 8;
    private static final Set<StatementEffect.Kind> MIGRATION_STEPS =
            Set.of(
                    StatementEffect.Kind.CREATED,
                    StatementEffect.Kind.VALUES_CHANGED,
                    StatementEffect.Kind.ROWS_CHANGED);

    /** How long the connections wait for a further chunk. */
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(2);

    /**
     * After another session has held the stream up, it goes on undisturbed this many times as long.
     */
    private static final int PAUSE_PER_WAIT = 3;

    /**
     * Flushes the batch with the queue's present state, and leaves the stream's offset as it is.
     */
    interface Flush {
        void run() throws IOException;
    }

    private record Held(Reread reread, Chunk chunk, long readNanos) {}

    /** What this attempt has done of one table's read. */
    private static final class Tally {
        private final long startNanos = System.nanoTime();
        private long rows;
        private long chunkRows = FIRST_CHUNK_ROWS;
        private @Nullable LogOffset mustSee;
        private boolean hasWaited;
    }

    private final Channel channel;
    private final Batcher<T> batcher;
    private final ChannelMetrics metrics;
    private final RereadQueue queue;
    private final RereadPolicy policy;
    private final Flush flush;
    private final Map<TableId, Tally> tallies = new HashMap<>();

    private @Nullable RangeReader reader;
    private @Nullable Held held;
    private long lastUseNanos;
    private long retryNanos = System.nanoTime();

    RereadFetcher(
            Channel channel,
            Batcher<T> batcher,
            ChannelMetrics metrics,
            RereadQueue queue,
            RereadPolicy policy,
            Flush flush) {
        this.channel = channel;
        this.batcher = batcher;
        this.metrics = metrics;
        this.queue = queue;
        this.policy = policy;
        this.flush = flush;
    }

    /** Whether the stream has come to the place of the chunk that waits. */
    boolean isDue(ChangeReader stream) {
        return held != null && hasReached(stream.offset(), held.chunk().offset());
    }

    /** After a failover, the server passes over known GTIDs without telling their positions. */
    private static boolean hasReached(LogOffset stream, LogOffset chunk) {
        return stream.hasReached(chunk)
                || (stream.ahead() && chunk.byGtid() && stream.gtids().containsAll(chunk.gtids()));
    }

    /** Drops a chunk that a change has overtaken, as one from another server's log can be. */
    void passing(TableId table, Transaction transaction) {
        if (held != null
                && held.reread().table().equals(table)
                && !held.chunk().offset().includes(transaction)) {
            held = null;
        }
    }

    /**
     * Under repair, also drops a chunk that was read after DDL which replaces rows or columns. It
     * may be from the middle of a migration, and lack a column that the table has again by now.
     */
    void passing(StatementEffect effect, Transaction transaction) {
        passing(effect.table(), transaction);
        if (held != null
                && channel.repairs()
                && MIGRATION_STEPS.contains(effect.kind())
                && held.reread().table().equals(effect.table())) {
            held = null;
        }
    }

    /**
     * Emits chunks until one has to wait for the stream, or none is due. Call it between two
     * transactions, with an empty batch.
     *
     * @param eventMillis the event time of the rows
     */
    void takeTurn(LogOffset stream, LongSupplier eventMillis) throws IOException {
        while (held != null || (!queue.isEmpty() && readChunk(stream))) {
            Held next = Objects.requireNonNull(held);
            if (!hasReached(stream, next.chunk().offset())) {
                return;
            }
            held = null;
            new ChunkOutput(next, eventMillis.getAsLong()).emit();
            lastUseNanos = System.nanoTime();
        }
        if (reader != null
                && System.nanoTime() - retryNanos > 0
                && System.nanoTime() - lastUseNanos > LINGER_NANOS) {
            reader.disconnect();
        }
    }

    private boolean readChunk(LogOffset stream) throws IOException {
        Reread reread = System.nanoTime() - retryNanos < 0 ? null : queue.next().orElse(null);
        if (reread == null) {
            return false;
        }
        if (reader == null) {
            reader = new RangeReader(channel.server(), channel.snapshotSettings());
        }
        long start = System.nanoTime();
        Tally tally = tallyOf(reread);
        if (tally.mustSee == null
                && channel.repairs()
                && reread.purpose() != Reread.Purpose.SOME_ROWS) {
            tally.mustSee = stream;
        }
        long rows =
                reread.keys().isEmpty()
                        ? Math.min(tally.chunkRows, channel.source().chunkSize())
                        : reread.keys().size();
        Chunk chunk =
                reader.readChunk(
                        new ChunkRequest(reread, rows, stream, tally.mustSee),
                        range ->
                                new RangeReader.Connected(
                                        channel.connect(stream, List.of()), null));
        lastUseNanos = System.nanoTime();
        if (chunk == null) {
            if (!tally.hasWaited) {
                tally.hasWaited = true;
                LOG.info(
                        "Channel {} waits for another session's lock or commit before it reads {}.",
                        channel.name(),
                        reread.table());
            }
            retryNanos = lastUseNanos + PAUSE_PER_WAIT * (lastUseNanos - start);
            return false;
        }
        held = new Held(reread, chunk, System.nanoTime() - start);
        return true;
    }

    private Tally tallyOf(Reread reread) {
        return reread.purpose() == Reread.Purpose.SOME_ROWS
                ? new Tally()
                : tallies.computeIfAbsent(reread.table(), table -> new Tally());
    }

    void dropChunkOf(TableId table) {
        if (held != null && held.reread().table().equals(table)) {
            held = null;
        }
    }

    /** The queue has been restored, so a read that has not begun may stand for later causes too. */
    void queueRestored() {
        tallies.clear();
    }

    /** Forgets the chunk that waits, and the connections, which may lead to a former server. */
    void disconnect() throws IOException {
        held = null;
        if (reader != null) {
            reader.disconnect();
        }
    }

    @Override
    public void close() throws IOException {
        if (reader != null) {
            reader.close();
        }
    }

    private final class ChunkOutput implements RangeOutput {
        private final Held source;
        private final long eventMillis;
        private final boolean wholeTable;
        private final Tally tally;
        private Reread reread;
        private int unflushedRows;

        ChunkOutput(Held source, long eventMillis) {
            this.source = source;
            this.eventMillis = eventMillis;
            reread = source.reread();
            wholeTable = reread.purpose() != Reread.Purpose.SOME_ROWS;
            tally = tallyOf(reread);
        }

        void emit() throws IOException {
            long start = System.nanoTime();
            long rowsBefore = tally.rows;
            if (wholeTable && source.chunk().isFirst()) {
                LOG.info(
                        "Channel {} reads {} again. The cause: {}.",
                        channel.name(),
                        reread.table(),
                        reread.cause());
                reread = policy.starting(reread);
                batcher.rereadStarted(reread, eventMillis);
            }
            source.chunk().emit(this);
            long nanos = System.nanoTime() - start;
            queue.spend(reread, source.readNanos() + nanos);

            // The wait for the first row is left out, as a smaller chunk would not shorten it.
            double share = (double) CHUNK_NANOS / (source.chunk().spoolNanos() + nanos);
            tally.chunkRows =
                    Math.max(
                            MIN_CHUNK_ROWS,
                            (long) ((tally.rows - rowsBefore) * Math.min(share, MAX_CHUNK_GROWTH)));
        }

        @Override
        public void row(Change insert) {
            if (wholeTable) {
                batcher.rereadRow(insert, eventMillis);
            } else {
                batcher.snapshotChange(insert, eventMillis);
            }
            unflushedRows++;
        }

        @Override
        public boolean isFull() {
            return batcher.isFull();
        }

        /** A chunk holds no read view, so its flush may block for any length of time. */
        @Override
        public boolean awaitRoom(long deadline) {
            return true;
        }

        @Override
        public void flush(KeyRange progress) throws IOException {
            tally.rows += unflushedRows;
            metrics.reread(unflushedRows, wholeTable && progress.done());
            unflushedRows = 0;
            Reread reached = reread.at(progress);
            queue.advance(reread, progress.done() ? null : reached);
            reread = reached;
            if (wholeTable && progress.done()) {
                batcher.rereadFinished(reread, eventMillis);
                tallies.remove(reread.table());
                LOG.info(
                        "Channel {} has read {} again: {} rows in {} ms.",
                        channel.name(),
                        reread.table(),
                        tally.rows,
                        TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - tally.startNanos));
            }
            flush.run();
        }
    }
}

package io.github.flinkbinlog.snapshot;

import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.change.log.ServerBinlog;
import io.github.flinkbinlog.change.reader.ChangeHandler;
import io.github.flinkbinlog.change.reader.ChangeReader;
import io.github.flinkbinlog.change.reader.StopCondition;
import io.github.flinkbinlog.change.transaction.ResumeState;
import io.github.flinkbinlog.change.transaction.Transaction;
import io.github.flinkbinlog.change.visibility.WindowScanner;
import io.github.flinkbinlog.client.Connection;
import io.github.flinkbinlog.schema.Column;
import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.schema.history.SchemaState;
import io.github.flinkbinlog.value.Row;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.annotation.Nullable;

/**
 * The last logged state of each row that changed in a read view's window. The view may or may not
 * see such a change, so its version of these rows is dropped, and this one is emitted instead.
 * Other comments call this patching the view, and Flink CDC calls it the backfill.
 */
final class BackfillBuffer implements ChangeHandler {
    /** A window this large is rare, so it is cheaper to open another view than to buffer it. */
    private static final long MAX_BYTES = 32 << 20;

    private static final int BYTES_PER_KEY = 200;
    private static final int BUCKET_SIZE = 64;

    /** A row as of the window's end. */
    record Version(TableDefinition table, Row row) {}

    private final KeyRange range;
    private final KeyOrder order;
    private final Set<RowKey> changed = new HashSet<>();
    private final Map<RowKey, Version> present = new HashMap<>();

    /**
     * The keys still to be emitted. The buckets are in key order. Sorting text keys needs the
     * server, so a bucket is split only when its turn comes.
     */
    private final Deque<List<RowKey>> buckets = new ArrayDeque<>();

    private final @Nullable Predicate<String> wholeRowsOf;
    private @Nullable KeyReader keys;
    private boolean hasPartialRow;
    private long bytes;

    /**
     * @param wholeRowsOf the columns that every buffered row has to have, or null to take any row
     */
    BackfillBuffer(KeyRange range, Connection connection, @Nullable Predicate<String> wholeRowsOf) {
        this.wholeRowsOf = wholeRowsOf;
        this.range = range;
        this.order = new KeyOrder(range.key(), connection);
    }

    /** Reads the changes of a window. Returns false if they are too many, or lack columns. */
    boolean read(ServerBinlog log, WindowScanner.Window window, SchemaState schemas)
            throws IOException {
        ResumeState from = new ResumeState(window.low(), schemas, List.of());
        try (ChangeReader reader =
                new ChangeReader(
                        log,
                        from,
                        schemas.filter(),
                        StopCondition.at(window.high(), false),
                        true)) {
            while (reader.step(this) != ChangeReader.Step.ENDED) {
                if (hasPartialRow || (bytes > MAX_BYTES && changed.size() > 2)) {
                    return false;
                }
            }
            if (!reader.offset().hasReached(window.high())) {
                throw new IOException("the log ends before " + window.high());
            }
        }
        buckets.add(new ArrayList<>(present.keySet()));
        RowKey cursor = range.cursor();
        if (cursor != null) {
            takeUpTo(cursor);
        }
        return true;
    }

    @Override
    public boolean wants(TableId table, Transaction transaction) {
        return table.equals(range.table());
    }

    @Override
    public void change(Change change, Transaction transaction) {
        if (range.key().isNone()) {
            changed.add(new RowKey(List.of()));
            return;
        }
        keys = KeyReader.reuse(keys, range.key(), change.table());
        Row before = change.before();
        Row after = change.after();
        if (isPartial(change, keys)) {
            hasPartialRow = true;
            return;
        }
        if (before != null) {
            Version gone = present.remove(touch(keys.read(before, null)));
            bytes -= gone == null ? 0 : gone.row().size();
        }
        if (after != null) {
            present.put(touch(keys.read(after, before)), new Version(change.table(), after.copy()));
            bytes += after.size();
        }
    }

    private boolean isPartial(Change change, KeyReader reader) {
        if (wholeRowsOf == null) {
            return false;
        }
        Row before = change.before();
        Row after = change.after();
        List<Column> columns = change.table().columns();
        return (before != null && !reader.canRead(before, null))
                || (after != null
                        && (!reader.canRead(after, null)
                                || IntStream.range(0, columns.size())
                                        .anyMatch(
                                                i ->
                                                        !after.isPresent(i)
                                                                && !columns.get(i).hidden()
                                                                && wholeRowsOf.test(
                                                                        columns.get(i).name()))));
    }

    private RowKey touch(RowKey key) {
        bytes += changed.add(key) ? BYTES_PER_KEY : 0;
        return key;
    }

    boolean isEmpty() {
        return changed.isEmpty();
    }

    boolean replaces(RowKey key) {
        return changed.contains(key);
    }

    /** Removes and returns the rows up to a key, or all rows if the key is null. */
    List<Version> takeUpTo(@Nullable RowKey last) throws IOException {
        List<RowKey> due = new ArrayList<>();
        while (!buckets.isEmpty()) {
            List<RowKey> bucket = buckets.removeFirst();
            if (last == null) {
                due.addAll(bucket);
            } else if (bucket.size() > BUCKET_SIZE) {
                List<List<RowKey>> parts = partition(bucket, bucket.get(bucket.size() / 2));
                buckets.addFirst(parts.get(2));
                buckets.addFirst(parts.get(1));
                buckets.addFirst(parts.get(0));
            } else {
                List<List<RowKey>> parts = partition(bucket, last);
                due.addAll(parts.get(0));
                due.addAll(parts.get(1));
                if (!parts.get(2).isEmpty()) {
                    buckets.addFirst(parts.get(2));
                    break;
                }
            }
        }
        return due.stream().map(present::remove).toList();
    }

    /** The keys before, at and after a pivot. */
    private List<List<RowKey>> partition(List<RowKey> bucket, RowKey pivot) throws IOException {
        List<List<RowKey>> parts = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        int[] signs = order.compare(bucket, pivot);
        for (int i = 0; i < signs.length; i++) {
            parts.get(Integer.signum(signs[i]) + 1).add(bucket.get(i));
        }
        return parts;
    }
}

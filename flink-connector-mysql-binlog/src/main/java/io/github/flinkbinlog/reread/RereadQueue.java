package io.github.flinkbinlog.reread;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.change.Change;
import io.github.flinkbinlog.schema.TableId;
import io.github.flinkbinlog.snapshot.KeyBatch;
import io.github.flinkbinlog.snapshot.Reread;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.annotation.Nullable;

/**
 * The tables that one stream has to read again, and whose turn it is. Requests for one table merge
 * until its read starts. A request that comes after that waits for the read to end, so that a cause
 * which keeps recurring cannot keep a read from finishing. Used by the stream's thread.
 */
@Internal
public final class RereadQueue {
    /**
     * Past this many queries for single rows of a table, the whole table is read in their place.
     */
    private static final int MAX_KEY_BATCHES = 20;

    private final TimeBudget budget;
    private final Map<TableId, Reread> waiting = new LinkedHashMap<>();

    /** The reads of whole tables that have started, in the order of their next turns. */
    private final Map<TableId, Reread> running = new LinkedHashMap<>();

    private final Map<TableId, KeyBatch> gathering = new LinkedHashMap<>();
    private final Deque<Reread> keyBatches = new ArrayDeque<>();
    private final List<Supplier<Optional<Reread>>> sources =
            new ArrayList<>(List.of(this::nextKeyBatch, this::startWaiting, this::nextRunning));

    /**
     * @param nanoTime the clock by which rationed reads are spaced
     */
    public RereadQueue(LongSupplier nanoTime) {
        budget = new TimeBudget(nanoTime);
    }

    /** Goes back to an earlier {@link #state()}. */
    public void restore(List<Reread> state) {
        waiting.clear();
        running.clear();
        gathering.clear();
        keyBatches.clear();
        for (Reread reread : state) {
            if (reread.purpose() == Reread.Purpose.SOME_ROWS) {
                keyBatches.add(reread);
            } else if (reread.rest() != null || reread.purpose() == Reread.Purpose.NEW_TABLE) {
                running.put(reread.table(), reread);
            } else {
                request(reread.table(), reread.purpose(), reread.cause());
            }
        }
    }

    public List<Reread> state() {
        if (isEmpty()) {
            return List.of();
        }
        List<Reread> all = new ArrayList<>(running.values());
        all.addAll(waiting.values());
        all.addAll(keyBatches);
        gathering.values().forEach(batch -> all.add(batch.toReread()));
        return all;
    }

    public boolean isEmpty() {
        return waiting.isEmpty()
                && running.isEmpty()
                && gathering.isEmpty()
                && keyBatches.isEmpty();
    }

    /** How many reads of whole tables are unfinished. */
    public int tables() {
        return waiting.size() + running.size();
    }

    public boolean has(Reread.Purpose purpose) {
        return Stream.concat(waiting.values().stream(), running.values().stream())
                .anyMatch(reread -> reread.purpose() == purpose);
    }

    /** The unfinished snapshot of a new table, if it is one. */
    public @Nullable Reread snapshotOf(TableId table) {
        Reread reread = running.get(table);
        return reread != null && reread.purpose() == Reread.Purpose.NEW_TABLE ? reread : null;
    }

    public void request(TableId table, Reread.Purpose purpose, String cause) {
        Reread earlier = waiting.get(table);
        if (earlier == null || purpose.compareTo(earlier.purpose()) < 0) {
            waiting.put(table, Reread.of(table, purpose, cause));
        }
    }

    /** Starts a read at once, in place of any that its table has. */
    public void startOver(Reread reread) {
        waiting.remove(reread.table());
        running.put(reread.table(), reread);
    }

    /** Asks for the row that a change leaves, or for its whole table where that cannot be. */
    public void requestRow(Change change) {
        TableId table = change.table().id();
        KeyBatch batch = gathering.get(table);
        if (batch == null || !batch.takes(change.table())) {
            closeBatch(table);
            batch = new KeyBatch(change.table());
        }
        if (!batch.add(change)) {
            request(table, Reread.Purpose.RATIONED, "row images without its key");
        }
        if (!batch.isEmpty()) {
            gathering.put(table, batch);
        }
    }

    private void closeBatch(TableId table) {
        KeyBatch batch = gathering.remove(table);
        if (batch == null) {
            return;
        }
        keyBatches.add(batch.toReread());
        if (keyBatches.stream().filter(other -> other.table().equals(table)).count()
                > MAX_KEY_BATCHES) {
            keyBatches.removeIf(other -> other.table().equals(table));
            request(table, Reread.Purpose.RATIONED, "many partial row images");
        }
    }

    /** The read whose next chunk is due. Single rows, new requests and running reads take turns. */
    public Optional<Reread> next() {
        Optional<Reread> next = Optional.empty();
        for (int i = 0; i < sources.size() && next.isEmpty(); i++) {
            next = sources.get(0).get();
            Collections.rotate(sources, -1);
        }
        return next;
    }

    private Optional<Reread> nextKeyBatch() {
        if (keyBatches.isEmpty() && !gathering.isEmpty()) {
            closeBatch(gathering.keySet().iterator().next());
        }
        return Optional.ofNullable(keyBatches.peek());
    }

    private Optional<Reread> startWaiting() {
        Optional<Reread> first =
                waiting.values().stream()
                        .filter(reread -> !running.containsKey(reread.table()))
                        .filter(
                                reread ->
                                        reread.purpose() != Reread.Purpose.RATIONED
                                                || budget.allows(reread.table()))
                        .findFirst();
        first.ifPresent(reread -> running.put(reread.table(), waiting.remove(reread.table())));
        return first;
    }

    private Optional<Reread> nextRunning() {
        Optional<Reread> first = running.values().stream().findFirst();
        first.ifPresent(reread -> running.put(reread.table(), running.remove(reread.table())));
        return first;
    }

    /**
     * Notes the progress of a read that {@link #next} returned.
     *
     * @param after null if the read has ended
     */
    public void advance(Reread before, @Nullable Reread after) {
        if (before.purpose() == Reread.Purpose.SOME_ROWS) {
            if (keyBatches.remove(before) && after != null) {
                keyBatches.addFirst(after);
            }
        } else {
            running.compute(before.table(), (table, former) -> after);
        }
    }

    /** Notes the time that one chunk of a read has taken. */
    public void spend(Reread reread, long nanos) {
        if (reread.purpose() == Reread.Purpose.RATIONED) {
            budget.spend(reread.table(), nanos);
        }
    }
}

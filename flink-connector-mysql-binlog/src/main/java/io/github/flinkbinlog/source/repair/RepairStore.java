package io.github.flinkbinlog.source.repair;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.Stream;
import javax.annotation.Nullable;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.api.common.state.ListStateDescriptor;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeutils.base.LongSerializer;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.api.common.typeutils.base.array.LongPrimitiveArraySerializer;
import org.apache.flink.runtime.state.KeyedStateBackend;
import org.apache.flink.runtime.state.VoidNamespace;
import org.apache.flink.runtime.state.VoidNamespaceSerializer;

/**
 * The keyed state of the {@link RepairOperator}. Each method acts on the operator's present bucket.
 */
final class RepairStore {
    private static final long[] NO_ORIGINS = {};

    // Savepoints have these names and types.
    private final MapStateDescriptor<String, byte[]> rowsDescriptor =
            new MapStateDescriptor<>(
                    "rows", StringSerializer.INSTANCE, ImmutableBytesSerializer.INSTANCE);
    private final ListStateDescriptor<byte[]> unchangedKeysDescriptor =
            new ListStateDescriptor<>("unchanged-keys", ImmutableBytesSerializer.INSTANCE);
    private final MapStateDescriptor<String, long[]> originsDescriptor =
            new MapStateDescriptor<>(
                    "origins", StringSerializer.INSTANCE, LongPrimitiveArraySerializer.INSTANCE);
    private final MapStateDescriptor<Long, Long> sweepsDescriptor =
            new MapStateDescriptor<>("sweeps", LongSerializer.INSTANCE, LongSerializer.INSTANCE);

    private final KeyedStateBackend<Integer> backend;

    /** For each primary key, the origins that have a row with it, in the order of their inserts. */
    private final MapState<String, long[]> origins;

    /** For each origin whose sweep is still to be done, the generation that rows need to stay. */
    private final MapState<Long, Long> sweeps;

    private MapState<String, byte[]> rows;
    private long rowsOrigin;

    RepairStore(KeyedStateBackend<Integer> backend) throws Exception {
        this.backend = backend;
        origins =
                backend.getPartitionedState(
                        VoidNamespace.INSTANCE,
                        VoidNamespaceSerializer.INSTANCE,
                        originsDescriptor);
        sweeps =
                backend.getPartitionedState(
                        VoidNamespace.INSTANCE, VoidNamespaceSerializer.INSTANCE, sweepsDescriptor);
        rows = backend.getPartitionedState(rowsOrigin, LongSerializer.INSTANCE, rowsDescriptor);
    }

    /**
     * One origin's rows by primary key, valid until the next call. The origin is the state's
     * namespace, so that its rows can be listed without passing over those of others.
     */
    MapState<String, byte[]> rowsOf(long origin) throws Exception {
        if (origin != rowsOrigin) {
            rows = backend.getPartitionedState(origin, LongSerializer.INSTANCE, rowsDescriptor);
            rowsOrigin = origin;
        }
        return rows;
    }

    /** The blocks of one origin's {@link UnchangedKeys}, valid until the next call. */
    ListState<byte[]> unchangedKeysOf(long origin) throws Exception {
        return backend.getPartitionedState(
                origin, LongSerializer.INSTANCE, unchangedKeysDescriptor);
    }

    /** The heap backend keeps a map that an iterator has emptied. */
    void releaseIfEmpty(long origin) throws Exception {
        if (rowsOf(origin).isEmpty()) {
            rows.clear();
        }
    }

    /** Notes that an origin has got a row with a key that it did not have. */
    void addOrigin(String key, long origin) throws Exception {
        long[] earlier = Objects.requireNonNullElse(origins.get(key), NO_ORIGINS);
        long[] all = Arrays.copyOf(earlier, earlier.length + 1);
        all[earlier.length] = origin;
        origins.put(key, all);
    }

    /**
     * Notes that an origin has no row with a key. Returns the latest one that still has, if any.
     */
    OptionalLong removeOrigin(String key, long origin) throws Exception {
        long[] all = Objects.requireNonNullElse(origins.get(key), NO_ORIGINS);
        long[] others = Arrays.stream(all).filter(other -> other != origin).toArray();
        if (others.length == 0) {
            origins.remove(key);
            return OptionalLong.empty();
        }
        origins.put(key, others);
        return OptionalLong.of(others[others.length - 1]);
    }

    void noteSweep(long origin, long generation) throws Exception {
        Long noted = sweeps.get(origin);
        sweeps.put(origin, noted == null ? generation : Math.max(noted, generation));
    }

    /** Removes and returns one noted sweep, as its origin and generation. */
    @Nullable
    Map.Entry<Long, Long> takeSweep() throws Exception {
        Iterator<Map.Entry<Long, Long>> noted = sweeps.iterator();
        if (!noted.hasNext()) {
            return null;
        }
        Map.Entry<Long, Long> first = noted.next();
        Map.Entry<Long, Long> sweep = Map.entry(first.getKey(), first.getValue());
        sweeps.remove(sweep.getKey());
        return sweep;
    }

    /** All of the subtask's buckets that have a noted sweep. */
    BitSet bucketsWithSweeps() {
        BitSet buckets = new BitSet();
        try (Stream<Integer> keys =
                backend.getKeys(sweepsDescriptor.getName(), VoidNamespace.INSTANCE)) {
            keys.forEach(buckets::set);
        }
        return buckets;
    }
}

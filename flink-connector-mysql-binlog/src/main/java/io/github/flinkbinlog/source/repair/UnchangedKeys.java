package io.github.flinkbinlog.source.repair;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.source.format.row.RepairRecord;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.state.ListState;
import org.apache.flink.streaming.api.operators.KeyContext;

/**
 * The keys of the rows that a comparison has found unchanged, which a sweep has to spare.
 *
 * <p>That is usually almost the whole table. Writing each row again with the new generation would
 * replace all of the state: garbage on the heap, and on RocksDB compactions and a full checkpoint.
 * So the keys are gathered in memory instead, and appended to a list in each bucket, in blocks. A
 * block is a generation, followed by keys that each have their length in front.
 */
final class UnchangedKeys {
    private static final int MAX_GATHERED_BYTES = 1 << 20;

    /** What the keys of one block have in common. */
    private record Group(int bucket, long origin, long generation) {}

    private final RepairStore store;
    private final KeyContext operator;

    /** The blocks that are not in state yet. Several channels may be comparing at once. */
    private final Map<Group, ByteBuilder> gathered = new HashMap<>();

    private long gatheredBytes;

    UnchangedKeys(RepairStore store, KeyContext operator) {
        this.store = store;
        this.operator = operator;
    }

    /** Notes that a record's row exists as of the record's generation. */
    void add(byte[] record, String key) throws Exception {
        if (gatheredBytes >= MAX_GATHERED_BYTES) {
            writeToState();
        }
        Group group =
                new Group(
                        RepairRecord.bucket(record),
                        RepairRecord.origin(record),
                        RepairRecord.generation(record));
        gathered.computeIfAbsent(group, UnchangedKeys::newBlock)
                .lenencBytes(key.getBytes(StandardCharsets.ISO_8859_1));
        gatheredBytes += key.length();
    }

    private static ByteBuilder newBlock(Group group) {
        return new ByteBuilder().i64(group.generation());
    }

    /** Call it before each checkpoint. It leaves the operator at its present bucket. */
    void writeToState() throws Exception {
        if (gathered.isEmpty()) {
            return;
        }
        Object present = operator.getCurrentKey();
        for (Map.Entry<Group, ByteBuilder> block : gathered.entrySet()) {
            operator.setCurrentKey(block.getKey().bucket());
            store.unchangedKeysOf(block.getKey().origin()).add(block.getValue().toByteArray());
        }
        operator.setCurrentKey(present);
        gathered.clear();
        gatheredBytes = 0;
    }

    /**
     * Returns the present bucket's keys of an origin that were found unchanged in a generation or
     * later, and forgets the earlier ones. The returned ones stay in state, because the marker of
     * an earlier comparison can still follow that of a TRUNCATE.
     */
    Set<String> retainSince(long origin, long generation) throws Exception {
        writeToState();
        ListState<byte[]> state = store.unchangedKeysOf(origin);
        Iterable<byte[]> blocks = state.get();
        Set<String> keys = new HashSet<>();
        List<byte[]> retained = new ArrayList<>();
        for (byte[] block : blocks == null ? List.<byte[]>of() : blocks) {
            ByteCursor in = new ByteCursor(block);
            if (in.i64() >= generation) {
                retained.add(block);
                while (in.hasRemaining()) {
                    keys.add(new String(in.lenencBytes(), StandardCharsets.ISO_8859_1));
                }
            }
        }
        state.update(retained);
        return keys;
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.schema.TableId;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.table.data.binary.BinaryRowData;

/**
 * The layout of the records that a repairing source sends to its keyed operator. A record is a
 * plain byte array, which Flink can ship and checkpoint as it is:
 *
 * <pre>
 * row | key | for a patch, one byte for each field: whether the row has it | trailer
 * </pre>
 *
 * <p>The row comes first, so that the operator can emit it with no copy. The bucket and the origin
 * are part of the stored state, so their hash functions must never change.
 */
@Internal
public final class RepairRecord {
    /**
     * Rows are spread over this many keys of Flink's by their primary key. A marker is sent to
     * each, so it stays in order with all rows at any parallelism.
     */
    public static final int BUCKETS = 1024;

    private static final VarHandle LONG =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INT =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    // The trailer's fields, by their distance from the record's end.
    private static final int ORIGIN = 29;
    private static final int GENERATION = 21;
    private static final int ROW_LENGTH = 13;
    private static final int KEY_LENGTH = 9;
    private static final int BUCKET = 5;
    private static final int TYPE = 1;

    /** What a record tells the operator. Unaligned checkpoints store the ordinal. */
    public enum Type {
        /** A logged insert, a row of the first snapshot, or one that was read by its key. */
        INSERT,
        /** A logged update, with the whole new row. */
        UPDATE,
        /** A logged update with only some fields. The others have not changed. */
        PATCH,
        /** A logged delete, with its row if the binlog has all of it. */
        DELETE,
        /** A row of a comparison, which a sweep will follow. */
        COMPARE,
        /** The end of a comparison. In place of a key it has a description for the log. */
        SWEEP,
        /** A former row that a sink may have kept from a failed attempt. It changes no state. */
        STALE;

        private static final Type[] ALL = values();
    }

    private RepairRecord() {}

    /** Makes a record with only its trailer filled in, but for the bucket. */
    static byte[] allocate(
            Type type, long origin, long generation, int rowLength, int keyLength, int maskLength) {
        byte[] record = new byte[Math.addExact(rowLength, keyLength + maskLength + ORIGIN)];
        int end = record.length;
        LONG.set(record, end - ORIGIN, origin);
        LONG.set(record, end - GENERATION, generation);
        INT.set(record, end - ROW_LENGTH, rowLength);
        INT.set(record, end - KEY_LENGTH, keyLength);
        record[end - TYPE] = (byte) type.ordinal();
        return record;
    }

    static void setBucket(byte[] record, int bucket) {
        INT.set(record, record.length - BUCKET, bucket);
    }

    /**
     * Puts the most significant byte first in the word of each of the key's fields. RocksDB then
     * keeps numbers in the order in which a comparison looks them up, and reads each block once.
     */
    static void sortKeyByValue(byte[] record, int fields) {
        for (int i = 0, at = rowLength(record); i < fields; i++, at += Long.BYTES) {
            LONG.set(record, at, Long.reverseBytes((long) LONG.get(record, at)));
        }
    }

    /** The bucket of the key in a record. A binary row is made of whole words. */
    static int bucketOfKey(byte[] record) {
        long hash = 0;
        int start = rowLength(record);
        for (int at = start, end = start + keyLength(record); at < end; at += Long.BYTES) {
            hash = (hash ^ (long) LONG.get(record, at)) * 0x9e3779b97f4a7c15L;
            hash ^= hash >>> 32;
        }
        return (int) (hash * 0x9e3779b97f4a7c15L >>> 32) & BUCKETS - 1;
    }

    /** A number that stands for one table of one channel. */
    static long originOf(String channel, TableId table) {
        ByteBuilder name = new ByteBuilder().lenencString(channel);
        table.writeTo(name);
        UUID digest = UUID.nameUUIDFromBytes(name.toByteArray());
        return digest.getMostSignificantBits() ^ digest.getLeastSignificantBits();
    }

    public static Type type(byte[] record) {
        return Type.ALL[record[record.length - TYPE]];
    }

    public static int bucket(byte[] record) {
        return (int) INT.get(record, record.length - BUCKET);
    }

    public static long origin(byte[] record) {
        return (long) LONG.get(record, record.length - ORIGIN);
    }

    public static long generation(byte[] record) {
        return (long) LONG.get(record, record.length - GENERATION);
    }

    /** The length of the row at the record's start, or 0 if it has none. */
    public static int rowLength(byte[] record) {
        return (int) INT.get(record, record.length - ROW_LENGTH);
    }

    private static int keyLength(byte[] record) {
        return (int) INT.get(record, record.length - KEY_LENGTH);
    }

    public static boolean hasWholeRow(byte[] record) {
        return rowLength(record) > 0 && type(record) != Type.PATCH;
    }

    /** The key's bytes, one to a character, as a map on the heap needs a key with a hash code. */
    public static String key(byte[] record) {
        return new String(
                record, rowLength(record), keyLength(record), StandardCharsets.ISO_8859_1);
    }

    public static String description(byte[] sweep) {
        return new String(sweep, 0, keyLength(sweep), StandardCharsets.UTF_8);
    }

    public static boolean hasField(byte[] patch, int field) {
        return patch[rowLength(patch) + keyLength(patch) + field] != 0;
    }

    /** A view of the row at the start of an array. */
    public static BinaryRowData rowIn(byte[] bytes, int length, int arity) {
        BinaryRowData row = new BinaryRowData(arity);
        row.pointTo(MemorySegmentFactory.wrap(bytes), 0, length);
        return row;
    }
}

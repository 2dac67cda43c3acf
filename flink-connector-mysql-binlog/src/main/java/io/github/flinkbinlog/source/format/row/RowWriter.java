package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.flink.core.memory.MemorySegmentFactory;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.types.RowKind;

/**
 * Lays one row out as {@link BinaryRowData} reads it: the kind and the null bits, a word for each
 * field, then the values that need more than a word.
 *
 * <p>Flink compares and hashes binary rows by their bytes. So fields are written in order, and
 * every byte is the one that Flink's own serializer would write. That one cannot be used here, as
 * it takes each value as an object.
 */
final class RowWriter {
    private static final VarHandle WORD =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final boolean LITTLE_ENDIAN = ByteOrder.nativeOrder() == ByteOrder.LITTLE_ENDIAN;
    private static final int MAX_INLINE_BYTES = 7;
    private static final int MAX_KEPT_BYTES = 1 << 20;
    private static final int MAX_ROW_BYTES = Integer.MAX_VALUE - 8;

    private final int arity;
    private final int headerSize;
    private final int fixedSize;
    private byte[] scratch;
    private int size;
    private ByteBuilder text = new ByteBuilder();

    RowWriter(int arity) {
        this.arity = arity;
        headerSize = BinaryRowData.calculateBitSetWidthInBytes(arity);
        fixedSize = headerSize + 8 * arity;
        scratch = new byte[fixedSize + 256];
    }

    void begin(RowKind kind) {
        for (int at = 0; at < headerSize; at += 8) {
            WORD.set(scratch, at, 0L);
        }
        scratch[0] = kind.toByteValue();
        size = fixedSize;
    }

    RowKind kind() {
        return RowKind.fromByteValue(scratch[0]);
    }

    RowData finish() {
        BinaryRowData row = new BinaryRowData(arity);
        row.pointTo(MemorySegmentFactory.wrap(Arrays.copyOf(scratch, size)), 0, size);
        releaseLargeBuffers();
        return row;
    }

    int size() {
        return size;
    }

    /** As {@link #finish}, but copies the row from one of its bytes on into a place in an array. */
    void finishInto(int from, byte[] target, int at) {
        System.arraycopy(scratch, from, target, at, size - from);
        releaseLargeBuffers();
    }

    private void releaseLargeBuffers() {
        if (scratch.length > fixedSize + MAX_KEPT_BYTES) {
            scratch = new byte[fixedSize + 256];
        }
        if (text.array().length > MAX_KEPT_BYTES) {
            text = new ByteBuilder();
        }
    }

    /** Empties and returns the space in which a field's value is put together. */
    ByteBuilder startText() {
        text.clear();
        return text;
    }

    ByteBuilder text() {
        return text;
    }

    boolean holdsSameRowAs(RowWriter other) {
        return Arrays.equals(scratch, 0, size, other.scratch, 0, other.size);
    }

    void writeNull(int field) {
        int bit = field + BinaryRowData.HEADER_SIZE_IN_BITS;
        scratch[bit >>> 3] |= (byte) (1 << (bit & 7));
        writeLong(field, 0);
    }

    void writeLong(int field, long value) {
        WORD.set(scratch, headerSize + 8 * field, value);
    }

    /** Writes the low bits of a value as a primitive of that width. */
    void writeBits(int field, long value, int bits) {
        long high = value << 64 - bits;
        writeLong(field, LITTLE_ENDIAN ? high >>> 64 - bits : high);
    }

    void writeBytes(int field, byte[] source, int offset, int length) {
        if (length <= MAX_INLINE_BYTES) {
            long word = (0x80L | length) << 56;
            for (int i = 0; i < length; i++) {
                word |= (source[offset + i] & 0xffL) << 8 * (LITTLE_ENDIAN ? i : 6 - i);
            }
            writeLong(field, word);
        } else {
            int at = reserve(length + 7L & ~7L);
            WORD.set(scratch, size - 8, 0L);
            System.arraycopy(source, offset, scratch, at, length);
            writeLong(field, (long) at << 32 | length);
        }
    }

    void writeBytes(int field, byte[] source) {
        writeBytes(field, source, 0, source.length);
    }

    /**
     * Writes a decimal of more than 18 digits, which is stored as its shortest two's complement.
     */
    void writeWideDecimal(int field, long unscaled) {
        int length = (64 - Long.numberOfLeadingZeros(unscaled < 0 ? ~unscaled : unscaled)) / 8 + 1;
        int at = reserveDecimal(field, length);
        for (int i = 0; i < length; i++) {
            scratch[at + i] = (byte) (unscaled >> 8 * (length - 1 - i));
        }
    }

    void writeWideDecimal(int field, BigInteger unscaled) {
        byte[] bytes = unscaled.toByteArray();
        int at = reserveDecimal(field, bytes.length);
        System.arraycopy(bytes, 0, scratch, at, bytes.length);
    }

    /** Writes a timestamp of more than three fraction digits. */
    void writeWideTimestamp(int field, long millis, int nanoOfMillisecond) {
        int at = reserve(8);
        WORD.set(scratch, at, millis);
        writeLong(field, (long) at << 32 | nanoOfMillisecond);
    }

    private int reserveDecimal(int field, int length) {
        int at = reserve(16);
        WORD.set(scratch, at, 0L);
        WORD.set(scratch, at + 8, 0L);
        writeLong(field, (long) at << 32 | length);
        return at;
    }

    private int reserve(long count) {
        int at = size;
        if (count > scratch.length - at) {
            grow(at + count);
        }
        size += (int) count;
        return at;
    }

    private void grow(long needed) {
        if (needed > MAX_ROW_BYTES) {
            throw new BinlogException(
                    "A row exceeds Flink's limit of 2 GB. Leave its largest column undeclared.");
        }
        long doubled = Math.min(2L * scratch.length, MAX_ROW_BYTES);
        scratch = Arrays.copyOf(scratch, (int) Math.max(needed, doubled));
    }
}

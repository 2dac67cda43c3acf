package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.Internal;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import javax.annotation.Nullable;

/**
 * Reads forward through part of an array, little-endian unless a method says otherwise. Reading
 * past the end throws {@link CorruptDataException} before anything is allocated.
 */
@Internal
public final class ByteCursor {
    private static final VarHandle SHORT =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INT =
            MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONG =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private byte[] array;
    private int position;
    private int limit;
    private int formatVersion = StoredFormat.CURRENT_VERSION;

    public ByteCursor(byte[] array) {
        this(array, 0, array.length);
    }

    public ByteCursor(byte[] array, int offset, int length) {
        this.array = array;
        reset(array, offset, length);
    }

    /** Returns a cursor over state that was stored in the given {@link StoredFormat} version. */
    public static ByteCursor ofStoredState(byte[] state, int formatVersion) {
        ByteCursor cursor = new ByteCursor(state);
        cursor.formatVersion = formatVersion;
        return cursor;
    }

    /** The {@link StoredFormat} version of the state that is being read. */
    public int formatVersion() {
        return formatVersion;
    }

    /** Points this cursor at other bytes, so that a hot loop needs only one. */
    public void reset(byte[] array, int offset, int length) {
        if (offset < 0 || length < 0 || length > array.length - offset) {
            throw new CorruptDataException(
                    length + " bytes at " + offset + " do not lie within " + array.length);
        }
        this.array = array;
        this.position = offset;
        this.limit = offset + length;
    }

    public byte[] array() {
        return array;
    }

    /** The index in {@link #array()} of the next byte. */
    public int position() {
        return position;
    }

    /** The index in {@link #array()} after the last byte. */
    public int limit() {
        return limit;
    }

    public int remaining() {
        return limit - position;
    }

    public boolean hasRemaining() {
        return position < limit;
    }

    /** Skips bytes, and returns the index in {@link #array()} of the first of them. */
    public int skip(long length) {
        int start = position;
        position += requireRemaining(length);
        return start;
    }

    /**
     * Returns {@code length} if at least that many bytes remain, and throws otherwise. It also
     * checks a count of items, since each item takes at least one byte.
     */
    public int requireRemaining(long length) {
        if (length < 0 || length > limit - position) {
            throw new CorruptDataException(
                    "a field needs "
                            + Long.toUnsignedString(length)
                            + " bytes, but only "
                            + remaining()
                            + " remain");
        }
        return (int) length;
    }

    public int peek() {
        requireRemaining(1);
        return array[position] & 0xff;
    }

    public int u8() {
        return array[skip(1)] & 0xff;
    }

    public int u16() {
        return (short) SHORT.get(array, skip(2)) & 0xffff;
    }

    public int i32() {
        return (int) INT.get(array, skip(4));
    }

    public long u32() {
        return i32() & 0xffffffffL;
    }

    public long i64() {
        return (long) LONG.get(array, skip(8));
    }

    /** An unsigned integer of up to eight bytes. */
    public long unsigned(int width) {
        int start = skip(width);
        long value = 0;
        for (int i = width - 1; i >= 0; i--) {
            value = value << 8 | (array[start + i] & 0xff);
        }
        return value;
    }

    /** An unsigned big-endian integer of up to eight bytes. */
    public long bigEndian(int width) {
        int start = skip(width);
        long value = 0;
        for (int i = 0; i < width; i++) {
            value = value << 8 | (array[start + i] & 0xff);
        }
        return value;
    }

    /** MySQL's length-encoded integer. Eight-byte values keep their bits, so may be negative. */
    public long lenenc() {
        int first = u8();
        return switch (first) {
            case 0xfc -> u16();
            case 0xfd -> unsigned(3);
            case 0xfe -> i64();
            case 0xfb, 0xff ->
                    throw new CorruptDataException(
                            "no length-encoded integer starts with byte " + first);
            default -> first;
        };
    }

    /** Reads a length-encoded length or count, and checks that at least that many bytes remain. */
    public int count() {
        return requireRemaining(lenenc());
    }

    public boolean bool() {
        return u8() != 0;
    }

    public byte[] bytes(long length) {
        int start = skip(length);
        return Arrays.copyOfRange(array, start, position);
    }

    public byte[] lenencBytes() {
        return bytes(lenenc());
    }

    /** Returns a cursor over the next {@code length} bytes, and moves this cursor past them. */
    public ByteCursor slice(long length) {
        ByteCursor slice = new ByteCursor(array, skip(length), (int) length);
        slice.formatVersion = formatVersion;
        return slice;
    }

    public String utf8(long length) {
        return new String(array, skip(length), (int) length, StandardCharsets.UTF_8);
    }

    public String lenencString() {
        return utf8(lenenc());
    }

    /** Reads what {@link ByteBuilder#list} wrote. Each item must take at least one byte. */
    public <T> List<T> list(Function<ByteCursor, T> reader) {
        List<T> items = new ArrayList<>();
        for (int i = count(); i > 0; i--) {
            items.add(reader.apply(this));
        }
        return List.copyOf(items);
    }

    public <T> @Nullable T optional(Function<ByteCursor, T> reader) {
        return bool() ? reader.apply(this) : null;
    }

    /** UTF-8 up to a zero byte, which is skipped too. */
    public String nulTerminated() {
        int end = position;
        while (end < limit && array[end] != 0) {
            end++;
        }
        String text = utf8(end - position);
        skip(1);
        return text;
    }
}

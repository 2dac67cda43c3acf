package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import javax.annotation.Nullable;

/** A growing byte array, with a write method for each read method of {@link ByteCursor}. */
@Internal
public final class ByteBuilder extends OutputStream {
    private static final int MAX_LENGTH = Integer.MAX_VALUE - 8;
    private static final VarHandle LONG =
            MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private byte[] array;
    private int length;

    public ByteBuilder() {
        this(128);
    }

    public ByteBuilder(int capacity) {
        array = new byte[capacity];
    }

    /** The backing array, which any write may replace. */
    public byte[] array() {
        return array;
    }

    public int length() {
        return length;
    }

    /** Keeps only the first {@code newLength} bytes. */
    public void truncate(int newLength) {
        length = Math.min(length, newLength);
    }

    public void clear() {
        length = 0;
    }

    /**
     * Appends {@code count} uninitialized bytes for the caller to fill, and returns the index of
     * the first.
     */
    public int extend(int count) {
        if (count > array.length - length) {
            grow(count);
        }
        int start = length;
        length += count;
        return start;
    }

    private void grow(int count) {
        long needed = (long) length + count;
        if (needed > MAX_LENGTH) {
            throw new BinlogException("A value of " + needed + " bytes exceeds Java's 2 GB limit.");
        }
        array = Arrays.copyOf(array, (int) Math.max(needed, Math.min(2L * length, MAX_LENGTH)));
    }

    public ByteBuilder u8(int value) {
        int at = extend(1);
        array[at] = (byte) value;
        return this;
    }

    public ByteBuilder u16(int value) {
        return unsigned(value, 2);
    }

    public ByteBuilder i32(int value) {
        return unsigned(value, 4);
    }

    public ByteBuilder i64(long value) {
        return unsigned(value, 8);
    }

    /** Writes the lowest {@code width} bytes of a value, little-endian. */
    public ByteBuilder unsigned(long value, int width) {
        int at = extend(width);
        if (at <= array.length - Long.BYTES) {
            // One store is faster than a loop. What it writes past the width is not part of the
            // content.
            LONG.set(array, at, value);
        } else {
            for (int i = 0; i < width; i++) {
                array[at + i] = (byte) (value >>> 8 * i);
            }
        }
        return this;
    }

    public ByteBuilder lenenc(long value) {
        if (value < 0 || value >= 1 << 24) {
            return u8(0xfe).i64(value);
        } else if (value >= 1 << 16) {
            return u8(0xfd).unsigned(value, 3);
        }
        return value < 0xfb ? u8((int) value) : u8(0xfc).u16((int) value);
    }

    public ByteBuilder bool(boolean value) {
        return u8(value ? 1 : 0);
    }

    public ByteBuilder bytes(byte[] source) {
        return bytes(source, 0, source.length);
    }

    public ByteBuilder bytes(byte[] source, int offset, int count) {
        int at = extend(count);
        System.arraycopy(source, offset, array, at, count);
        return this;
    }

    public ByteBuilder lenencBytes(byte[] source) {
        return lenenc(source.length).bytes(source);
    }

    public ByteBuilder utf8(String text) {
        return bytes(text.getBytes(StandardCharsets.UTF_8));
    }

    public ByteBuilder lenencString(String text) {
        return lenencBytes(text.getBytes(StandardCharsets.UTF_8));
    }

    /** Writes the number of items, and then each item. */
    public <T> ByteBuilder list(Collection<T> items, BiConsumer<? super T, ByteBuilder> writer) {
        lenenc(items.size());
        items.forEach(item -> writer.accept(item, this));
        return this;
    }

    public <T> ByteBuilder optional(@Nullable T item, BiConsumer<? super T, ByteBuilder> writer) {
        return list(item == null ? List.<T>of() : List.of(item), writer);
    }

    @Override
    public void write(int value) {
        u8(value);
    }

    @Override
    public void write(byte[] source, int offset, int count) {
        bytes(source, offset, count);
    }

    public byte[] toByteArray() {
        return Arrays.copyOf(array, length);
    }

    /** The content, read as UTF-8. */
    @Override
    public String toString() {
        return new String(array, 0, length, StandardCharsets.UTF_8);
    }
}

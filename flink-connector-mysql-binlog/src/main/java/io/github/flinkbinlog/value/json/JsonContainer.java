package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.FixedWidthNumbers;

/**
 * A binary JSON array or object: a count, a size, a table of keys, a table of values, then the keys
 * and values. An edit in place leaves gaps between those, so only the tables tell where they are.
 */
final class JsonContainer {
    private final byte[] bytes;
    private final int start;
    private final int width;
    private final int count;
    private final int size;
    private final int valueTable;
    private final int headerSize;

    JsonContainer(int type, byte[] bytes, int start, int limit) {
        this.bytes = bytes;
        this.start = start;
        width = type == JsonNode.LARGE_OBJECT || type == JsonNode.LARGE_ARRAY ? 4 : 2;
        check(2 * width <= limit - start);
        long claimedCount = FixedWidthNumbers.little(bytes, start, width);
        long claimedSize = FixedWidthNumbers.little(bytes, start + width, width);
        long values = 2 * width + (isObject(type) ? claimedCount * (width + 2) : 0);
        long header = values + claimedCount * (width + 1);
        check(header <= claimedSize && claimedSize <= limit - start);
        count = (int) claimedCount;
        size = (int) claimedSize;
        valueTable = start + (int) values;
        headerSize = (int) header;
    }

    static boolean isContainer(int type) {
        return type <= JsonNode.LARGE_ARRAY;
    }

    static boolean isObject(int type) {
        return type <= JsonNode.LARGE_OBJECT;
    }

    int count() {
        return count;
    }

    int headerSize() {
        return headerSize;
    }

    int limit() {
        return start + size;
    }

    int keyStart(int index) {
        return offset(keyEntry(index), keyLength(index));
    }

    int keyLength(int index) {
        return (int) FixedWidthNumbers.little(bytes, keyEntry(index) + width, 2);
    }

    int type(int index) {
        return bytes[valueTable + index * (width + 1)] & 0xff;
    }

    /** A value that is small enough is stored in its table entry, in place of an offset. */
    int valueStart(int index) {
        int type = type(index);
        int entry = valueTable + index * (width + 1) + 1;
        boolean inline =
                type >= JsonNode.LITERAL
                        && type <= (width == 4 ? JsonNode.UINT32 : JsonNode.UINT16);
        return inline ? entry : offset(entry, 1);
    }

    private int keyEntry(int index) {
        return start + 2 * width + index * (width + 2);
    }

    private int offset(int entry, int length) {
        long offset = FixedWidthNumbers.little(bytes, entry, width);
        check(offset >= headerSize && offset + length <= size);
        return start + (int) offset;
    }

    private static void check(boolean withinBounds) {
        if (!withinBounds) {
            throw new CorruptDataException("part of a JSON value lies outside it");
        }
    }
}

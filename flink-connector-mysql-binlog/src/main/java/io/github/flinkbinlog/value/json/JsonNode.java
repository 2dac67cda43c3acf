package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A JSON document that stays in its binary form except along the paths that diffs have edited. */
@Internal
public sealed interface JsonNode {
    int SMALL_OBJECT = 0;
    int LARGE_OBJECT = 1;
    int SMALL_ARRAY = 2;
    int LARGE_ARRAY = 3;
    int LITERAL = 4;
    int INT16 = 5;
    int UINT16 = 6;
    int INT32 = 7;
    int UINT32 = 8;
    int INT64 = 9;
    int UINT64 = 10;
    int DOUBLE = 11;
    int STRING = 12;
    int OPAQUE = 15;

    /** How deeply arrays and objects may be nested. The server allows 100. */
    int MAX_DEPTH = 200;

    /** An empty cell, which non-strict modes put in a NOT NULL column, is JSON's null. */
    static JsonNode of(ByteCursor document) {
        return document.hasRemaining()
                ? new Stored(document.u8(), document.array(), document.position(), document.limit())
                : new Stored(LITERAL, new byte[1], 0, 1);
    }

    /** A value in its binary form, which starts at {@code start} and must end by {@code limit}. */
    record Stored(int type, byte[] bytes, int start, int limit) implements JsonNode {}

    /** An array that can be edited. */
    record Elements(List<JsonNode> values) implements JsonNode {}

    /**
     * An object that can be edited. Its keys are in the server's order: by length, then by bytes.
     */
    record Members(NavigableMap<byte[], JsonNode> values) implements JsonNode {
        Members() {
            this(
                    new TreeMap<>(
                            Comparator.<byte[]>comparingInt(key -> key.length)
                                    .thenComparing(Arrays::compareUnsigned)));
        }
    }
}

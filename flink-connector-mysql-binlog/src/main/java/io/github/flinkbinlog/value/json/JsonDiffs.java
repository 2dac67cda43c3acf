package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.value.json.JsonNode.Elements;
import io.github.flinkbinlog.value.json.JsonNode.Members;
import io.github.flinkbinlog.value.json.JsonNode.Stored;
import io.github.flinkbinlog.value.json.JsonPath.Index;
import io.github.flinkbinlog.value.json.JsonPath.Key;
import io.github.flinkbinlog.value.json.JsonPath.Leg;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.annotation.Nullable;

/** Applies the diffs that {@code binlog_row_value_options = PARTIAL_JSON} logs for a document. */
@Internal
public final class JsonDiffs {
    private static final int REPLACE = 0;
    private static final int INSERT = 1;
    private static final int REMOVE = 2;

    private final boolean insert;
    private final List<Leg> path;

    /** Null for a removal. */
    private final @Nullable JsonNode value;

    private JsonDiffs(ByteCursor in) {
        int operation = in.u8();
        if (operation != REPLACE && operation != INSERT && operation != REMOVE) {
            throw new CorruptDataException("JSON diff operation " + operation + " is not known");
        }
        insert = operation == INSERT;
        path = JsonPath.parse(in.slice(in.lenenc()));
        value = operation == REMOVE ? null : JsonNode.of(in.slice(in.lenenc()));
    }

    public static JsonNode apply(JsonNode document, ByteCursor diffs) {
        JsonNode result = document;
        while (diffs.hasRemaining()) {
            result = found(new JsonDiffs(diffs).edit(result, 0));
        }
        return result;
    }

    /** Returns the node with this diff applied, or null if the diff removes the node itself. */
    private @Nullable JsonNode edit(JsonNode stored, int depth) {
        if (depth == path.size()) {
            return value;
        }
        JsonNode node = open(stored);
        Leg leg = path.get(depth);
        boolean adds = insert && depth == path.size() - 1;
        if (leg instanceof Key key && node instanceof Members object) {
            object.values()
                    .compute(key.name(), (name, old) -> adds ? value : edit(found(old), depth + 1));
        } else if (leg instanceof Index index && node instanceof Elements array) {
            editElement(array.values(), index.in(array.values().size()), adds, depth);
        } else {
            // Paths are logged as the statement gave them, where [0] of a non-array is the value
            // itself.
            boolean itself = leg instanceof Index index && index.distance() == 0 && !adds;
            return edit(found(itself ? node : null), depth + 1);
        }
        return node;
    }

    private void editElement(List<JsonNode> values, long index, boolean adds, int depth) {
        if (adds) {
            values.add((int) Math.max(0, Math.min(index, values.size())), found(value));
            return;
        }
        JsonNode old = found(index >= 0 && index < values.size() ? values.get((int) index) : null);
        JsonNode edited = edit(old, depth + 1);
        if (edited == null) {
            values.remove((int) index);
        } else {
            values.set((int) index, edited);
        }
    }

    private static JsonNode open(JsonNode node) {
        if (!(node instanceof Stored stored) || !JsonContainer.isContainer(stored.type())) {
            return node;
        }
        byte[] bytes = stored.bytes();
        var container = new JsonContainer(stored.type(), bytes, stored.start(), stored.limit());
        var array = new Elements(new ArrayList<>());
        var object = new Members();
        boolean isObject = JsonContainer.isObject(stored.type());
        for (int i = 0; i < container.count(); i++) {
            var child =
                    new Stored(
                            container.type(i), bytes, container.valueStart(i), container.limit());
            if (isObject) {
                int key = container.keyStart(i);
                object.values()
                        .put(Arrays.copyOfRange(bytes, key, key + container.keyLength(i)), child);
            } else {
                array.values().add(child);
            }
        }
        return isObject ? object : array;
    }

    private static JsonNode found(@Nullable JsonNode node) {
        if (node == null) {
            throw new CorruptDataException("a JSON diff does not fit the document before it");
        }
        return node;
    }
}

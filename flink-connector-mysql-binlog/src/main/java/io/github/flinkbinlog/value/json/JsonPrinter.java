package io.github.flinkbinlog.value.json;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;

/** Prints a binary JSON document exactly as the server does. */
@Internal
public final class JsonPrinter {
    private final JsonScalars scalars;
    private final ByteBuilder out;
    private final ByteCursor cursor = new ByteCursor(new byte[0]);

    /**
     * How many of the document's bytes are left to print. In a damaged document, many offsets could
     * point to one value, and the text would grow exponentially.
     */
    private long unprinted;

    private JsonPrinter(JsonDialect dialect, ByteBuilder out) {
        this.scalars = new JsonScalars(dialect, out);
        this.out = out;
    }

    public static void print(JsonNode document, JsonDialect dialect, ByteBuilder out) {
        new JsonPrinter(dialect, out).node(document, 0);
    }

    private void node(JsonNode node, int depth) {
        checkDepth(depth);
        int index = 0;
        if (node instanceof JsonNode.Stored stored) {
            unprinted = stored.limit() - stored.start();
            stored(stored.type(), stored.bytes(), stored.start(), stored.limit(), depth);
        } else if (node instanceof JsonNode.Elements array) {
            out.u8('[');
            for (JsonNode element : array.values()) {
                separate(index++);
                node(element, depth + 1);
            }
            out.u8(']');
        } else if (node instanceof JsonNode.Members object) {
            out.u8('{');
            for (var member : object.values().entrySet()) {
                separate(index++);
                key(member.getKey(), 0, member.getKey().length);
                node(member.getValue(), depth + 1);
            }
            out.u8('}');
        }
    }

    private void stored(int type, byte[] bytes, int start, int limit, int depth) {
        if (!JsonContainer.isContainer(type)) {
            cursor.reset(bytes, start, limit - start);
            scalars.print(type, cursor);
            spend(type >= JsonNode.STRING ? cursor.position() - start : 0);
            return;
        }
        checkDepth(depth + 1);
        var container = new JsonContainer(type, bytes, start, limit);
        boolean object = JsonContainer.isObject(type);
        spend(container.headerSize());
        out.u8(object ? '{' : '[');
        for (int i = 0; i < container.count(); i++) {
            separate(i);
            if (object) {
                spend(container.keyLength(i));
                key(bytes, container.keyStart(i), container.keyLength(i));
            }
            stored(container.type(i), bytes, container.valueStart(i), container.limit(), depth + 1);
        }
        out.u8(object ? '}' : ']');
    }

    private void separate(int index) {
        if (index > 0) {
            thenSpace(',');
        }
    }

    private void key(byte[] bytes, int start, int length) {
        scalars.quote(bytes, start, length);
        thenSpace(':');
    }

    private void thenSpace(char mark) {
        int at = out.extend(2);
        out.array()[at] = (byte) mark;
        out.array()[at + 1] = ' ';
    }

    private void spend(int count) {
        unprinted -= count;
        if (unprinted < 0) {
            throw new CorruptDataException("parts of a JSON value overlap");
        }
    }

    static void checkDepth(int depth) {
        if (depth > JsonNode.MAX_DEPTH) {
            throw new CorruptDataException("a JSON value nests deeper than " + JsonNode.MAX_DEPTH);
        }
    }
}

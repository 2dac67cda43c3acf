package io.github.flinkbinlog.schema.history;

import io.github.flinkbinlog.Internal;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.position.FilePosition;
import io.github.flinkbinlog.position.GtidSet;

/**
 * The definitions that the server had at a place ahead of the reader. They are the reader's own if
 * it gets there without meeting DDL on its tables.
 *
 * @param log the identity of the log that the position is in
 * @param gtids the transactions before that place, or none if the server has no GTIDs
 */
@Internal
public record LaterDefinitions(
        SchemaState schemas, String log, FilePosition position, GtidSet gtids) {

    void writeTo(ByteBuilder out) {
        schemas.writeTo(out);
        position.writeTo(out.lenencString(log));
        gtids.writeTo(out);
    }

    static LaterDefinitions readFrom(ByteCursor in) {
        return new LaterDefinitions(
                SchemaState.readFrom(in),
                in.lenencString(),
                FilePosition.readFrom(in),
                GtidSet.readFrom(in));
    }
}

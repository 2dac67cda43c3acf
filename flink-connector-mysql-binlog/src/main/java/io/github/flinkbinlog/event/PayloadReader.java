package io.github.flinkbinlog.event;

import io.airlift.compress.zstd.ZstdDecompressor;
import io.airlift.compress.zstd.ZstdInputStream;
import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.BlockInput;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;

/** Reads the events inside a compressed transaction, keeping one of them in memory at a time. */
final class PayloadReader {
    /** Setting up a zstd stream costs more than inflating a usual transaction in one call. */
    private static final int ONE_CALL_LIMIT = 256 << 10;

    private static final int MAX_WINDOW = 8 << 20;
    private static final int MAX_WINDOW_DESCRIPTOR = 13 << 3;
    private static final int FRAME_START = 6;
    private static final int SINGLE_SEGMENT = 0x20;

    private final ZstdDecompressor decompressor = new ZstdDecompressor();
    private final EventInput input = new EventInput(InputStream.nullInputStream());
    private byte[] inflated = {};
    private long remaining;

    /** Starts on a payload, and returns whether it contains any event. */
    boolean open(Event payload) {
        try {
            ByteCursor body = payload.bodyCursor();
            TransactionPayloadEvent sizes = TransactionPayloadEvent.read(body);
            int start = body.position() - payload.offset();
            if (start + sizes.payloadSize() != payload.length() - payload.checksumLength()) {
                throw new CorruptDataException("its payload is not of its stated size");
            }
            remaining = sizes.uncompressedSize();
            if (sizes.compression() == TransactionPayloadEvent.Compression.NONE) {
                input.reset(stored(payload, start, remaining));
            } else {
                input.reset(inflate(payload, body, sizes.payloadSize()));
            }
            return hasNext();
        } catch (CorruptDataException e) {
            throw payload.corrupt(e);
        } catch (IOException | RuntimeException e) {
            throw failure(payload, e);
        }
    }

    private InputStream inflate(Event payload, ByteCursor body, long size) throws IOException {
        int start = body.position();
        byte[] frameStart = body.bytes(FRAME_START);
        boolean singleSegment = (frameStart[4] & SINGLE_SEGMENT) != 0;
        if (singleSegment
                ? remaining > MAX_WINDOW
                : (frameStart[5] & 0xff) > MAX_WINDOW_DESCRIPTOR) {
            if (remaining > MAX_WINDOW) {
                throw windowTooLarge(payload);
            }
            // The window can be made smaller, since no match reaches back further than the
            // transaction's length.
            frameStart[5] = MAX_WINDOW_DESCRIPTOR;
        } else if (remaining <= ONE_CALL_LIMIT && !payload.isSpooled()) {
            if (inflated.length < remaining) {
                inflated = new byte[(int) Math.min(2 * remaining, ONE_CALL_LIMIT)];
            }
            int count =
                    decompressor.decompress(
                            body.array(), start, (int) size, inflated, 0, inflated.length);
            return new ByteArrayInputStream(inflated, 0, count);
        }
        InputStream rest = stored(payload, body.position() - payload.offset(), size - FRAME_START);
        return new ZstdInputStream(
                new SequenceInputStream(new ByteArrayInputStream(frameStart), rest));
    }

    private static InputStream stored(Event payload, int start, long size) throws IOException {
        InputStream raw = payload.openRaw();
        raw.skipNBytes(start);
        return new BlockInput() {
            private long left = size;

            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                int count = left == 0 ? -1 : raw.read(target, offset, (int) Math.min(length, left));
                left -= Math.max(0, count);
                return count;
            }
        };
    }

    boolean hasNext() {
        return remaining > 0;
    }

    Event next(Event payload) {
        try {
            int length = input.nextLength();
            if (length < 0 || length > remaining || !input.fill(length)) {
                throw new CorruptDataException("its content ends inside an event");
            }
            remaining -= length;
            // Check before the commit is returned, or any further events would be dropped silently.
            if (remaining == 0 && input.fill(length + 1)) {
                throw new CorruptDataException("it holds more than its stated size");
            }
            Event inner = payload.inner(input.array(), input.take(length));
            if (inner.type() == EventType.TRANSACTION_PAYLOAD
                    || inner.type() == EventType.FORMAT_DESCRIPTION) {
                throw new CorruptDataException("it holds a " + inner.type() + " event");
            }
            return inner;
        } catch (CorruptDataException e) {
            throw payload.corrupt(e);
        } catch (IOException | RuntimeException e) {
            throw failure(payload, e);
        }
    }

    /** The zstd library reports damage by several kinds of exception. */
    private static BinlogException failure(Event payload, Exception cause) {
        return cause instanceof BinlogException ours
                ? ours
                : payload.corrupt(
                        new CorruptDataException(
                                "its zstd data is damaged (" + cause.getMessage() + ")", cause));
    }

    private static BinlogException windowTooLarge(Event payload) {
        return new BinlogException(
                Damage.cannotRead("compressed transaction", payload.file(), payload.position())
                        + "it is over 8 MiB and needs a zstd window of over 8 MiB, as levels 20 to"
                        + " 22 do. Run SET PERSIST binlog_transaction_compression_level_zstd = 19"
                        + " (or less), and start after this transaction or take a new snapshot.");
    }
}

package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.BlockInput;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.Spool;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import javax.annotation.Nullable;

/**
 * A compressed transaction in a temporary file. It may be larger than the heap, and cannot be used
 * before its checksum, which comes last.
 */
final class SpooledEvent implements AutoCloseable {
    static final int BLOCK_SIZE = 256 << 10;

    private final Spool spool = new Spool(BLOCK_SIZE);
    private long length;

    void add(byte[] block, int count) {
        spool.begin().bytes(block, 0, count);
        spool.end();
        length += count;
    }

    InputStream open() {
        Spool.Reader blocks = spool.reader();
        return new BlockInput() {
            private @Nullable ByteCursor block = blocks.next();

            @Override
            public int read(byte[] target, int offset, int wanted) {
                if (block != null && !block.hasRemaining()) {
                    block = blocks.next();
                }
                if (block == null) {
                    return -1;
                }
                int count = Math.min(wanted, block.remaining());
                System.arraycopy(block.array(), block.skip(count), target, offset, count);
                return count;
            }
        };
    }

    byte[] toByteArray() {
        byte[] whole = EventInput.allocate(length);
        try {
            open().readNBytes(whole, 0, whole.length);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return whole;
    }

    @Override
    public void close() {
        spool.close();
    }
}

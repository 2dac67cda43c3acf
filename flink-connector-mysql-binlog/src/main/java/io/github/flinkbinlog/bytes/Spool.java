package io.github.flinkbinlog.bytes;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.Internal;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import javax.annotation.Nullable;

/**
 * Keeps a sequence of records in bounded memory. Past a limit, blocks of whole records move to a
 * temporary file, which the operating system removes even if the process is killed.
 */
@Internal
public final class Spool implements AutoCloseable {
    private final int memoryLimit;
    private ByteBuilder tail = new ByteBuilder();
    private int recordStart;
    private @Nullable FileChannel file;
    private long spilled;

    public Spool(int memoryLimit) {
        this.memoryLimit = memoryLimit;
    }

    /** Starts a record, which the caller writes to the builder and then {@link #end() ends}. */
    public ByteBuilder begin() {
        recordStart = tail.extend(Integer.BYTES);
        return tail;
    }

    public void end() {
        ByteBuffer.wrap(tail.array())
                .putInt(recordStart, tail.length() - recordStart - Integer.BYTES);
        if (tail.length() > memoryLimit) {
            spill();
        }
    }

    /** The total size in bytes. Pass it to {@link #truncate} later to return to this point. */
    public long size() {
        return spilled + tail.length();
    }

    /** Drops the records that were added since {@link #size()} returned the mark. */
    public void truncate(long mark) {
        tail.truncate((int) Math.max(0, mark - spilled));
        spilled = Math.min(spilled, mark);
        if (spilled == 0) {
            closeFile();
        }
    }

    /** Moves what is in memory to the file. */
    public void spill() {
        try {
            if (file == null) {
                file =
                        FileChannel.open(
                                Files.createTempFile("mysql-binlog-", ".spool"),
                                StandardOpenOption.READ,
                                StandardOpenOption.WRITE,
                                StandardOpenOption.DELETE_ON_CLOSE);
            }
            ByteBuffer block = ByteBuffer.wrap(tail.array(), 0, tail.length());
            while (block.hasRemaining()) {
                spilled += file.write(block, spilled);
            }
        } catch (IOException e) {
            throw diskFailure(e);
        }
        if (tail.array().length > 4L * memoryLimit) {
            tail = new ByteBuilder();
        }
        tail.clear();
    }

    /** Frees the unused part of the in-memory buffer. */
    public void trim() {
        tail = new ByteBuilder(tail.length()).bytes(tail.array(), 0, tail.length());
    }

    /** Reads the records from the first. The spool must not change meanwhile. */
    public Reader reader() {
        return new Reader();
    }

    @Override
    public void close() {
        truncate(0);
    }

    private void closeFile() {
        FileChannel open = file;
        file = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (IOException e) {
            throw diskFailure(e);
        }
    }

    private static BinlogException diskFailure(IOException cause) {
        return new BinlogException(
                "Cannot keep a large transaction or table in a temporary file under "
                        + System.getProperty("java.io.tmpdir")
                        + ". Free space there, or point java.io.tmpdir at a larger disk.",
                cause);
    }

    /** Reads the records in order. */
    public final class Reader {
        private ByteCursor block = new ByteCursor(tail.array(), 0, 0);
        private byte[] buffer = {};
        private long next;

        private Reader() {}

        /** The next record, valid until the following call, or null at the end. */
        public @Nullable ByteCursor next() {
            if (!block.hasRemaining()) {
                if (next == size()) {
                    return null;
                }
                block = next < spilled ? load() : new ByteCursor(tail.array(), 0, tail.length());
                next += block.remaining();
            }
            return block.slice(block.bigEndian(Integer.BYTES));
        }

        /** Reads as many whole records as fit the memory limit, and at least one. */
        private ByteCursor load() {
            int first = Integer.BYTES + read(Integer.BYTES).getInt(0);
            ByteBuffer bytes = read((int) Math.max(first, Math.min(memoryLimit, spilled - next)));
            int end = first;
            while (bytes.limit() - end >= Integer.BYTES
                    && bytes.getInt(end) <= bytes.limit() - end - Integer.BYTES) {
                end += Integer.BYTES + bytes.getInt(end);
            }
            return new ByteCursor(buffer, 0, end);
        }

        private ByteBuffer read(int length) {
            if (buffer.length < length) {
                buffer = new byte[length];
            }
            ByteBuffer target = ByteBuffer.wrap(buffer, 0, length);
            try {
                while (target.hasRemaining()) {
                    if (file == null || file.read(target, next + target.position()) < 0) {
                        throw new EOFException("the file is shorter than what was written");
                    }
                }
            } catch (IOException e) {
                throw diskFailure(e);
            }
            return target;
        }
    }
}

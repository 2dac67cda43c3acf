package io.github.flinkbinlog.transport;

import io.airlift.compress.zstd.ZstdInputStream;
import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.BlockInput;
import io.github.flinkbinlog.position.FilePosition;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import javax.annotation.Nullable;

/** A binlog file's bytes after the magic number, decompressed if necessary. */
final class LogInput extends BlockInput {
    private static final int MAGIC_LENGTH = (int) FilePosition.FIRST_EVENT;

    private final FileOpener opener;
    private final StoredLog file;
    private final boolean follow;
    private InputStream stored;
    private @Nullable InputStream unpacked;
    private @Nullable IOException storageFailure;
    private long offset;

    /**
     * The file must have at least the magic number's four bytes, or it is reported as truncated.
     */
    LogInput(FileOpener opener, StoredLog file, boolean follow) throws IOException {
        this.opener = opener;
        this.file = file;
        this.follow = follow;
        this.stored = new BufferedInputStream(opener.open(file.path(), 0), FileSignature.LENGTH);
        try {
            byte[] start = peek(stored);
            FileSignature kind = FileSignature.of(start);
            if (kind == FileSignature.GZIP || kind == FileSignature.ZSTD) {
                start = unpack(kind);
                kind = FileSignature.of(start);
            }
            if (start.length < MAGIC_LENGTH) {
                String what =
                        start.length == 0 ? "it is empty" : "it is cut inside its magic number";
                throw refusal(start.length, what + ". Copy it again", null);
            } else if (kind != FileSignature.BINLOG) {
                throw refusal(0, kind.refusal(), null);
            }
            readNBytes(MAGIC_LENGTH);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Whether a file is a binlog, or something that a user may take for one. */
    static boolean mayBeLog(FileOpener opener, StoredLog file) throws IOException {
        if (opener.size(file.path()) < 0) {
            return false;
        }
        try (InputStream in = opener.open(file.path(), 0)) {
            return FileSignature.of(in.readNBytes(FileSignature.LENGTH)) != FileSignature.UNKNOWN;
        }
    }

    private static byte[] peek(InputStream in) throws IOException {
        in.mark(FileSignature.LENGTH);
        byte[] start = in.readNBytes(FileSignature.LENGTH);
        in.reset();
        return start;
    }

    private byte[] unpack(FileSignature kind) throws IOException {
        try {
            InputStream packed = new Packed();
            InputStream plain =
                    kind == FileSignature.GZIP
                            ? new GZIPInputStream(packed, 64 << 10)
                            : new ZstdInputStream(packed);
            unpacked = new BufferedInputStream(plain, FileSignature.LENGTH);
            return peek(unpacked);
        } catch (IOException | RuntimeException e) {
            throw archiveFailure(e);
        }
    }

    @Override
    public int read(byte[] target, int start, int length) throws IOException {
        int count;
        if (unpacked != null) {
            try {
                count = unpacked.read(target, start, length);
            } catch (IOException | RuntimeException e) {
                throw archiveFailure(e);
            }
        } else {
            count = stored.read(target, start, length);
            if (count < 0 && follow && hasGrown()) {
                // Remote file systems fix a file's length when it is opened.
                stored.close();
                stored = opener.open(file.path(), offset);
                count = stored.read(target, start, length);
            }
        }
        offset += Math.max(0, count);
        return count;
    }

    private boolean hasGrown() throws IOException {
        long size = opener.size(file.path());
        if (size >= 0 && size < offset) {
            throw refusal(
                    offset,
                    "it has shrunk to "
                            + size
                            + " bytes, so the log was reset or replaced. Start"
                            + " afresh",
                    null);
        }
        return size > offset;
    }

    /**
     * Whether the file is known to end before an offset. That is never known of a compressed file.
     */
    boolean endsBefore(long end) throws IOException {
        long size = unpacked == null ? opener.size(file.path()) : -1;
        return size >= 0 && size < end;
    }

    /** The bytes that have been read, with the magic number. */
    long offset() {
        return offset;
    }

    private BinlogException archiveFailure(Exception cause) throws IOException {
        if (storageFailure != null) {
            throw storageFailure;
        }
        String reason = String.valueOf(cause.getMessage());
        return refusal(
                offset,
                reason.contains("Window size")
                        ? "it needs a zstd window of over 8 MiB. Unpack it, or pack it at level 19"
                                + " or less and without --long"
                        : "the archive is damaged or cut (" + reason + "). Copy it again",
                cause);
    }

    BinlogException refusal(long at, String reason, @Nullable Exception cause) {
        return new BinlogException(
                "Cannot read " + file.path() + " at byte offset " + at + ": " + reason + ".",
                cause);
    }

    @Override
    public void close() throws IOException {
        if (unpacked != null) {
            unpacked.close();
        }
        stored.close();
    }

    /**
     * Records failures of the file system, which are worth a retry, to tell them from errors in the
     * compressed data.
     */
    private final class Packed extends BlockInput {
        @Override
        public int read(byte[] target, int start, int length) throws IOException {
            try {
                return stored.read(target, start, length);
            } catch (IOException e) {
                storageFailure = e;
                throw e;
            }
        }

        /**
         * If this returned 0, GZIPInputStream would stop after the first member of a concatenated
         * file.
         */
        @Override
        public int available() {
            return 1;
        }
    }
}

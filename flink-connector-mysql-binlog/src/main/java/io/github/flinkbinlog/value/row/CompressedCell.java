package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** A value of one of MariaDB's COMPRESSED columns. */
final class CompressedCell {
    /** The most that a server can send as one value. */
    private static final long MAX_LENGTH = 1L << 30;

    private static final int ZLIB = 8;
    private static final int NO_WRAPPER = 8;
    private static final int STEP = 1 << 16;

    private CompressedCell() {}

    static ByteCursor inflate(byte[] bytes, int from, int to) {
        var in = new ByteCursor(bytes, from, to - from);
        int header = in.hasRemaining() ? in.u8() : 0;
        if (header == 0) {
            return in;
        }
        long length = in.bigEndian(header & 7);
        if (header >> 4 != ZLIB || length > MAX_LENGTH) {
            throw new CorruptDataException(
                    "a compressed column has method " + (header >> 4) + " and length " + length);
        }
        var inflater = new Inflater((header & NO_WRAPPER) != 0);
        try {
            inflater.setInput(bytes, in.position(), in.remaining());
            // Grow the buffer with the inflated data, since a damaged header could claim any
            // length.
            var out = new ByteBuilder();
            int count = 1;
            while (count > 0 && out.length() <= length) {
                int room = (int) Math.min(STEP, length + 1 - out.length());
                int at = out.extend(room);
                count = inflater.inflate(out.array(), at, room);
                out.truncate(at + count);
            }
            if (out.length() != length) {
                throw new CorruptDataException(
                        "a compressed column does not hold its " + length + " bytes");
            }
            return new ByteCursor(out.array(), 0, out.length());
        } catch (DataFormatException e) {
            throw new CorruptDataException("a compressed column is damaged: " + e.getMessage(), e);
        } finally {
            inflater.end();
        }
    }
}

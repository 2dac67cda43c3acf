package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Undoes MariaDB's compression of a statement or of row images. */
final class Zlib {
    /** Deflate cannot compress by more than this, so a larger stated size means damage. */
    private static final long BEST_RATIO = 1032;

    private Zlib() {}

    static ByteCursor inflate(ByteCursor in) {
        int header = in.u8();
        int width = header & 0x07;
        if ((header & 0xf0) != 0x80 || width < 1 || width > 4) {
            throw new CorruptDataException("its compression header " + header + " is not zlib's");
        }
        long size = in.bigEndian(width);
        if (size > BEST_RATIO * in.remaining()) {
            throw new CorruptDataException(
                    in.remaining() + " compressed bytes cannot hold " + size + " bytes");
        }
        // The spare byte lets the inflater reach the stream's end and its checksum.
        byte[] plain = EventInput.allocate(size + 1);
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(in.array(), in.position(), in.remaining());
            if (inflater.inflate(plain) != size || !inflater.finished()) {
                throw new CorruptDataException(
                        "it does not inflate to its stated " + size + " bytes");
            }
            return new ByteCursor(plain, 0, (int) size);
        } catch (DataFormatException e) {
            throw new CorruptDataException("its zlib data is damaged (" + e.getMessage() + ")", e);
        } finally {
            inflater.end();
        }
    }
}

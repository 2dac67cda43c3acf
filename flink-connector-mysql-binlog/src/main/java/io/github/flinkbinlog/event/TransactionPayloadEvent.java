package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;

/** Holds the rest of a transaction, compressed. Readers return its inner events right after it. */
public record TransactionPayloadEvent(
        Compression compression, long payloadSize, long uncompressedSize) implements EventBody {
    /** How the payload is stored. */
    public enum Compression {
        ZSTD,
        NONE
    }

    private static final int SIZE_FIELD = 1;
    private static final int ALGORITHM_FIELD = 2;
    private static final int UNCOMPRESSED_SIZE_FIELD = 3;

    /** Leaves the cursor at the payload. */
    static TransactionPayloadEvent read(ByteCursor in) {
        long size = -1;
        long algorithm = -1;
        long uncompressedSize = -1;
        for (long field = in.lenenc(); field != 0; field = in.lenenc()) {
            ByteCursor value = in.slice(in.lenenc());
            if (field == SIZE_FIELD) {
                size = value.lenenc();
            } else if (field == ALGORITHM_FIELD) {
                algorithm = value.lenenc();
            } else if (field == UNCOMPRESSED_SIZE_FIELD) {
                uncompressedSize = value.lenenc();
            }
        }
        if (algorithm == 255 && size >= 0) {
            return new TransactionPayloadEvent(Compression.NONE, size, size);
        } else if (algorithm != 0) {
            throw new CorruptDataException("compression algorithm " + algorithm + " is unknown");
        } else if (size < 0 || uncompressedSize < 0) {
            throw new CorruptDataException("it does not state its sizes");
        }
        return new TransactionPayloadEvent(Compression.ZSTD, size, uncompressedSize);
    }
}

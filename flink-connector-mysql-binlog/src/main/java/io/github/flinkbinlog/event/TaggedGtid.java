package io.github.flinkbinlog.event;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.position.MySqlGtid;
import java.util.Arrays;
import java.util.UUID;

/** Reads the tagged GTID event of MySQL 8.3 on: numbered fields of variable-length integers. */
final class TaggedGtid {
    private static final int FLAGS = 0;
    private static final int SOURCE = 1;
    private static final int NUMBER = 2;
    private static final int TAG = 3;
    private static final int LAST_COMMITTED = 4;
    private static final int SEQUENCE_NUMBER = 5;
    private static final int COMMIT_TIME = 6;
    private static final int ORIGINAL_COMMIT_TIME = 7;
    private static final int LENGTH = 8;
    private static final int VERSION = 9;
    private static final int ORIGINAL_VERSION = 10;
    private static final int TICKET = 11;

    private TaggedGtid() {}

    static GtidEvent read(ByteCursor body) {
        int start = body.position();
        long version = varint(body);
        long size = varint(body);
        long lastNeededField = varint(body);
        if (version != 1 || lastNeededField > TICKET) {
            throw new CorruptDataException("its encoding is from a newer server, or damaged");
        }
        ByteCursor in = body.slice(size - (body.position() - start));
        long[] fields = new long[TICKET + 1];
        Arrays.fill(fields, -1);
        UUID source = null;
        String tag = "";
        while (in.hasRemaining()) {
            long field = varint(in);
            if (field < 0 || field > TICKET) {
                break;
            }
            switch ((int) field) {
                case SOURCE -> source = new UUID(eightBytes(in), eightBytes(in));
                case TAG -> tag = in.utf8(varint(in));
                case NUMBER, LAST_COMMITTED, SEQUENCE_NUMBER -> fields[(int) field] = signed(in);
                default -> fields[(int) field] = varint(in);
            }
        }
        if (source == null) {
            throw new CorruptDataException("it has no UUID");
        }
        return new GtidEvent(
                new MySqlGtid(source, tag, fields[NUMBER]),
                (int) fields[FLAGS],
                fields[LAST_COMMITTED],
                fields[SEQUENCE_NUMBER],
                fields[COMMIT_TIME],
                fields[fields[ORIGINAL_COMMIT_TIME] < 0 ? COMMIT_TIME : ORIGINAL_COMMIT_TIME],
                fields[LENGTH],
                (int) fields[VERSION],
                (int) fields[fields[ORIGINAL_VERSION] < 0 ? VERSION : ORIGINAL_VERSION],
                fields[TICKET]);
    }

    private static long eightBytes(ByteCursor in) {
        long bits = 0;
        for (int i = 0; i < 8; i++) {
            bits = bits << 8 | (varint(in) & 0xff);
        }
        return bits;
    }

    private static long signed(ByteCursor in) {
        long zigzag = varint(in);
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    /** The number of trailing one bits in the first byte is the number of bytes that follow it. */
    private static long varint(ByteCursor in) {
        int width = Integer.numberOfTrailingZeros(~in.peek()) + 1;
        if (width > 8) {
            in.skip(1);
            return in.i64();
        }
        return in.unsigned(width) >>> width;
    }
}

package io.github.flinkbinlog.position;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.UUID;

/** MySQL's binary form of a GTID set. Servers before 8.3 know only the form without tags. */
final class GtidEncoding {
    private static final int UNTAGGED = 0;
    private static final int TAGGED = 1;

    private GtidEncoding() {}

    static void write(SortedMap<GtidSource, Intervals> sources, ByteBuilder out) {
        boolean tagged = sources.keySet().stream().anyMatch(source -> !source.tag().isEmpty());
        if (tagged) {
            out.u8(TAGGED).unsigned(sources.size(), 6).u8(TAGGED);
        } else {
            out.i64(sources.size());
        }
        sources.forEach(
                (source, numbers) -> {
                    out.i64(Long.reverseBytes(source.uuid().getMostSignificantBits()));
                    out.i64(Long.reverseBytes(source.uuid().getLeastSignificantBits()));
                    if (tagged) {
                        // A variable-length integer under 128 is one byte, shifted by a bit.
                        out.u8(source.tag().length() << 1).utf8(source.tag());
                    }
                    out.i64(numbers.count());
                    for (int i = 0; i < numbers.count(); i++) {
                        out.i64(numbers.start(i)).i64(numbers.end(i));
                    }
                });
    }

    static SortedMap<GtidSource, Intervals> read(ByteCursor in) {
        long header = in.unsigned(7);
        int format = in.u8();
        if (format != UNTAGGED && format != TAGGED) {
            throw new CorruptDataException("a GTID set has the unknown format " + format);
        }
        SortedMap<GtidSource, Intervals> sources = new TreeMap<>();
        for (int left = in.requireRemaining(format == TAGGED ? header >>> 8 : header);
                left > 0;
                left--) {
            UUID uuid = new UUID(in.bigEndian(8), in.bigEndian(8));
            GtidSource source = new GtidSource(uuid, format == TAGGED ? in.utf8(in.u8() >> 1) : "");
            List<Intervals> ranges = new ArrayList<>();
            for (int count = in.requireRemaining(in.i64()); count > 0; count--) {
                ranges.add(Intervals.of(in.i64(), in.i64()));
            }
            if (!ranges.isEmpty()) {
                sources.merge(source, Intervals.unionOf(ranges), Intervals::union);
            }
        }
        return sources;
    }
}

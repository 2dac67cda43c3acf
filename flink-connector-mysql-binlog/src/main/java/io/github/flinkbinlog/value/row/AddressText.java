package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.value.ColumnType;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** MariaDB's UUID, INET4 and INET6, as it prints them. */
final class AddressText {
    private static final int WORDS = 8;

    private AddressText() {}

    static String of(ColumnType.Kind kind, byte[] value) {
        ByteBuffer buffer = ByteBuffer.wrap(value);
        return switch (kind) {
            case UUID -> new UUID(buffer.getLong(), buffer.getLong()).toString();
            case INET4 -> dotted(value, 0);
            default ->
                    inet6(
                            value,
                            IntStream.range(0, WORDS).map(i -> buffer.getChar(2 * i)).toArray());
        };
    }

    /** Unlike RFC 5952, the server also shortens a single zero word. */
    private static String inet6(byte[] value, int[] words) {
        int gap = 0;
        int gapLength = 0;
        for (int i = 0, run = 0; i < WORDS; i++) {
            run = words[i] == 0 ? run + 1 : 0;
            if (run > gapLength) {
                gap = i + 1 - run;
                gapLength = run;
            }
        }
        if (gapLength == 0) {
            return hex(words, 0, WORDS);
        } else if (gap == 0 && gapLength == 6) {
            return "::" + dotted(value, 12);
        } else if (gap == 0 && gapLength == 5 && words[5] == 0xffff) {
            return "::ffff:" + dotted(value, 12);
        }
        return hex(words, 0, gap) + "::" + hex(words, gap + gapLength, WORDS);
    }

    private static String hex(int[] words, int from, int to) {
        return Arrays.stream(words, from, to)
                .mapToObj(Integer::toHexString)
                .collect(Collectors.joining(":"));
    }

    private static String dotted(byte[] value, int from) {
        return IntStream.range(from, from + 4)
                .mapToObj(i -> Integer.toString(value[i] & 0xff))
                .collect(Collectors.joining("."));
    }
}

package io.github.flinkbinlog.value.row;

import static io.github.flinkbinlog.value.row.PartialUpdate.DIFFS;
import static io.github.flinkbinlog.value.row.PartialUpdate.DOCUMENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.testing.Flavor;
import io.github.flinkbinlog.testing.RandomColumn;
import io.github.flinkbinlog.testing.RandomColumns;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.GeoJson;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.charset.Collation;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Damaged bytes give a value or our own error, never another exception. */
class ValueFuzzTest {
    private static final int ITERATIONS = Integer.getInteger("fuzz.iterations", 20_000);
    private static final long SEED = Long.getLong("fuzz.seed", 1);
    private static final int[] CODES =
            IntStream.concat(
                            IntStream.concat(
                                    IntStream.rangeClosed(0, 20), IntStream.rangeClosed(245, 255)),
                            IntStream.of(140, 141, 242))
                    .toArray();
    private static final int[] EDGES = {
        0, 0, 1, 2, 3, 4, 8, 0x7f, 0x80, 0x89, 0xf7, 0xf8, 0xfe, 0xff
    };

    private final Random random = new Random(SEED);

    @Test
    void binaryJson() {
        fuzz(
                () ->
                        Calls.of(
                                PartialUpdate.whole(mutated(DOCUMENT), "8.0.31"),
                                0,
                                PartialUpdate.JSON));
    }

    @Test
    void jsonDiffs() {
        fuzz(
                () -> {
                    boolean damageDiffs = random.nextBoolean();
                    LoggedRow before =
                            PartialUpdate.whole(
                                    damageDiffs ? DOCUMENT : mutated(DOCUMENT), "8.0.31");
                    Calls.of(
                            PartialUpdate.edited(before, damageDiffs ? mutated(DIFFS) : DIFFS)
                                    .copy(),
                            0,
                            PartialUpdate.JSON);
                });
    }

    @Test
    void rowImages() {
        fuzz(
                () -> {
                    LoggedType logged =
                            LoggedType.read(
                                    CODES[random.nextInt(CODES.length)], new ByteCursor(noise(4)));
                    Collation collation =
                            random.nextBoolean() ? null : Collation.byId(random.nextInt(1, 256));
                    ColumnType type =
                            logged.toColumnType(
                                    random.nextBoolean(),
                                    collation,
                                    random.nextBoolean() ? List.of() : List.of("a", "b"));
                    var row = new LoggedRow(List.of(logged), List.of(type), "5.7.22");
                    row.next(new ByteCursor(noise(random.nextInt(40))));
                    Calls.of(row.copy(), 0, type);
                    Calls.stored(row, 0, type);
                });
    }

    @Test
    void resultRows() {
        var columns = new RandomColumns(random, Flavor.MARIADB);
        List<RandomColumn> pool =
                Stream.generate(columns::oneOfEach).limit(10).flatMap(List::stream).toList();
        fuzz(
                () -> {
                    ColumnType type = pool.get(random.nextInt(pool.size())).type();
                    byte[] cell = noise(random.nextInt(13));
                    var row = new ResultRow(List.of(type), new int[] {0});
                    ByteBuilder packet =
                            random.nextBoolean()
                                    ? new ByteBuilder().u16(0).lenencBytes(cell)
                                    : new ByteBuilder().u16(0).bytes(cell);
                    row.wrap(packet.toByteArray(), 0, packet.length());
                    Calls.of(row.copy(), 0, type);
                });
    }

    @Test
    void geometry() {
        byte[] collection =
                new ByteBuilder()
                        .i32(0)
                        .u8(1)
                        .i32(7)
                        .i32(1)
                        .u8(1)
                        .i32(5)
                        .i32(1)
                        .u8(1)
                        .i32(2)
                        .i32(1)
                        .i64(0)
                        .i64(0)
                        .toByteArray();
        fuzz(
                () -> {
                    byte[] cell = mutated(collection);
                    GeoJson.write(cell, 0, cell.length, new ByteBuilder());
                });
    }

    private static void fuzz(Runnable attempt) {
        int refused = 0;
        for (int i = 0; i < ITERATIONS; i++) {
            try {
                attempt.run();
            } catch (BinlogException expected) {
                refused++;
            } catch (RuntimeException | Error e) {
                throw new AssertionError("Iteration " + i + " of seed " + SEED, e);
            }
        }
        assertThat(refused)
                .as("inputs refused, among others that are read")
                .isStrictlyBetween(0, ITERATIONS);
    }

    private byte[] mutated(byte[] original) {
        byte[] bytes =
                Arrays.copyOf(
                        original,
                        random.nextInt(8) == 0
                                ? random.nextInt(1, original.length)
                                : original.length);
        for (int count = random.nextInt(1, 4); count > 0; count--) {
            bytes[random.nextInt(bytes.length)] = nextByte();
        }
        return bytes;
    }

    private byte[] noise(int length) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = nextByte();
        }
        return bytes;
    }

    private byte nextByte() {
        return (byte)
                (random.nextInt(3) == 0 ? random.nextInt() : EDGES[random.nextInt(EDGES.length)]);
    }
}

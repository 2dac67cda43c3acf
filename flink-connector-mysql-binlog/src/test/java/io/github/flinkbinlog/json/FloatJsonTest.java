package io.github.flinkbinlog.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Compares the shortest digits with those of Jackson 2, which finds them by another algorithm. */
class FloatJsonTest {
    @Test
    void randomBitsAndRoundNumbersHaveTheSameDigits() {
        Random random = new Random(1);
        for (int i = 0; i < 50_000; i++) {
            check(Double.longBitsToDouble(random.nextLong()));
            check(Float.intBitsToFloat(random.nextInt()));
            check(random.nextInt(1_000_000) * Math.pow(10, random.nextInt(-12, 12)));
        }
    }

    @Test
    void powersAndTheirNeighborsHaveTheSameDigits() {
        DoubleStream.concat(
                        IntStream.rangeClosed(-1075, 1023).mapToDouble(n -> Math.scalb(1.0, n)),
                        IntStream.rangeClosed(-323, 308)
                                .mapToDouble(n -> Double.parseDouble("1e" + n)))
                .flatMap(power -> DoubleStream.of(Math.nextDown(power), power, Math.nextUp(power)))
                .flatMap(value -> DoubleStream.of(value, -value))
                .forEach(this::check);
    }

    @Test
    void theSmallestSubnormalsHaveTheSameDigits() {
        for (int steps = 1; steps <= 2000; steps++) {
            check(steps * Double.MIN_VALUE);
            check(steps * Float.MIN_VALUE);
        }
    }

    /** Each builder starts with no room, so a write past the reserved bytes would fail. */
    private void check(double value) {
        if (Double.isFinite(value)) {
            ByteBuilder out = new ByteBuilder(0);
            FloatJson.append(value, out);
            assertThat(out.toString()).isEqualTo(NumberOutput.toString(value, true));
        }
        if (Float.isFinite((float) value)) {
            ByteBuilder out = new ByteBuilder(0);
            FloatJson.append((float) value, out);
            assertThat(out.toString()).isEqualTo(NumberOutput.toString((float) value, true));
        }
    }
}

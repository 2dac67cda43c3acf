package io.github.flinkbinlog.value;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.bytes.ByteBuilder;
import java.util.Locale;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Compares the digits of numbers, dates and times with the JDK's. */
class DigitsTest {
    @Test
    void everyGroupOfFourDigitsIsRightInBothHalvesOfAWord() {
        for (int group = 0; group < 10_000; group++) {
            long value = 10_000L * group + 9_999 - group;
            assertThat(text(out -> Digits.append(value, 8, out))).isEqualTo(format("%08d", value));
        }
    }

    @Test
    void numbersAroundEachPowerOfTenAreFilledToEveryWidth() {
        LongStream edges =
                IntStream.rangeClosed(0, 18)
                        .mapToLong(Digits::power)
                        .flatMap(power -> LongStream.of(power - 1, power, power + 1));
        for (long value : LongStream.concat(edges, LongStream.of(Long.MAX_VALUE)).toArray()) {
            for (int width : IntStream.rangeClosed(1, 24).toArray()) {
                assertThat(text(out -> Digits.append(value, width, out)))
                        .isEqualTo(format("%0" + width + "d", value));
            }
        }
    }

    @Test
    void signedAndUnsignedNumbersOfEveryLengthAreRight() {
        Random random = new Random(1);
        LongStream values = random.longs(5000).map(bits -> bits >> random.nextInt(Long.SIZE));
        for (long value : LongStream.concat(values, LongStream.of(Long.MIN_VALUE)).toArray()) {
            assertThat(text(out -> Digits.appendSigned(value, out))).isEqualTo("" + value);
            assertThat(text(out -> Digits.appendUnsigned(value, out)))
                    .isEqualTo(Long.toUnsignedString(value));
        }
    }

    @Test
    void datesAndTimesHaveTheirSeparatorsAndTheirScale() {
        Random random = new Random(1);
        for (int i = 0; i < 5000; i++) {
            int year = random.nextInt(10_000);
            int month = random.nextInt(13);
            int day = random.nextInt(32);
            int second = random.nextInt(86_400);
            int micros = random.nextInt(1_000_000);
            int scale = random.nextInt(7);
            String whole =
                    format("%04d-%02d-%02d ", year, month, day)
                            + format(
                                    "%02d:%02d:%02d", second / 3600, second / 60 % 60, second % 60);
            String fraction = scale == 0 ? "" : format(".%06d", micros).substring(0, 1 + scale);
            assertThat(
                            text(
                                    out ->
                                            ServerText.dateTime(
                                                    year, month, day, second, micros, scale, out)))
                    .isEqualTo(whole + fraction);
        }
    }

    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }

    /** The builder starts with no room, so a write past its end would fail. */
    private static String text(Consumer<ByteBuilder> writer) {
        ByteBuilder out = new ByteBuilder(0);
        writer.accept(out);
        return out.toString();
    }
}

package io.github.flinkbinlog.source.format.row;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinkbinlog.schema.TableDefinition;
import io.github.flinkbinlog.source.format.row.FakeChange.Cell;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.flink.api.common.functions.util.ListCollector;
import org.apache.flink.table.data.DecimalData;
import org.apache.flink.table.data.GenericArrayData;
import org.apache.flink.table.data.GenericRowData;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.data.StringData;
import org.apache.flink.table.data.TimestampData;
import org.apache.flink.table.data.binary.BinaryRowData;
import org.apache.flink.table.runtime.typeutils.InternalTypeInfo;
import org.apache.flink.table.runtime.typeutils.RowDataSerializer;
import org.junit.jupiter.api.Test;

/** Holds every byte of random rows against Flink's serializer, and their values against the JDK. */
class RowWriterTest {
    private record Value(Cell cell, Object expected) {}

    private record Sample(ColumnType source, String target, Function<Random, Value> values) {}

    private static final List<Sample> SAMPLES =
            List.of(
                    whole(Kind.TINYINT, "BOOLEAN", r -> r.nextBoolean()),
                    whole(Kind.TINYINT, "TINYINT", r -> (byte) r.nextInt()),
                    whole(Kind.SMALLINT, "SMALLINT", r -> (short) r.nextInt()),
                    whole(Kind.INT, "INT", Random::nextInt),
                    whole(Kind.BIGINT, "BIGINT", Random::nextLong),
                    new Sample(
                            ColumnType.of(Kind.FLOAT),
                            "FLOAT",
                            r -> {
                                float value = r.nextFloat() - 0.5f;
                                return new Value(sink -> sink.floatValue(value), value);
                            }),
                    new Sample(
                            ColumnType.of(Kind.DOUBLE),
                            "DOUBLE",
                            r -> {
                                double value = r.nextGaussian();
                                return new Value(sink -> sink.doubleValue(value), value);
                            }),
                    decimal(10, 2, 10, 2),
                    decimal(9, 1, 18, 9),
                    decimal(18, 0, 19, 0),
                    decimal(18, 4, 38, 20),
                    decimal(38, 10, 38, 10),
                    new Sample(
                            ColumnType.of(Kind.DATE),
                            "DATE",
                            r -> {
                                LocalDate day = day(r);
                                return new Value(
                                        sink ->
                                                sink.date(
                                                        day.getYear(),
                                                        day.getMonthValue(),
                                                        day.getDayOfMonth()),
                                        (int) day.toEpochDay());
                            }),
                    dateTime(3),
                    dateTime(6),
                    new Sample(
                            ColumnType.of(Kind.TIMESTAMP, 0, 6),
                            "TIMESTAMP(6)",
                            r -> {
                                Instant at =
                                        Instant.ofEpochSecond(
                                                r.nextInt(1, Integer.MAX_VALUE),
                                                r.nextInt(1_000_000) * 1000L);
                                return new Value(
                                        sink ->
                                                sink.timestamp(
                                                        at.getEpochSecond(), at.getNano() / 1000),
                                        TimestampData.fromLocalDateTime(
                                                LocalDateTime.ofInstant(
                                                        at, ZoneId.of("Europe/Berlin"))));
                            }),
                    new Sample(
                            ColumnType.of(Kind.TEXT),
                            "STRING",
                            r -> {
                                String text =
                                        "é".repeat(r.nextInt(3))
                                                + "a".repeat(r.nextInt(r.nextBoolean() ? 12 : 700));
                                return new Value(
                                        FakeChange.text(text), StringData.fromString(text));
                            }),
                    new Sample(
                            ColumnType.of(Kind.BLOB),
                            "BYTES",
                            r -> {
                                byte[] bytes = new byte[r.nextInt(20)];
                                r.nextBytes(bytes);
                                return new Value(FakeChange.bytes(bytes), bytes);
                            }),
                    new Sample(
                            ColumnType.of(Kind.SET),
                            "ARRAY<STRING>",
                            r -> {
                                List<String> labels =
                                        List.of("a", "a long label", "ü").subList(0, r.nextInt(4));
                                return new Value(
                                        FakeChange.text(String.join(",", labels)),
                                        new GenericArrayData(
                                                labels.stream()
                                                        .map(StringData::fromString)
                                                        .toArray()));
                            }));

    @Test
    void rowsAreByteForByteWhatFlinkWouldWrite() {
        Random random = new Random(1);
        for (int arity : new int[] {0, 1, 2, 5, 12, 55, 56, 57, 130}) {
            List<Sample> samples =
                    Stream.generate(() -> SAMPLES.get(random.nextInt(SAMPLES.size())))
                            .limit(arity)
                            .toList();
            TableDefinition table =
                    Formats.table(samples.stream().map(Sample::source).toArray(ColumnType[]::new));
            RowDataFormat format =
                    Formats.format(samples.stream().map(Sample::target).toArray(String[]::new));
            RowDataConverter converter = new RowDataConverter(format, "default");
            List<RowData> ours = new ArrayList<>();
            List<byte[]> flinks = new ArrayList<>();
            for (int n = 0; n < 200; n++) {
                List<Value> values =
                        samples.stream()
                                .map(
                                        s ->
                                                random.nextInt(6) == 0
                                                        ? new Value(FakeChange.NULL, null)
                                                        : s.values().apply(random))
                                .toList();
                Cell[] cells = values.stream().map(Value::cell).toArray(Cell[]::new);
                converter.change(
                        new FakeChange(table, null, FakeChange.row(cells)),
                        new ListCollector<>(ours));
                // A serializer that is used again leaves old bytes beside a narrow primitive.
                BinaryRowData expected =
                        new RowDataSerializer(
                                        ((InternalTypeInfo<RowData>) format.producedType())
                                                .toRowType())
                                .toBinaryRow(
                                        GenericRowData.of(
                                                values.stream().map(Value::expected).toArray()));
                flinks.add(
                        Arrays.copyOf(
                                expected.getSegments()[0].getArray(), expected.getSizeInBytes()));
            }
            assertThat(ours.stream().map(row -> ((BinaryRowData) row).getSegments()[0].getArray()))
                    .containsExactlyElementsOf(flinks);
        }
    }

    @Test
    void theWallClockIsRightOnBothSidesOfAClockChange() {
        WallClock clock = new WallClock(ZoneId.of("Europe/Berlin"));
        long change = Instant.parse("2024-03-31T01:00:00Z").getEpochSecond();
        assertThat(
                        Stream.of(change - 1, change, change - 1, change + 1)
                                .map(at -> clock.localSecond(at) - at))
                .containsExactly(3600L, 7200L, 3600L, 7200L);
    }

    private static Sample whole(Kind kind, String target, Function<Random, Object> values) {
        return new Sample(
                ColumnType.of(kind),
                target,
                values.andThen(
                        value ->
                                new Value(
                                        FakeChange.integer(
                                                value instanceof Number n
                                                        ? n.longValue()
                                                        : (Boolean) value ? 1 : 0),
                                        value)));
    }

    private static Sample decimal(int digits, int scale, int precision, int targetScale) {
        return new Sample(
                ColumnType.of(Kind.DECIMAL, digits, scale),
                "DECIMAL(" + precision + ", " + targetScale + ")",
                r -> {
                    BigInteger size =
                            new BigInteger(r.nextInt(130), r).mod(BigInteger.TEN.pow(digits));
                    BigDecimal value =
                            new BigDecimal(r.nextBoolean() ? size : size.negate(), scale);
                    return new Value(
                            digits > 18
                                    ? sink -> sink.decimal(value)
                                    : sink -> sink.decimal(value.unscaledValue().longValue()),
                            DecimalData.fromBigDecimal(value, precision, targetScale));
                });
    }

    private static Sample dateTime(int digits) {
        return new Sample(
                ColumnType.of(Kind.DATETIME, 0, digits),
                "TIMESTAMP(" + digits + ")",
                r -> {
                    LocalDate day = day(r);
                    int second = r.nextInt(86_400);
                    int micros = digits == 3 ? r.nextInt(1000) * 1000 : r.nextInt(1_000_000);
                    return new Value(
                            sink ->
                                    sink.dateTime(
                                            day.getYear(),
                                            day.getMonthValue(),
                                            day.getDayOfMonth(),
                                            second,
                                            micros),
                            TimestampData.fromLocalDateTime(
                                    day.atStartOfDay()
                                            .plusSeconds(second)
                                            .withNano(micros * 1000)));
                });
    }

    private static LocalDate day(Random random) {
        return LocalDate.of(1, 1, 1).plusDays(random.nextInt(3_652_059));
    }
}

package io.github.flinkbinlog.source.format.row;

import static io.github.flinkbinlog.source.format.row.FakeChange.bytes;
import static io.github.flinkbinlog.source.format.row.FakeChange.integer;
import static io.github.flinkbinlog.source.format.row.FakeChange.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.BinlogException;
import io.github.flinkbinlog.source.format.row.FakeChange.Cell;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.charset.Collation;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TypeRulesTest {
    private static final ColumnType INT = ColumnType.of(Kind.INT);
    private static final ColumnType HUGE = new ColumnType(Kind.BIGINT, 0, 0, true, null, List.of());
    private static final ColumnType PRICE = ColumnType.of(Kind.DECIMAL, 10, 2);
    private static final ColumnType DATE = ColumnType.of(Kind.DATE);
    private static final ColumnType TIME = ColumnType.of(Kind.TIME, 0, 6);
    private static final ColumnType DATETIME = ColumnType.of(Kind.DATETIME, 0, 6);
    private static final ColumnType TEXT =
            ColumnType.of(Kind.TEXT).withCollation(Collation.defaultOf("utf8mb4"));

    @Test
    void anIntegerNeverWraps() {
        assertThat(read(INT, "TINYINT", integer(-128))).isEqualTo((byte) -128);
        assertThat(read(HUGE, "DECIMAL(20, 0)", integer(-1)))
                .isEqualTo(new BigDecimal("18446744073709551615"));
        assertThat(read(INT, "FLOAT", integer(1 << 24))).isEqualTo(16_777_216f);
        refused(INT, "TINYINT", integer(128), "holds 128");
        refused(INT, "SMALLINT", integer(-32_769), "holds -32769");
        refused(INT, "BOOLEAN", integer(2), "holds 2");
        refused(HUGE, "BIGINT", integer(Long.MIN_VALUE), "Declare `c0` as DECIMAL(20, 0)");
        refused(INT, "DECIMAL(4, 2)", integer(100), "holds 100");
        refused(INT, "FLOAT", integer((1 << 24) + 1), "holds 16777217");
    }

    @Test
    void aNumberIsNeverRounded() {
        assertThat(read(PRICE, "DECIMAL(3, 1)", sink -> sink.decimal(-9990)))
                .isEqualTo(new BigDecimal("-99.9"));
        assertThat(read(PRICE, "INT", sink -> sink.decimal(700))).isEqualTo(7);
        assertThat(read(PRICE, "DOUBLE", sink -> sink.decimal(1999))).isEqualTo(19.99);
        refused(PRICE, "DECIMAL(10, 1)", sink -> sink.decimal(1999), "holds 19.99");
        refused(
                PRICE,
                "DECIMAL(4, 2)",
                sink -> sink.decimal(-10_000),
                "Declare `c0` as DECIMAL(10, 2)");
        refused(PRICE, "INT", sink -> sink.decimal(750), "holds 7.50");
        refused(ColumnType.of(Kind.DOUBLE), "FLOAT", sink -> sink.doubleValue(0.1), "holds 0.1");
    }

    @Test
    void textAndBytesAreNeverCut() {
        assertThat(read(TEXT, "VARCHAR(2)", text("😀é"))).isEqualTo("😀é");
        refused(TEXT, "VARCHAR(2)", text("abc"), "holds 3 characters");
        refused(ColumnType.of(Kind.BLOB), "VARBINARY(1)", bytes(new byte[2]), "holds 2 bytes");
        refused(INT, "CHAR(2)", integer(100), "holds 3 characters");
    }

    @Test
    void aTimeKeepsItsDigitsAndItsRange() {
        assertThat(read(TIME, "TIME(3)", sink -> sink.time(86_399_999_000L)))
                .isEqualTo(LocalTime.parse("23:59:59.999"));
        assertThat(read(TIME, "BIGINT", sink -> sink.time(-1))).isEqualTo(-1L);
        assertThat(read(DATETIME, "TIMESTAMP(1)", sink -> sink.dateTime(1969, 12, 31, 1, 500_000)))
                .isEqualTo(LocalDateTime.parse("1969-12-31T00:00:01.5"));
        refused(TIME, "TIME(3)", sink -> sink.time(86_400_000_000L), "BIGINT for microseconds");
        refused(TIME, "TIME(3)", sink -> sink.time(-1000), "-0.001 s");
        refused(TIME, "TIME(3)", sink -> sink.time(1), "0.000001 s");
        refused(
                DATETIME,
                "TIMESTAMP(3)",
                sink -> sink.dateTime(2020, 1, 1, 0, 1),
                "Declare `c0` as TIMESTAMP(6)");
        refused(DATETIME, "DATE", sink -> sink.dateTime(2020, 1, 1, 1, 0), "a time of day");
    }

    @Test
    void aZeroDateIsNullAndAnInvalidOneIsRefused() {
        assertThat(read(DATE, "DATE", sink -> sink.date(2021, 0, 9))).isNull();
        assertThat(read(DATE, "STRING", sink -> sink.date(2021, 0, 9))).isEqualTo("2021-00-09");
        assertThat(read(DATE, "DATE", sink -> sink.date(2000, 2, 29)))
                .isEqualTo(LocalDate.of(2000, 2, 29));
        refused(DATE, "DATE", sink -> sink.date(1900, 2, 29), "invalid date 1900-02-29");
        refused(DATE, "DATE NOT NULL", sink -> sink.date(0, 0, 0), "Declare it nullable");
        refused(INT, "INT NOT NULL", FakeChange.NULL, "holds NULL");
    }

    @Test
    void bitsAndVectorsHaveTheirOwnForms() {
        assertThat(read(ColumnType.of(Kind.BIT, 9, 0), "BYTES", integer(0x102)))
                .isEqualTo(new byte[] {2, 1});
        assertThat(
                        read(
                                ColumnType.of(Kind.VECTOR, 2, 0),
                                "ARRAY<FLOAT>",
                                bytes(HexFormat.of().parseHex("0000803f000020c0"))))
                .isEqualTo(new Float[] {1f, -2.5f});
        refused(
                ColumnType.of(Kind.BIT, 64, 0),
                "BIGINT",
                integer(-1),
                "holds 18446744073709551615");
    }

    @Test
    void whatTheLogDoesNotExplainIsRefused() {
        refused(ColumnType.of(Kind.ENUM), "STRING", integer(1), "binlog_row_metadata=FULL");
        refused(ColumnType.of(Kind.TEXT), "STRING", bytes((byte) 0xe9), "Declare `c0` as BYTES");
    }

    @Test
    void aTypeOfTheWrongKindIsRefusedBeforeAnyRow() {
        Map.of(
                        "INT",
                        TEXT,
                        "BYTES",
                        TEXT,
                        "TIMESTAMP_LTZ(6)",
                        DATETIME,
                        "STRING",
                        ColumnType.of(Kind.BLOB),
                        "ARRAY<STRING>",
                        TEXT,
                        "MAP<INT, INT>",
                        INT)
                .forEach(
                        (target, source) ->
                                assertThatThrownBy(
                                                () ->
                                                        Formats.format(target)
                                                                .validate(
                                                                        List.of(
                                                                                Formats.table(
                                                                                        source))))
                                        .hasMessageContainingAll(
                                                "`C0` of shop.t",
                                                "cannot be read as " + target,
                                                "Declare `c0` as"));
    }

    private static Object read(ColumnType source, String target, Cell cell) {
        FakeChange change = new FakeChange(Formats.table(source), null, FakeChange.row(cell));
        return Formats.convert(Formats.format(target), change).get(0).getField(0);
    }

    private static void refused(ColumnType source, String target, Cell cell, String reason) {
        assertThatThrownBy(() -> read(source, target, cell))
                .isInstanceOf(BinlogException.class)
                .hasMessageContainingAll("`C0` of shop.t", reason);
    }
}

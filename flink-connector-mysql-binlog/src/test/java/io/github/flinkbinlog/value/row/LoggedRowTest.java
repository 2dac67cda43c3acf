package io.github.flinkbinlog.value.row;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.bytes.CorruptDataException;
import io.github.flinkbinlog.testing.Await;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.LoggedType;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.TypeCode;
import io.github.flinkbinlog.value.charset.Collation;
import java.lang.ref.WeakReference;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Forms that the test servers do not write, and images that no server should. */
class LoggedRowTest {
    private static final LoggedType INT = new LoggedType(TypeCode.LONG, 0);
    private static final LoggedType VARCHAR = new LoggedType(TypeCode.VARCHAR, 40);
    private static final LoggedType ENUM = new LoggedType(TypeCode.STRING, TypeCode.ENUM << 8 | 1);

    @Test
    void theNullBitmapCountsOnlyTheColumnsThatArePresent() {
        ColumnType type = ColumnType.of(Kind.INT);
        var row = new LoggedRow(List.of(INT, INT, INT), List.of(type, type, type), "8.0.31");
        row.columns(BitSet.valueOf(new byte[] {0b110}));
        byte[] images = HexFormat.of().parseHex("01" + "feffffff" + "03");
        var in = new ByteCursor(images);

        row.next(in);
        Row first = row.copy();
        row.next(in);
        Arrays.fill(images, (byte) 0);

        assertThat(first.isPresent(0)).isFalse();
        assertThat(first.isNull(1)).isTrue();
        assertThat(Calls.of(first, 2, type).call()).isEqualTo("integer[-2]");
        assertThat(row.isNull(2)).isTrue();
        assertThat(in.hasRemaining()).isFalse();
    }

    @Test
    void aReleasedRowHoldsNoEventAndReadsTheNext() {
        ColumnType type = ColumnType.of(Kind.INT);
        var row = new LoggedRow(List.of(INT), List.of(type), "8.0.31");
        byte[] images = HexFormat.of().parseHex("00" + "01000000");
        var event = new WeakReference<>(images);
        row.next(new ByteCursor(images));
        images = null;

        row.release();

        Await.until(
                "the event is collected",
                () -> {
                    System.gc();
                    return event.refersTo(null);
                });
        row.next(new ByteCursor(HexFormat.of().parseHex("00" + "02000000")));
        assertThat(Calls.of(row, 0, type).call()).isEqualTo("integer[2]");
    }

    @Test
    void aDecimalFromBeforeMySql503IsPaddedText() {
        var logged = new LoggedType(TypeCode.OLD_DECIMAL, 0);
        String cell = HexFormat.of().formatHex("  -12.50".getBytes(StandardCharsets.US_ASCII));

        assertThat(read(logged, ColumnType.of(Kind.DECIMAL, 6, 2), cell))
                .isEqualTo("unscaled[-1250]");
        assertThatThrownBy(() -> read(logged, cell)).hasMessageContaining("ALTER TABLE ... FORCE");
    }

    @Test
    void textOfUnknownCharacterSetIsTextOnlyWhereItIsUtf8() {
        assertThat(read(VARCHAR, "02c3a9")).isEqualTo("text[é]");
        assertThat(read(VARCHAR, "01e9")).isEqualTo("bytes[e9]");
        assertThat(read(VARCHAR, "03eda080")).isEqualTo("bytes[eda080]");
    }

    @Test
    void anEnumIsItsNumberWhenNoLabelIsKnownAndAnErrorWhenItsOwnIsMissing() {
        assertThat(read(ENUM, "02")).isEqualTo("integer[2]");
        assertThatThrownBy(() -> read(ENUM, ENUM.toColumnType(false, null, List.of("a")), "02"))
                .hasMessageContainingAll("ENUM('a')", "binlog_row_metadata");
    }

    @Test
    void aVectorIsItsBytes() {
        assertThat(read(new LoggedType(TypeCode.VECTOR, 4), "040000000000803f"))
                .isEqualTo("bytes[0000803f]");
    }

    @Test
    void aTypedArrayIsJsonAndTakesItsElementsMetadata() {
        var metadata = new ByteCursor(HexFormat.of().parseHex("0f" + "280000" + "ff"));
        LoggedType array = LoggedType.read(TypeCode.TYPED_ARRAY, metadata);

        assertThat(metadata.remaining()).isEqualTo(1);
        assertThat(read(array, "08000000" + "0201000700050100")).isEqualTo("text[[1]]");
    }

    @Test
    void aDefinitionOfAnotherSizeIsRefused() {
        ColumnType latin1 =
                ColumnType.of(Kind.VARCHAR, 10, 0).withCollation(Collation.defaultOf("latin1"));

        assertThat(VARCHAR.matches(latin1.withCollation(Collation.defaultOf("utf8mb4")))).isTrue();
        assertThatThrownBy(() -> read(VARCHAR, latin1, "00")).hasMessageContaining("VARCHAR(10)");
    }

    @Test
    void aCellThatRunsPastTheImageIsCorrupt() {
        assertThatThrownBy(() -> read(VARCHAR, "0561")).isInstanceOf(CorruptDataException.class);
        assertThatThrownBy(() -> read(new LoggedType(TypeCode.BLOB, 4), "ffffffff61"))
                .isInstanceOf(CorruptDataException.class);
    }

    private static String read(LoggedType logged, String cell) {
        return read(logged, logged.toColumnType(false, null, List.of()), cell);
    }

    private static String read(LoggedType logged, ColumnType type, String cell) {
        var row = new LoggedRow(List.of(logged), List.of(type), "8.0.31");
        row.next(new ByteCursor(HexFormat.of().parseHex("00" + cell)));
        return Calls.of(row, 0, type).call();
    }
}

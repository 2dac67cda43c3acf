package io.github.flinkbinlog.value.json;

import static io.github.flinkbinlog.value.row.PartialUpdate.DIFFS;
import static io.github.flinkbinlog.value.row.PartialUpdate.DOCUMENT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.bytes.ByteCursor;
import io.github.flinkbinlog.value.FloatText;
import io.github.flinkbinlog.value.Row;
import io.github.flinkbinlog.value.row.Calls;
import io.github.flinkbinlog.value.row.LoggedRow;
import io.github.flinkbinlog.value.row.PartialUpdate;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BinaryJsonTest {

    @Test
    void wholeDoublesFollowTheServersVersion() {
        assertThat(text(whole(DOCUMENT))).isEqualTo(PartialUpdate.BEFORE);
        assertThat(text(PartialUpdate.whole(DOCUMENT, "5.7.22-log")))
                .isEqualTo(PartialUpdate.BEFORE.replace("2.0,", "2,"));
    }

    @Test
    void aCharacterIsEscapedWhereverItStands() {
        Map<String, String> printed =
                Map.of(
                        "\"", "\\\"", "\\", "\\\\", "\037", "\\u001f", "\0", "\\u0000", " ", " ",
                        "\u0722", "\u0722");
        printed.forEach(
                (character, escape) -> {
                    for (int before = 0; before < 18; before++) {
                        for (int after = 0; after < 10; after++) {
                            String around = "a".repeat(before) + "%s" + "z".repeat(after);
                            var document =
                                    new ByteBuilder()
                                            .u8(JsonNode.STRING)
                                            .lenencString(around.formatted(character));
                            assertThat(text(whole(document.toByteArray())))
                                    .isEqualTo('"' + around.formatted(escape) + '"');
                        }
                    }
                });
    }

    @Test
    void shortDoublesHaveTheirFewestDigits() {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            double value =
                    (random.nextLong() >> random.nextInt(64)) / Math.pow(10, random.nextInt(9));
            var document =
                    new ByteBuilder().u8(JsonNode.DOUBLE).i64(Double.doubleToLongBits(value));
            assertThat(text(PartialUpdate.whole(document.toByteArray(), "5.7.22")))
                    .isEqualTo(FloatText.ofDouble(value));
        }
    }

    @Test
    void anEmptyCellIsJsonNull() {
        assertThat(text(whole(new byte[0]))).isEqualTo("null");
    }

    @Test
    void aCopyOfDiffsKeepsTheDocumentThatTheyApplyTo() {
        byte[] image = new ByteBuilder().u8(0).i32(DOCUMENT.length).bytes(DOCUMENT).toByteArray();
        LoggedRow before = PartialUpdate.row("8.0.31");
        before.next(new ByteCursor(image));
        Row after = PartialUpdate.edited(before, DIFFS).copy();

        Arrays.fill(image, (byte) 0);

        assertThat(text(after)).isEqualTo(PartialUpdate.AFTER);
    }

    @Test
    void diffsWithNoDocumentBeforeThemLeaveTheColumnAbsent() {
        LoggedRow before = PartialUpdate.row("8.0.31");
        before.columns(new BitSet());
        before.next(new ByteCursor(new byte[0]));

        assertThat(PartialUpdate.edited(before, DIFFS).isPresent(0)).isFalse();
    }

    @Test
    void diffsOnAnotherDocumentAreRefused() {
        Row row = PartialUpdate.edited(whole(nested(1, 1)), DIFFS);

        assertThatThrownBy(() -> text(row)).hasMessageContaining("does not fit the document");
    }

    @Test
    void nestingIsLimited() {
        assertThat(text(whole(nested(200, 1)))).isEqualTo("[".repeat(200) + "]".repeat(200));
        assertThatThrownBy(() -> text(whole(nested(201, 1))))
                .hasMessageContaining("deeper than 200");
    }

    @Test
    void entriesThatShareAValueCannotMakeTheTextExplode() {
        assertThatThrownBy(() -> text(whole(nested(100, 2)))).hasMessageContaining("overlap");
    }

    /** Arrays within arrays, in which all entries point to the one array of the next level. */
    private static byte[] nested(int depth, int entries) {
        var document = new ByteBuilder().u8(JsonNode.SMALL_ARRAY);
        int header = 4 + 3 * entries;
        for (int below = depth - 1; below > 0; below--) {
            document.u16(entries).u16(below * header + 4);
            for (int i = 0; i < entries; i++) {
                document.u8(JsonNode.SMALL_ARRAY).u16(header);
            }
        }
        return document.u16(0).u16(4).toByteArray();
    }

    private static LoggedRow whole(byte[] document) {
        return PartialUpdate.whole(document, "8.0.31");
    }

    private static String text(Row row) {
        String printed = Calls.of(row, 0, PartialUpdate.JSON).printed();
        return new String(printed.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    }
}

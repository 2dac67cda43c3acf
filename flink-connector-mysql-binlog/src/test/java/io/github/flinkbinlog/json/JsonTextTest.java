package io.github.flinkbinlog.json;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.charset.Utf8;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Random;
import org.junit.jupiter.api.Test;

class JsonTextTest {
    private static final int[] CHARACTERS =
            "a\"\\/\0\b\t\n\f\r\u001f\u007f\u00e9\u20ac\ud83d\ude00".codePoints().toArray();

    @Test
    void stringsAreEscapedAsJacksonDoes() throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 2000; i++) {
            int[] codePoints =
                    random.ints(random.nextInt(8), 0, CHARACTERS.length)
                            .map(n -> CHARACTERS[n])
                            .toArray();
            byte[] bytes = JsonText.bytes("<" + new String(codePoints, 0, codePoints.length) + ">");
            if (random.nextBoolean()) {
                bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
            }
            checkInner(bytes);
        }
    }

    @Test
    void anyByteIsNoticedAtAnyPlaceInPlainText() throws IOException {
        for (int length = 1; length <= 17; length++) {
            for (int at = 1; at <= length; at++) {
                for (int value = 0; value < 256; value++) {
                    byte[] bytes = JsonText.bytes("\"" + "a".repeat(length) + "\"");
                    bytes[at] = (byte) value;
                    checkInner(bytes);
                }
            }
        }
    }

    /** Writes all but the first and the last byte. */
    private static void checkInner(byte[] bytes) throws IOException {
        int length = bytes.length - 2;
        String text = new String(bytes, 1, length, StandardCharsets.UTF_8);
        ByteBuilder expected = new ByteBuilder();
        try (JsonGenerator json = new JsonFactory().createGenerator(expected)) {
            if (Utf8.isValid(bytes, 1, 1 + length)) {
                json.writeUTF8String(bytes, 1, length);
            } else {
                json.writeString(text);
            }
        }
        ByteBuilder actual = new ByteBuilder();
        JsonText.string(bytes, 1, length, actual);
        assertThat(actual.toByteArray()).isEqualTo(expected.toByteArray());
    }
}

package io.github.flinkbinlog.source.format.row;

import io.github.flinkbinlog.source.config.OutputSettings;
import io.github.flinkbinlog.source.config.OutputSettings.BinaryText;
import io.github.flinkbinlog.value.ColumnType;
import io.github.flinkbinlog.value.ColumnType.Kind;
import io.github.flinkbinlog.value.GeoJson;
import io.github.flinkbinlog.value.ServerText;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import org.apache.flink.table.types.logical.utils.LogicalTypeChecks;

/** Fills a CHAR, VARCHAR or STRING field with the server's text for any value. */
final class TextEncoder extends FieldEncoder {
    private final ColumnType type;
    private final OutputSettings output;
    private final int maxCharacters;

    TextEncoder(ColumnBinding binding, OutputSettings output) {
        super(binding);
        this.output = output;
        type = binding.source();
        maxCharacters = LogicalTypeChecks.getLength(binding.target());
    }

    @Override
    public void text(byte[] utf8, int offset, int length) {
        if (length > maxCharacters) {
            checkLength(utf8, offset, length);
        }
        row.writeBytes(position, utf8, offset, length);
    }

    private void checkLength(byte[] utf8, int offset, int length) {
        int characters = 0;
        for (int i = offset; i < offset + length; i++) {
            characters += (utf8[i] & 0xc0) == 0x80 ? 0 : 1;
        }
        if (characters > maxCharacters) {
            throw binding.misfit(characters + " characters", "STRING");
        }
    }

    @Override
    public void integer(long value) {
        if (type.kind().hasLabels()) {
            throw binding.undefined("its labels", "BIGINT for their numbers");
        }
        ServerText.integer(value, type, row.startText());
        finish();
    }

    @Override
    public void floatValue(float value) {
        ServerText.floatValue(value, type, row.startText());
        finish();
    }

    @Override
    public void doubleValue(double value) {
        ServerText.doubleValue(value, type, row.startText());
        finish();
    }

    @Override
    public void decimal(long unscaled) {
        ServerText.decimal(unscaled, type, row.startText());
        finish();
    }

    @Override
    public void decimal(BigDecimal value) {
        ServerText.decimal(value, type, row.startText());
        finish();
    }

    @Override
    public void date(int year, int month, int day) {
        ServerText.date(year, month, day, row.startText());
        finish();
    }

    @Override
    public void dateTime(int year, int month, int day, int secondOfDay, int micros) {
        ServerText.dateTime(year, month, day, secondOfDay, micros, type.scale(), row.startText());
        finish();
    }

    @Override
    public void time(long micros) {
        ServerText.time(micros, type.scale(), row.startText());
        finish();
    }

    @Override
    public void timestamp(long epochSecond, int micros) {
        ServerText.timestamp(epochSecond, micros, type.scale(), output.zone(), row.startText());
        finish();
    }

    @Override
    public void bytes(byte[] bytes, int offset, int length) {
        if (type.kind() == Kind.GEOMETRY) {
            GeoJson.write(bytes, offset, length, row.startText());
        } else if (!type.kind().isBinary()) {
            throw binding.undefined(
                    "its character set, and a value is not UTF-8",
                    type.kind() == Kind.CHAR ? "BINARY(" + type.length() + ")" : "BYTES");
        } else if (output.binaryText() == BinaryText.HEX) {
            row.startText().utf8(HexFormat.of().formatHex(bytes, offset, offset + length));
        } else {
            byte[] value = Arrays.copyOfRange(bytes, offset, offset + length);
            row.startText().bytes(Base64.getEncoder().encode(value));
        }
        finish();
    }

    private void finish() {
        text(row.text().array(), 0, row.text().length());
    }
}

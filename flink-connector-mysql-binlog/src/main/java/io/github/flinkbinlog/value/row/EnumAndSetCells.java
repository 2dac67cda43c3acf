package io.github.flinkbinlog.value.row;

import io.github.flinkbinlog.ServerSettingException;
import io.github.flinkbinlog.bytes.ByteBuilder;
import io.github.flinkbinlog.value.CellVisitor;
import io.github.flinkbinlog.value.ColumnType;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Turns the number in an ENUM or SET cell into its labels. */
final class EnumAndSetCells {
    private static final byte[] UNKNOWN = {};

    private final ColumnType type;
    private final byte[][] utf8;

    EnumAndSetCells(ColumnType type) {
        this.type = type;
        utf8 = new byte[type.labels().size()][];
        Arrays.setAll(utf8, i -> encode(type.labels().get(i)));
    }

    private static byte[] encode(String label) {
        return label.equals(ColumnType.UNKNOWN_LABEL)
                ? UNKNOWN
                : label.getBytes(StandardCharsets.UTF_8);
    }

    void read(long number, CellVisitor visitor, ScratchBuffers scratch) {
        boolean isEnum = type.kind() == ColumnType.Kind.ENUM;
        if ((isEnum ? number : Long.SIZE - Long.numberOfLeadingZeros(number)) > utf8.length) {
            throw ServerSettingException.needsFullRowMetadata(
                    "The value "
                            + Long.toUnsignedString(number)
                            + " has no label in "
                            + type
                            + ", so that is not the definition it was logged under. Have the server log"
                            + " labels: SET GLOBAL binlog_row_metadata = FULL.");
        }
        if (isEnum && number > 0) {
            byte[] label = label((int) number - 1);
            visitor.text(label, 0, label.length);
            return;
        }
        ByteBuilder text = scratch.cleared();
        for (long rest = number; rest != 0; rest &= rest - 1) {
            // As on the server, an empty first label gets no comma after it.
            if (text.length() > 0) {
                text.u8(',');
            }
            text.bytes(label(Long.numberOfTrailingZeros(rest)));
        }
        ScratchBuffers.text(text, visitor);
    }

    private byte[] label(int index) {
        if (utf8[index] == UNKNOWN) {
            throw ServerSettingException.needsFullRowMetadata(
                    "Label "
                            + (index + 1)
                            + " of this "
                            + type.kind()
                            + " is not known: the server prints it with a question mark, which may"
                            + " stand for another character. Set binlog_row_metadata = FULL; or"
                            + " start the job afresh, now that a row shows the label.");
        }
        return utf8[index];
    }
}
